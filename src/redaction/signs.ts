// Which signs a short text holds. Starting a regex costs as much as reading twenty characters, so a search that needs
// a certain sign is skipped without it.
import { asString, codeAt } from './characters.js';

/** A set of signs, as bits. */
export type Signs = number;

export const EVERY_SIGN: Signs = -1;
export const LONGEST_READ = 128;

/** Each of these kinds is one sign, and so is each single character below. All other characters share the last. */
const KINDS = [/[a-z]/, /[A-Z]/, /\d/, /["'`]/, /[)\]}]/];
const SINGLE = ' \t#$%(*+,-./:;<=>@[\\^_{|';
const OTHER: Signs = 1 << (KINDS.length + SINGLE.length);

const SIGNS = Int32Array.from({ length: 128 }, (_, code) => {
  const character = String.fromCharCode(code);
  if (SINGLE.includes(character)) return 1 << (KINDS.length + SINGLE.indexOf(character));
  const kind = KINDS.findIndex((regex) => regex.test(character));
  return kind < 0 ? OTHER : 1 << kind;
});

export const CAPITAL = signsOf('A');
export const ALPHANUMERIC = signsOf('aA0');

export function signOf(code: number): Signs {
  return code < 128 ? (SIGNS[code] as number) : OTHER;
}

export function signAt(text: string, offset: number): Signs {
  return signOf(codeAt(text, offset));
}

/** The signs in a text. A long text is taken to hold them all. */
export function signsOf(text: string): Signs {
  const { length } = asString(text);
  if (length > LONGEST_READ) return EVERY_SIGN;
  let signs = 0;
  for (let at = 0; at < length; at++) signs |= signAt(text, at);
  return signs;
}
