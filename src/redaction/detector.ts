import type { Outline } from './outline.js';

/**
 * Told of each finding, as UTF-16 offsets with the end excluded. Findings may overlap. They come in a few passes over
 * the text, each from left to right.
 */
export type Report = (start: number, end: number) => void;

export interface Detector {
  readonly name: string;
  /** For a policy's own detector: what it was made from. */
  readonly pattern: string | undefined;
  /** No finding is shorter, so shorter texts are not searched. */
  readonly minLength: number;
  /** No finding has fewer digits, so a text with fewer is not searched. At most `MOST_DIGITS_NEEDED`. */
  readonly minDigits: number;
  /** What a character of ordinary text costs in a work budget. */
  readonly stepsPerCharacter: number;
  /** Takes time linear in the text. `key` is the name that the text stands under in JSON, or empty. */
  readonly find: (text: string, report: Report, key: string, outline: Outline) => void;
  /** Whether all that stands under this name is a finding, whatever it looks like. */
  readonly claimsKey: ((key: string) => boolean) | undefined;
  /** The exceptions to that. */
  readonly spares: ((text: string) => boolean) | undefined;
}

/** Fills in the defaults. It also gives all detectors one shape, without which V8 is slow to read their fields. */
export function defineDetector(parts: Pick<Detector, 'name' | 'minLength' | 'find'> & Partial<Detector>): Detector {
  const { name, pattern, minLength, minDigits = 0, stepsPerCharacter = 0.25, find, claimsKey, spares } = parts;
  return { name, pattern, minLength, minDigits, stepsPerCharacter, find, claimsKey, spares };
}

/** Calls `visit` with each match of a global regex that cannot match empty text. `matchAll` would copy the regex. */
export function eachMatch(regex: RegExp, text: string, visit: (match: RegExpExecArray, end: number) => void): void {
  regex.lastIndex = 0;
  for (let match = regex.exec(text); match; match = regex.exec(text)) visit(match, regex.lastIndex);
}

/** Whether a sticky regex matches at this offset, or a global one from it on. Its `lastIndex` is then the match's end. */
export function matchesAt(regex: RegExp, text: string, offset: number): boolean {
  regex.lastIndex = offset;
  return regex.test(text);
}

/** One regex from the alternatives given, so that a text is read once for all of them. */
export function anyOf(flags: string, ...alternatives: RegExp[]): RegExp {
  return new RegExp(alternatives.map(({ source }) => source).join('|'), flags);
}
