import { codeAt } from '../characters.js';
import { type Detector, defineDetector, matchesAt } from '../detector.js';
import { isDigit, labelledOtherwise, nearness } from './context.js';

const NUMBER =
  /\d\d\d(?<!(?:[\da-zA-Z+](?<!\\[nrt]|SSN|ssn)|\d[.-])\d{3})(?:\d{6}|[ .\u00a0\u2010-\u2013-]\d\d[ .\u00a0\u2010-\u2013-]\d{4})(?![\da-zA-Z]|[.-]\d)/g;
// Never issued: area 000 or 666, group 00, serial 0000. Areas from 900 are taxpayer numbers, and as private.
const ISSUABLE = /(?!000|666)\d{3}(\D)(?<!\d \d{3} )(?!00)\d\d\1(?!0000)\d{4}(?!\1\d{3})/y;
const WORDS =
  /(?<![a-z])(?:ssns?(?![a-z])|ss ?#|s\.s\.n|i?tin(?![a-z])|soc(?:ial)?\b(?! media))|social.?sec|tax.?(?:payer|id)/gi;
const KEY = /(?:(?:^|[^a-zA-Z])(?:ssn|SSN)|Ssn|[a-z]SSN)s?(?:[ _-]?(?:[nN]umber|NUMBER))?$/;
const LONG_KEY = /social[ _-]?security(?:[ _-]?(?:number|num|no))?$/i;

export const ssn: Detector = defineDetector({
  name: 'ssn',
  minLength: 9,
  minDigits: 9,
  claimsKey: (key) => KEY.test(key) || (key.length >= 14 && LONG_KEY.test(key)),
  find(text, report, key) {
    let near: ReturnType<typeof nearness> | undefined;
    for (let end = 0; matchesAt(NUMBER, text, end); ) {
      end = NUMBER.lastIndex;
      const start = end - (isDigit(codeAt(text, end - 5)) ? 9 : 11);
      if (!matchesAt(ISSUABLE, text, start)) {
        near ??= nearness(WORDS, text, key);
        if (!near(start, end)) continue;
      }
      if (!labelledOtherwise(text, start, key)) report(start, end);
    }
  },
});
