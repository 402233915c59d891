// A copy of a text with parts replaced, made from left to right.
import { codeAt } from './characters.js';

const EDITS_PER_CHUNK = 512;

export class EditedText {
  readonly #text: string;
  #copied = 0;
  #done = '';
  #chunk = '';
  #edits = 0;

  constructor(text: string) {
    this.#text = text;
  }

  replace(start: number, end: number, replacement: string): void {
    this.#chunk += this.#text.slice(this.#copied, start) + replacement;
    this.#copied = end;
    if (++this.#edits % EDITS_PER_CHUNK !== 0) return;
    // V8 keeps a joined string as a tree of its pieces until it is read, and a large tree is slow to collect.
    codeAt(this.#chunk, 0);
    this.#done += this.#chunk;
    this.#chunk = '';
  }

  /** The edited text from the last cut up to `start`. What follows it up to `end` is left out. */
  cut(start: number, end = start): string {
    const part = this.#done + this.#chunk + this.#text.slice(this.#copied, start);
    this.#done = this.#chunk = '';
    this.#copied = end;
    return part;
  }
}
