import { codeAt } from '../characters.js';
import { type Detector, defineDetector, matchesAt } from '../detector.js';
import { isDigit, isGap, isLetter } from './context.js';

// The ISO 13616 registry, and the countries and territories that use the format without being in it.
const COUNTRIES_BY_LENGTH = {
  15: 'NO',
  16: 'BE',
  18: 'AX DK FI FK FO GL NL SD',
  19: 'MK SI',
  20: 'AT BA EE KZ LT LU MN XK',
  21: 'CH HR LI LV',
  22: 'BG BH CR DE GB GE GG IE IM JE ME RS VA',
  23: 'AE GI IL IQ OM SO TL',
  24: 'AD CZ ES MD PK RO SA SE SK TN VG',
  25: 'AO CV GW LY MZ PT ST',
  26: 'DZ IR IS TR',
  27: 'BI BL CF CG CM DJ FR GA GF GP GQ GR IT KM MC MF MG MQ MR NC PF PM RE SM TD TF WF YT',
  28: 'AL AZ BF BJ BY CI CY DO GT HN HU LB MA ML NE NI PL SN SV TG',
  29: 'BR EG PS QA UA',
  30: 'JO KW MU YE',
  31: 'MT SC',
  32: 'LC',
  33: 'RU',
};
const LENGTHS = new Uint8Array(1024);
for (const [length, countries] of Object.entries(COUNTRIES_BY_LENGTH)) {
  for (const country of countries.split(' ')) LENGTHS[countryIndex(country, 0)] = Number(length);
}

// V8 runs `....` much faster than `.{4}`.
const HEAD = /[a-zA-Z][a-zA-Z]\d\d(?<!(?:[\da-zA-Z](?<!\\[nrt]|IBAN)|[\da-f]{4}-)....)/gs;
/** 0 to 9 for the digits, 10 to 35 for the letters, and -1 for the rest of ASCII. */
const VALUES = Int8Array.from({ length: 128 }, (_, code) =>
  isDigit(code) || isLetter(code) ? Number.parseInt(String.fromCharCode(code), 36) : -1,
);

export const iban: Detector = defineDetector({
  name: 'iban',
  minLength: 15,
  minDigits: 2,
  find(text, report, _key, outline) {
    if (outline.letters < 2) return;
    for (let from = 0; matchesAt(HEAD, text, from); ) {
      from = HEAD.lastIndex;
      const length = LENGTHS[countryIndex(text, from - 4)] as number;
      if (length === 0) continue;
      const end = ibanEnd(outline.units, from - 4, length);
      if (end > 0) report(from - 4, end);
    }
  },
});

function countryIndex(text: string, at: number): number {
  return (codeAt(text, at) & 31) * 32 + (codeAt(text, at + 1) & 31);
}

/** The country's length says where the number ends, so a word after it is never taken for another group. */
function ibanEnd(units: Uint16Array, start: number, length: number): number {
  const fifth = units[start + 4] as number;
  // Dashes count only if the first is after the check digits, which a UUID's is not.
  const separator = fifth === 45 || fifth === 46 ? fifth : 32;
  let remainder = 0;
  let at = start + 4;
  for (let left = length - 4; left > 0; left--) {
    const code = units[at++] as number;
    let value = digitOf(code);
    if (value < 0 && (code === separator || code === 10 || isGap(code))) value = digitOf(units[at++] as number);
    if (value < 0) return -1;
    remainder = append(remainder, value);
  }
  if (digitOf(units[at] as number) >= 0) return -1;
  for (let n = 0; n < 4; n++) remainder = append(remainder, digitOf(units[start + n] as number));
  return remainder % 97 === 1 ? at : -1;
}

const digitOf = (code: number): number => (code < 128 ? (VALUES[code] as number) : -1);

/** Adds a character's value. Division is slow, so it waits until the number nears 30 bits. */
function append(remainder: number, value: number): number {
  const small = remainder < 10_000_000 ? remainder : remainder % 97;
  return (small * (value < 10 ? 10 : 100) + value) | 0;
}
