import type * as Re2 from 're2js';
import { loadPackage } from '../../base/load-package.js';
import { linearRegex } from '../../base/text/linear-regex.js';
import { charge } from '../../base/work-budget.js';
import { type Detector, defineDetector } from '../detector.js';

// Between them, every pair of neighbours that `^`, `$`, `\b` and `\B` can tell apart.
const PROBES = ['', 'a', ' ', 'aa a\n\na \n '];

/** A detector for a policy's own RE2 pattern. Throws, with the cause, if it is not valid or can match empty text. */
export function patternDetector(name: string, pattern: string): Detector {
  // The engine of the policy's other patterns judges this one too, but it cannot say where a match is.
  linearRegex(pattern);
  const { RE2JS, MatcherInput } = loadPackage<typeof Re2>('re2js');
  const regex = RE2JS.compile(pattern);
  for (const probe of PROBES) {
    for (const matcher = regex.matcher(probe); matcher.find(); ) {
      if (matcher.start() < matcher.end()) continue;
      throw new Error(`the pattern ${JSON.stringify(pattern)} is not valid: it matches empty text`);
    }
  }
  return defineDetector({
    name,
    pattern,
    minLength: 1,
    stepsPerCharacter: 2,
    find(text, report) {
      if (!regex.test(text)) return;
      // RE2 finds one match in linear time, but not all: `a*b|a` reads to the end of `aaa…` for each `a`.
      // So reading is metered, and when the allowance is spent the rest of the text is one finding.
      const metered = new MeteredText(text);
      const allowance = text.length * (regex.programSize() + 8);
      for (const matcher = regex.matcher(MatcherInput.utf16(metered)); matcher.find(); ) {
        if (metered.reads > allowance) return report(matcher.start(), text.length);
        report(matcher.start(), matcher.end());
      }
    },
  });
}

/** A text that counts the characters read from it, and does not search the same stretch twice for one literal. */
class MeteredText extends String {
  reads = 0;
  readonly #text: string;
  readonly #searches = new Map<string, { from: number; found: number }>();

  constructor(text: string) {
    super(text);
    this.#text = text;
  }

  override charCodeAt(index: number): number {
    this.reads++;
    charge(3);
    return this.#text.charCodeAt(index);
  }

  override indexOf(literal: string, from = 0): number {
    const last = this.#searches.get(literal);
    if (last && last.from <= from && (last.found < 0 || last.found >= from)) return last.found;
    const found = this.#text.indexOf(literal, from);
    this.#searches.set(literal, { from, found });
    return found;
  }
}
