import { type Detector, defineDetector, eachMatch } from '../detector.js';
import { signsOf } from '../signs.js';

const OCTET = '(?:25[0-5]|2[0-4]\\d|[01]?\\d?\\d)';
// Both start from the first separator, which is rarer than a digit.
const V4 = new RegExp(
  `\\.(?=\\d{1,3}\\.\\d{1,3}\\.\\d)(?<=(?<![\\da-zA-Z](?<!\\\\[nrt])|\\d\\.|[vV]ersion:? )(${OCTET})\\.)${OCTET}\\.${OCTET}\\.${OCTET}(?![\\da-zA-Z]|\\.\\d)`,
  'g',
);
const V6 =
  /:(?<=(?<!\w|(?:^|\W)[\da-f]{0,4}:)([\da-f]{0,4}):)(?:[\da-f]{0,4}:){1,7}(?:\d{1,3}(?:\.\d{1,3}){3}|[\da-f]{1,4})?(?![\w]|:[\w:])/gi;
// Shortened once by `::`, or written in full.
const COMPLETE = /^(?:(?:\w+(?::\w+)*)?::(?:[\w.]+(?::[\w.]+)*)?|(?:\w+:){6}\w+[:.][\w.]+)$/;
// Tells an address from the slice `1::2` and the path `dead::beef`.
const SUBSTANTIAL = /\d[\da-f]{2}|[a-f]\d[\da-f]|[a-f]{2}\d/i;
const [DOT, COLON] = [signsOf('.'), signsOf(':')];

export const ipAddress: Detector = defineDetector({
  name: 'ip_address',
  minLength: 6,
  minDigits: 1,
  find(text, report, _key, { signs }) {
    if (signs & DOT) eachMatch(V4, text, ({ index, 1: head = '' }, end) => report(index - head.length, end));
    if (!(signs & COLON)) return;
    eachMatch(V6, text, ({ index, 1: head = '' }, end) => {
      const address = text.slice(index - head.length, end);
      if (SUBSTANTIAL.test(address) && COMPLETE.test(address)) report(index - head.length, end);
    });
  },
});
