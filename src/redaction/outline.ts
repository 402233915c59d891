// What is read once from a text for all detectors.
import { asString } from './characters.js';
import { scratch } from './scratch.js';
import { EVERY_SIGN, LONGEST_READ, type Signs, signOf } from './signs.js';

export const MOST_DIGITS_NEEDED = 12;

const DIGIT = /\d/g;
const shortUnits = new Uint16Array(LONGEST_READ + 2);
const longUnits = scratch((length) => new Uint16Array(length));

/** Valid until the next one is made. */
export class Outline {
  readonly signs: Signs;
  /** How many digits the text has. Counting may stop at `MOST_DIGITS_NEEDED`. */
  readonly digits: number;
  /** At least as many as the text has letters, of any script, and underscores. */
  readonly letters: number;
  readonly #text: string;
  #units: Uint16Array | undefined;

  constructor(source: string) {
    const text = asString(source);
    const { length } = text;
    let signs = 0;
    let digits = 0;
    let letters = 0;
    if (length > LONGEST_READ) {
      signs = EVERY_SIGN;
      letters = length;
      for (DIGIT.lastIndex = 0; digits < MOST_DIGITS_NEEDED && DIGIT.test(text); ) digits++;
    } else {
      for (let at = 0; at < length; at++) {
        const code = String.prototype.charCodeAt.call(text, at);
        shortUnits[at] = code;
        signs |= signOf(code);
        if (code >= 65) letters++;
        else if (code >= 48 && code <= 57) digits++;
      }
      shortUnits[length] = shortUnits[length + 1] = 0;
      this.#units = shortUnits;
    }
    this.signs = signs;
    this.digits = digits;
    this.letters = letters;
    this.#text = text;
  }

  /** The text's UTF-16 units and two closing zeros, for a loop that reads most of them. */
  get units(): Uint16Array {
    if (this.#units) return this.#units;
    const { length } = this.#text;
    this.#units = longUnits(length + 2).fill(0, length, length + 2);
    Buffer.from(this.#units.buffer).write(this.#text, 'utf16le');
    return this.#units;
  }
}
