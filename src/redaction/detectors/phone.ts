import { type Detector, defineDetector, eachMatch, matchesAt } from '../detector.js';
import { signsOf } from '../signs.js';
import { nearness } from './context.js';

const HINT = /\d\d[ .)-]{0,2}\d\d/g;
const EXTENSION = /(?: ?(?:x|ext\.? ?)\d{1,6})?(?![\da-zA-Z]|[.:-]\d)/.source;
const INTERNATIONAL = /\+(?<![\w+]\+)(?!\d+\.\d+(?![\d.]))[1-9](?:[ .)-]{0,2}\(?\d){7,14}/.source;
const NORTH_AMERICAN = /(?<![\w+]|\d[.-])(?:(?:00)?1[ .-])?(?:\(\d{3}\) ?\d{3}[ .-]|\d{3}(?:-\d{3}-|\.\d{3}\.))\d{4}/
  .source;
const EVIDENT = new RegExp(`(?:${INTERNATIONAL}|${NORTH_AMERICAN})${EXTENSION}`, 'g');
const NATIONAL = new RegExp(
  `(?<![\\w+#]|\\d[ .)-]{1,2})\\(?(?!\\d{4}-\\d\\d-\\d\\d|\\d\\d?[.-]\\d\\d?[.-]\\d{4}|\\d+\\.\\d+(?![\\d.]))\\d(?:[ .)-]{0,2}\\d){6,11}${EXTENSION}`,
  'g',
);
const WORDS = /phone|mobile|whatsapp|\b(?:tel|fax|cell|sms|call (?:me|us|him|her|them))(?![a-z])/gi;
const PLUS = signsOf('+');

export const phone: Detector = defineDetector({
  name: 'phone',
  minLength: 7,
  minDigits: 7,
  find(text, report, key, { signs, digits }) {
    if (!matchesAt(HINT, text, 0)) return;
    if (signs & PLUS || digits >= 10) eachMatch(EVIDENT, text, ({ index }, end) => report(index, end));
    const near = nearness(WORDS, text, key);
    if (!near(0, text.length)) return;
    eachMatch(NATIONAL, text, ({ index }, end) => {
      if (near(index, index)) report(index, end);
    });
  },
});
