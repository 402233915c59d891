// One number in ten passes the Luhn check, so a card also needs a network's prefix or a telling word.
import { codeAt } from '../characters.js';
import { anyOf, type Detector, defineDetector, matchesAt } from '../detector.js';
import { isDigit, isGap, isLetter, labelledOtherwise, nearness } from './context.js';

// V8 runs `....` much faster than `\d{4}`.
const FIRST_FOUR =
  /\d\d\d\d(?<!\d....)(?<!(?:[a-zA-Z+](?<!\\[nrt])|\d[.-]|[\da-fA-F]{4}-)....)(?=\d{0,2}([ .\u00a0\u2009\u202f\u2010-\u2013-])\d{3}(?:\d{0,3}\1\d{3}|\d{5})|\d{8})/gs;
const NETWORK = anyOf(
  'y',
  /2[2-7]|2131/, // Mastercard, Mir, JCB
  /0604/, // Maestro
  /8[126]|9792|9860|9704/, // RuPay, UnionPay, Uzcard, Troy, Humo, Napas
);
const FIFTEEN_DIGITS = /\d{4}(?:\d{11}|\D\d{6}\D\d{5}|\D\d{5}\D\d{6}|\D\d{4}\D\d{4}\D\d{3})(?!\d)/y;
const TIMESTAMP = /(?:1\d{12}(?:\d{3}){0,2}|(?:19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d\d*)(?!\d)/y;
const INSIDE_IBAN = /(?<=\b[A-Z]{2}\d\d (?:[A-Z]{4} )?(?:\d{4} ){0,3})/iy;
const FULL_GROUP = /.\d{4}(?!\d)/y;
const WORDS = /card|credit|debit|visa|maestro|amex|diners|jcb|unionpay|karte|carte|tarjeta|\b(?:cc|ccn|pan)(?![a-z])/gi;
const DOUBLED = Uint8Array.of(0, 2, 4, 6, 8, 1, 3, 5, 7, 9);

export const creditCard: Detector = defineDetector({
  name: 'credit_card',
  minLength: 12,
  minDigits: 12,
  find(text, report, key, outline) {
    let near: ReturnType<typeof nearness> | undefined;
    let hiddenTo = 0;
    for (let from = 0; matchesAt(FIRST_FOUR, text, from); ) {
      from = FIRST_FOUR.lastIndex;
      const start = from - 4;
      if (!hasNetworkPrefix(text, start)) {
        near ??= nearness(WORDS, text, key);
        if (!near(start, start + 19) || matchesAt(TIMESTAMP, text, start)) continue;
      }
      const { units } = outline;
      const end = luhnEnd(text, units, start);
      if (end < 0) continue;
      const bare = isDigit(units[from] as number) && isDigit(units[from + 2] as number);
      if (bare && isDigit(units[from + 1] as number) && labelledOtherwise(text, start, key)) continue;
      if (!bare && start >= hiddenTo && matchesAt(INSIDE_IBAN, text, start)) continue;
      report(start, end);
      hiddenTo = end;
      // In a row of groups this may be a chance match that covers half of the real card, so the search goes on inside it.
      if (!continues(units, end, units[from] as number)) from = end;
    }
  },
});

function hasNetworkPrefix(text: string, start: number): boolean {
  // UATP and early JCB numbers start with 1 and have 15 digits, which no Unix time in common units has.
  const first = codeAt(text, start) - 48;
  if (first === 1) return matchesAt(FIFTEEN_DIGITS, text, start);
  // Visa, Mastercard, Maestro, American Express, Diners Club, Discover, JCB, UnionPay, RuPay, Verve
  return (first >= 3 && first <= 6) || matchesAt(NETWORK, text, start);
}

function continues(units: Uint16Array, at: number, separator: number): boolean {
  return (units[at] as number) === separator && isDigit(units[at + 1] as number);
}

/** Where the longest number from `start` ends that has 12 to 19 digits and passes the Luhn check, or -1. */
function luhnEnd(text: string, units: Uint16Array, start: number): number {
  let end = -1;
  let digits = 0;
  // Zero would be taken for the character NUL.
  let separator = -1;
  // The sum if the number ends here, and the sum if one more digit follows.
  let sum = 0;
  let shifted = 0;
  for (let at = start; digits < 20; at++) {
    const code = units[at] as number;
    if (code >= 48 && code <= 57) {
      const next = (shifted + code - 48) | 0;
      shifted = (sum + (DOUBLED[code - 48] as number)) | 0;
      sum = next;
      digits++;
      continue;
    }
    if (digits >= 12 && sum % 10 === 0 && standsAlone(text, units, start, at, digits, separator)) end = at;
    if (separator < 0 && digits <= 6) separator = code;
    if (!continues(units, at, separator)) break;
  }
  return end;
}

/** An expiry date may follow a card, but a card is not part of a hash, a decimal or a longer code. */
function standsAlone(
  text: string,
  units: Uint16Array,
  start: number,
  end: number,
  digits: number,
  separator: number,
): boolean {
  if (isLetter(units[end] as number) || continues(units, end, 46)) return false;
  if (!isGap(separator)) return !continues(units, end, separator);
  if (digits >= 14) return true;
  const afterGroup = start >= 2 && units[start - 1] === separator && isDigit(units[start - 2] as number);
  return !afterGroup && !((units[end] as number) === separator && matchesAt(FULL_GROUP, text, end));
}
