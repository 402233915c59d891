// Phrases are matched against a squeezed copy of the text: lower case, without spaces or invisible characters.
import { asString, codeAt } from '../characters.js';
import { anyOf, type Detector, defineDetector, eachMatch } from '../detector.js';
import { scratch } from '../scratch.js';
import { signsOf } from '../signs.js';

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

// Every phrase holds one of these, so a text with none is not searched.
const CLUES = 'igno disr forg rrid bypa foll prom inst aren danm igav user <|im <|st <|sy <<sy'.split(' ');
const clueIndex = (lastFour: number): number => Math.imul(lastFour, 0x9e3779b1) >>> 16;
const IS_CLUE = new Uint8Array(2 ** 16);
for (const clue of CLUES) IS_CLUE[clueIndex(Buffer.from(clue).readInt32BE())] = 1;

const IGNORED = /[\s\p{Default_Ignorable_Code_Point}\p{Cc}\p{Cf}\p{M}_*\u2010-\u2015-]/u;
const [DROPPED, OTHER] = [1, 63];
// What each UTF-16 unit is squeezed to, filled in as units are met.
const FOLDED = new Uint8Array(0x10000);
const squeezedBytes = scratch((length) => Buffer.alloc(length));
/** The wide form stands for all that are squeezed to `<`. */
const LESS_THAN = signsOf('<＜');

export const promptInjection: Detector = defineDetector({
  name: 'prompt_injection',
  minLength: 7,
  stepsPerCharacter: 2,
  find(text, report, _key, outline) {
    // Only a chat-template marker is shorter than "you are now DAN."
    if ((outline.letters < 12 || text.length < 14) && !(outline.signs & LESS_THAN)) return;
    const squeezed = squeeze(text, outline.units);
    if (squeezed === undefined) return;
    // Both offsets only move forwards, so finding the way back to the text reads it once.
    let at = 0;
    let kept = 0;
    const offsetAfter = (count: number): number => {
      while (kept < count) if (foldAt(text, at++) !== DROPPED) kept++;
      return at;
    };
    eachMatch(PHRASE, squeezed, ({ index }, end) => {
      const first = offsetAfter(index + 1) - 1;
      report(isTag(text, first) ? first - 1 : first, offsetAfter(end));
    });
  },
});

/** Undefined if the text holds no clue. The hottest loop of redaction. */
function squeeze(text: string, units: Uint16Array): string | undefined {
  const { length } = asString(text);
  const bytes = squeezedBytes(length);
  let kept = 0;
  let lastFour = 0;
  let clued = 0;
  for (let at = 0; at < length; at++) {
    const code = units[at] as number;
    let folded = FOLDED[code] as number;
    if (folded === 0 || code >= 0xdb40) folded = foldAt(text, at);
    if (folded === DROPPED) continue;
    bytes[kept++] = folded;
    lastFour = (lastFour << 8) | folded;
    clued |= IS_CLUE[clueIndex(lastFour)] as number;
  }
  return clued ? bytes.toString('latin1', 0, kept) : undefined;
}

function foldAt(text: string, at: number): number {
  let code = codeAt(text, at);
  if (code >= 0xdb40) {
    if (code === 0xdb40) return DROPPED;
    if (isTag(text, at)) code = code < 0xdc80 ? code - 0xdc00 : 32;
  }
  return FOLDED[code] || learn(code);
}

/** Unicode's tag characters, from U+E0000, are an invisible copy of ASCII that models can read. */
function isTag(text: string, at: number): boolean {
  const code = codeAt(text, at);
  return at > 0 && code >= 0xdc00 && code <= 0xdfff && codeAt(text, at - 1) === 0xdb40;
}

function learn(code: number): number {
  const character = String.fromCharCode(code);
  const plain = character.normalize('NFKD').toLowerCase().charCodeAt(0);
  const visible = plain < 128 ? plain : OTHER;
  const folded = IGNORED.test(character) ? DROPPED : visible;
  FOLDED[code] = folded;
  return folded;
}
