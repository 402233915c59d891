import type * as Re2 from 're2js';
import { linearRegex } from '../../formats/linear-regex.js';
import { loadPackage } from '../../formats/load-package.js';
import type { Detector } from '../detector.js';

// Between them, every pair of neighbours that `^`, `$`, `\b` and `\B` can tell apart.
const PROBES = ['', 'a', ' ', 'aa a\n\na \n '];

/** A detector for a policy's own RE2 pattern. Throws, with the cause, if it is not valid or can match empty text. */
export function patternDetector(name: string, pattern: string): Detector {
  // The engine of the policy's other patterns judges this one too, but it cannot say where a match is.
  linearRegex(pattern);
  const regex = loadPackage<typeof Re2>('re2js').RE2JS.compile(pattern);
  for (const probe of PROBES) {
    for (const matcher = regex.matcher(probe); matcher.find(); ) {
      if (matcher.start() < matcher.end()) continue;
      throw new Error(`the pattern ${JSON.stringify(pattern)} is not valid: it matches empty text`);
    }
  }
  return {
    name,
    minLength: 1,
    find(text, report) {
      for (const matcher = regex.matcher(text); matcher.find(); ) report(matcher.start(), matcher.end());
    },
  };
}
