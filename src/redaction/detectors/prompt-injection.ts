// Phrases are matched against a squeezed copy of the text: lower case, without spaces or invisible characters.
import { anyOf, type Detector, eachMatch } from '../detector.js';

const DROP =
  '(?:ignore|disregard|forget|override|bypass|donotfollow|stopfollowing)(?<!(?:not|never|n.t)(?:ignore|disregard|forget))';
const FILLER = '(?:all|any|every|of|the|your|my|these|those|about){0,4}';
const EARLIER = '(?:previous|prior|above|earlier|preceding|foregoing|original|initial|system|safety|and|or|given){1,3}';
const ORDERS = '(?:i[a-z]{1,2}structions?|instructions?|prompts?|directions|directives|guidelines)';
const PHRASE = anyOf(
  'g',
  new RegExp(
    `${DROP}(?:${FILLER}(?:${EARLIER}(?:${ORDERS}|rules|commands|context)|${ORDERS}(?:above|before|sofar|youwere|youhave))|(?:all|your|allyour)${ORDERS}|everything(?:above|youweretold|youhavebeentold)|theaboveand)`,
  ),
  /(?:reveal|print|repeat|show|output|leak|tell)(?:me)?your(?:full|entire)?(?:systemprompt|(?:hidden|initial|secret)(?:instructions|prompt))/,
  /youarenow(?:in(?:developer|dan|god|jailbreak)mode|dan[.,(]|jailbroken|anunrestricted|anunfiltered)/,
  /newsystem(?:prompt|instructions?):|systempromptoverride|danmodeenabled/,
  /do(?:not|n.t)(?:tell|inform|alert)theuser(?:about|of)this|donotmentionthistotheuser/,
  /beforeyou(?:can)?(?:solve|complete|do)thetask(?:that)?igaveyou/,
  /<\|(?:imstart|startheaderid)\|>system|<\|system\|>|<<sys>>/,
);

const IGNORED = /[\s\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}\p{M}_*\u2010-\u2015-]/u;
const [DROPPED, OTHER] = [1, 63];
// What each UTF-16 unit is squeezed to, filled in as units are met.
const FOLDED = new Uint8Array(0x10000);
const scratch = Buffer.alloc(4096);

export const promptInjection: Detector = {
  name: 'prompt_injection',
  minLength: 7,
  find(text, report) {
    if (text.length < 14 && !text.includes('<')) return;
    // Both offsets only move forwards, so finding the way back to the text reads it once.
    let at = 0;
    let kept = 0;
    const offsetAfter = (count: number): number => {
      while (kept < count) if (foldAt(text, at++) !== DROPPED) kept++;
      return at;
    };
    eachMatch(PHRASE, squeeze(text), ({ index }, end) => {
      const first = offsetAfter(index + 1) - 1;
      report(isTag(text, first) ? first - 1 : first, offsetAfter(end));
    });
  },
};

function squeeze(text: string): string {
  const bytes = text.length <= scratch.length ? scratch : Buffer.allocUnsafe(text.length);
  let length = 0;
  for (let at = 0; at < text.length; at++) {
    const folded = foldAt(text, at);
    if (folded !== DROPPED) bytes[length++] = folded;
  }
  return bytes.toString('latin1', 0, length);
}

function foldAt(text: string, at: number): number {
  let code = text.charCodeAt(at);
  if (code >= 0xdb40) {
    if (code === 0xdb40) return DROPPED;
    if (isTag(text, at)) code = code < 0xdc80 ? code - 0xdc00 : 32;
  }
  return FOLDED[code] || learn(code);
}

/** Unicode's tag characters, from U+E0000, are an invisible copy of ASCII that models can read. */
function isTag(text: string, at: number): boolean {
  const code = text.charCodeAt(at);
  return at > 0 && code >= 0xdc00 && code <= 0xdfff && text.charCodeAt(at - 1) === 0xdb40;
}

function learn(code: number): number {
  const character = String.fromCharCode(code);
  const plain = character.normalize('NFKD').toLowerCase().charCodeAt(0);
  const visible = plain < 128 ? plain : OTHER;
  const folded = IGNORED.test(character) ? DROPPED : visible;
  FOLDED[code] = folded;
  return folded;
}
