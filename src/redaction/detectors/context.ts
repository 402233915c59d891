// What the words around a number say about it.
import { matchesAt } from '../detector.js';

const REACH_BEFORE = 48;
const REACH_AFTER = 32;
const OTHER_KIND =
  '(?:order|ord|invoice|inv|tracking|shipment|ticket|serial|imei|isbn|ean|upc|sku|licen[cs]e|passport|routing|' +
  'timestamp|commit|txn|transaction|reference|ref|confirmation|booking|zip|phone|tel|fax|mobile)';
const LABEL = `${OTHER_KIND}(?<![a-z]${OTHER_KIND})(?:[ _-]?(?:number|num|no|nr|id|code))?`;
const LABEL_BEFORE = new RegExp(`(?<=${LABEL}(?: is| was)?[ "':=#._/-]{1,5})`, 'iy');
const LABEL_KEY = new RegExp(`${LABEL}s?$`, 'i');

/** Whether the number at `start` is expressly called something else, as in `order #…` or `{"invoice_id": …}`. */
export function labelledOtherwise(text: string, start: number, key: string): boolean {
  return start === 0 ? LABEL_KEY.test(key) : matchesAt(LABEL_BEFORE, text, start);
}

/** Tells whether one of `words` (a global regex) is near a span. Asked from left to right, it reads the text once. */
export function nearness(words: RegExp, text: string, key: string): (start: number, end: number) => boolean {
  if (key !== '' && matchesAt(words, key.replace(/(?<=[a-z])(?=[A-Z])/g, ' '), 0)) return () => true;
  let wordEnd = Number.NEGATIVE_INFINITY;
  return (start, end) => {
    if (wordEnd < start - REACH_BEFORE) {
      const found = matchesAt(words, text, Math.max(0, start - REACH_BEFORE));
      wordEnd = found ? words.lastIndex : Number.POSITIVE_INFINITY;
    }
    return wordEnd <= end + REACH_AFTER;
  };
}

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

export function isLetter(code: number): boolean {
  return (code | 32) >= 97 && (code | 32) <= 122;
}

/** A plain, no-break or thin space. */
export function isGap(code: number): boolean {
  return code === 32 || code === 0xa0 || code === 0x2009 || code === 0x202f;
}
