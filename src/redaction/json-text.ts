// Rewrites text that holds JSON, token by token. Parsing and printing it would round a 19-digit card number, pass
// over the first of two fields with one name, and lose the layout.
import { asString, codeAt } from './characters.js';
import { type Detector, matchesAt } from './detector.js';
import { EditedText } from './edited-text.js';
import { distinctKeys, isPairValue, type Place, placeAfter, placeUnder, TOP } from './place.js';

interface KeyEdit {
  /** The rewritten text since the last such key. */
  before: string;
  key: string;
  hidden: string;
}

const OPENING = /^\s*(?:\{\s*"|\[\s*[-\d"[{tfn]|")/;
const LAST_CHARACTER = /["\d,:[{]|(?<=tru|fals)e|(?<=nul)l/y;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const LITERAL = /true|false|null/y;
const UNIT_ESCAPE = /\\u[\da-fA-F]{4}/y;
/** What each short escape stands for, by the code of its letter. */
const ESCAPES: (string | undefined)[] = [];
for (const letter of '"\\/bfnrt') ESCAPES[letter.charCodeAt(0)] = JSON.parse(`"\\${letter}"`);
const [QUOTE, COMMA, COLON, BACKSLASH] = [34, 44, 58, 92];

export function looksLikeJson(text: string): boolean {
  const first = codeAt(text, 0);
  return (first <= QUOTE || isOpening(first)) && OPENING.test(text) && endsLikeJson(text);
}

/** Most JSON that was cut short fails here, and is not searched once as JSON and again as text. */
function endsLikeJson(text: string): boolean {
  let at = text.length - 1;
  while (isSpace(codeAt(text, at))) at--;
  const code = codeAt(text, at);
  return code === 93 || code === 125 || matchesAt(LAST_CHARACTER, text, at);
}

/**
 * The text with each key, string and number passed through `hide`, or undefined if it is not made of JSON's tokens.
 * Several documents in a row, as in NDJSON, are accepted.
 */
export function rewriteJsonText(
  source: string,
  top: Place,
  detectors: readonly Detector[],
  hide: (scalar: string, place: Place) => string,
): string | undefined {
  const text = asString(source);
  // The edited text is cut at each rewritten key, which is named at the end.
  const keyEdits: KeyEdit[] = [];
  let edited: EditedText | undefined;
  // Records repeat their keys, so one that was clean is not searched or judged again.
  const cleanKeys = new Map<string, Place>();
  // Most containers stand in the same place as the one around them, so only the changes are kept.
  const parents: [place: Place, depth: number][] = [];
  let depth = 0;
  let container = top;
  let place = top;
  let pairName: string | undefined;
  let previous: string | undefined;
  let afterValue = false;
  let lastHidden = '';
  let lastQuoted = '""';
  for (let at = 0, { length } = text; at < length; ) {
    const start = at;
    const code = codeAt(text, at++);
    if (isSpace(code)) continue;
    if (isOpening(code)) {
      if (place !== container) parents.push([container, depth]);
      depth++;
      container = place;
      afterValue = false;
    } else if (code === 93 || code === 125) {
      depth--;
      if (parents.at(-1)?.[1] === depth) container = parents.pop()?.[0] ?? top;
      place = container;
      pairName = previous = undefined;
      afterValue = true;
    } else if (code === COMMA) {
      place = placeAfter(container, previous, detectors);
      afterValue = false;
    } else if (afterValue) {
      return undefined;
    } else if (code > 96 && matchesAt(LITERAL, text, start)) {
      at = LITERAL.lastIndex;
      previous = undefined;
      afterValue = true;
    } else {
      at = code === QUOTE ? plainEnd(text, at) : numberEnd(text, start);
      const escaped = code === QUOTE && codeAt(text, at) !== QUOTE;
      if (code === QUOTE) at = escaped ? stringEnd(text, at) : at + 1;
      if (at < 0) return undefined;
      const end = at;
      const edge = code === QUOTE ? 1 : 0;
      const scalar = escaped ? decodeString(text, start, end) : text.slice(start + edge, end - edge);
      while (isSpace(codeAt(text, at))) at++;
      afterValue = code !== QUOTE || codeAt(text, at) !== COLON;
      if (afterValue) {
        const hidden = hide(scalar, place);
        if (hidden !== scalar) {
          if (hidden !== lastHidden) lastQuoted = JSON.stringify(hidden);
          lastHidden = hidden;
          edited ??= new EditedText(text);
          edited.replace(start, end, lastQuoted);
        }
        if (place.namesPair) pairName = scalar;
        previous = scalar;
        continue;
      }
      at++;
      let own = cleanKeys.get(scalar);
      if (own === undefined) {
        own = placeUnder(TOP, scalar, detectors);
        const hidden = hide(scalar, TOP);
        if (hidden === scalar) cleanKeys.set(scalar, own);
        else {
          edited ??= new EditedText(text);
          keyEdits.push({ before: edited.cut(start, end), key: scalar, hidden });
        }
      }
      place = container.claimedBy.length === 0 ? own : placeUnder(container, scalar, detectors);
      if (pairName && isPairValue(scalar)) place = placeUnder(place, pairName, detectors);
      previous = undefined;
    }
  }
  return edited ? withKeys(keyEdits, cleanKeys) + edited.cut(text.length) : text;
}

function isSpace(code: number): boolean {
  return code === 32 || code === 10 || code === 13 || code === 9;
}

function isOpening(code: number): boolean {
  return code === 91 || code === 123;
}

function numberEnd(text: string, start: number): number {
  // Most numbers are whole, and a regex costs more to start than they take to read.
  let at = start;
  let code = codeAt(text, at);
  if (code > 48) while (code >= 48 && code <= 57) code = codeAt(text, ++at);
  if (at > start && code !== 46 && (code | 32) !== 101) return at;
  return matchesAt(NUMBER, text, start) ? NUMBER.lastIndex : -1;
}

/** The first character that does not stand for itself in a string. */
function plainEnd(text: string, from: number): number {
  for (let at = from; ; at++) {
    const code = codeAt(text, at);
    if (code === QUOTE || code === BACKSLASH || code < 32) return at;
  }
}

function stringEnd(text: string, from: number): number {
  for (let at = from; ; at = plainEnd(text, at + 2)) {
    const code = codeAt(text, at);
    if (code === QUOTE) return at + 1;
    if (code !== BACKSLASH) return -1;
    if (ESCAPES[codeAt(text, at + 1)] === undefined && !matchesAt(UNIT_ESCAPE, text, at)) return -1;
  }
}

function decodeString(text: string, start: number, end: number): string {
  // Starting the parser costs more than a short string takes to decode.
  let decoded = '';
  for (let at = start + 1; end - start < 16; at += 2) {
    const plain = plainEnd(text, at);
    decoded += text.slice(at, plain);
    if (plain === end - 1) return decoded;
    at = plain;
    const meant = ESCAPES[codeAt(text, at + 1)];
    if (meant === undefined) break;
    decoded += meant;
  }
  return JSON.parse(text.slice(start, end)) as string;
}

function withKeys(edits: readonly KeyEdit[], cleanKeys: ReadonlyMap<string, Place>): string {
  if (edits.length === 0) return '';
  const distinct = distinctKeys(new Set(cleanKeys.keys()));
  const renamed = new Map<string, string>();
  let result = '';
  for (const { before, key, hidden } of edits) {
    if (!renamed.has(key)) renamed.set(key, JSON.stringify(distinct(hidden)));
    result += before + renamed.get(key);
  }
  return result;
}
