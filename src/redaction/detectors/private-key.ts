import { anyOf, type Detector, defineDetector, eachMatch, matchesAt } from '../detector.js';

const BEGIN = anyOf('g', /-{4,5} ?BEGIN [A-Z\d ]{0,32}PRIVATE KEY(?: BLOCK)? ?-{4,5}/, /PuTTY-User-Key-File-\d:/);
const END = anyOf('g', /END [A-Z\d ]{0,32}PRIVATE KEY(?: BLOCK)? ?-{4,5}/, /Private-MAC: [\da-f]+/);
const BODY = /[A-Za-z\d+/]{24}/g;
/** Room for the lines that name a key's cipher or hold a comment. */
const LONGEST_PREAMBLE = 512;
const AGE = /AGE-SECRET-KEY-1[A-Z\d]{20,}/g;
const KEY = /private[ _-]?key(?:[ _-]?(?:pem|data))?$/i;

export const privateKey: Detector = defineDetector({
  name: 'private_key',
  minLength: 26,
  claimsKey: (key) => key.length >= 10 && KEY.test(key),
  find(text, report) {
    if (!text.includes('KEY') && !text.includes('PuTTY')) return;
    eachMatch(AGE, text, ({ index }, end) => report(index, end));
    let bodyAt = 0;
    eachMatch(BEGIN, text, ({ index }, bodyStart) => {
      // Code that parses keys, and a line that grep found, have the header alone.
      if (bodyAt < bodyStart) bodyAt = matchesAt(BODY, text, bodyStart) ? BODY.lastIndex : Number.POSITIVE_INFINITY;
      if (bodyAt - bodyStart > LONGEST_PREAMBLE) return;
      // Nothing tells where a key ends that was cut short, so the rest of the text goes with it.
      const end = matchesAt(END, text, bodyStart) ? END.lastIndex : text.length;
      report(index, end);
      BEGIN.lastIndex = end;
    });
  },
});
