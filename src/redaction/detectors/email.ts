import { asString } from '../characters.js';
import { type Detector, defineDetector, matchesAt } from '../detector.js';
import { signsOf } from '../signs.js';
import { isDigit } from './context.js';

// The search starts from the @, so that a long word is not read again from each of its letters.
const DOMAIN = /@(?:[a-zA-Z\d\u00c0-\u1fff-]{1,63}\.){1,10}(?:xn--[a-z\d-]{2,59}|[a-zA-Z\u00c0-\u1fff]{2,24})/g;
const IMAGE_SCALE = /@\dx\.(?:png|jpe?g|gif|webp|svg)\b/y;
const IS_LOCAL = Uint8Array.from({ length: 0xc0 }, (_, code) => Number(/[\w.%+'-]/.test(String.fromCharCode(code))));
const [APOSTROPHE, DOT, SLASH, COLON, BACKSLASH] = [39, 46, 47, 58, 92];
const AT = signsOf('@');
const URL_USER = /(?<=:\/\/[\w.%-]{1,64}:|:\/\/)/y;

export const email: Detector = defineDetector({
  name: 'email',
  minLength: 6,
  find(text, report, _key, outline) {
    if (!(outline.signs & AT)) return;
    for (let end = 0, { length } = asString(text); end < length && matchesAt(DOMAIN, text, end); ) {
      const { units } = outline;
      end = DOMAIN.lastIndex;
      let at = end - 4;
      while (units[at] !== 64) at--;
      const start = localStart(units, at);
      if (start === at || (isDigit(units[at + 1] as number) && matchesAt(IMAGE_SCALE, text, at))) continue;
      const before = start > 0 ? units[start - 1] : 0;
      if ((before === COLON || before === SLASH) && matchesAt(URL_USER, text, start)) continue;
      if (units[end] === COLON && text.slice(start, at) === 'git') continue;
      report(start, end);
    }
  },
});

function localStart(units: Uint16Array, at: number): number {
  let start = at;
  while (start > 0 && isLocal(units[start - 1] as number)) start--;
  // Leave the letter of an escape such as \n, and an opening quote.
  const afterBackslash = start > 0 && units[start - 1] === BACKSLASH && start + 1 < at;
  if (afterBackslash && 'nrt'.includes(String.fromCharCode(units[start] as number))) start++;
  while (units[start] === APOSTROPHE || units[start] === DOT) start++;
  return start;
}

function isLocal(code: number): boolean {
  return code < 0xc0 ? IS_LOCAL[code] === 1 : code <= 0x1fff;
}
