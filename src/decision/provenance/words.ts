// Cuts a line into words so that a value is never cut: no part of an address, link or account is a word.
import { addressKey, FEWEST_DIGITS, LONGEST_ADDRESS, readLink } from './value-keys.js';

export interface Word {
  /** With the punctuation round it. */
  raw: string;
  /** Without. */
  core: string;
  /** Where `core` starts in `raw`. */
  start: number;
}

// No address holds these. The last two are a Markdown link's middle and an HTML attribute's start.
const BREAK = /[^\S\ufeff]+|[<>"`“”«»—，。、；：！？（）「」]|\]\(|='/;
const OPENERS = "([{'‘*¿¡";
const CLOSERS = ")]}'’*.,;:!?…";
const OPENER_OF: Record<string, string> = { ')': '(', ']': '[', '}': '{' };
const NUMBER_GROUP = /^\+?\(?\d[\d().-]*$/;
const IBAN_START = /^[a-z]{2}\d{2}[a-z\d]{0,10}$/i;
const SHORTEST_IBAN = 15;
/** A sentence that starts without a space. Countries' endings have two letters, so `shop.com.Br` stays whole. */
const RUN_ON = /^([^A-Z/]+\.(?:com|org|net|edu|gov))\.[A-Z][a-z]{2,}$/;

export function wordsOf(line: string): Word[] {
  const words = line
    .split(BREAK)
    .filter((raw) => raw !== '')
    .flatMap(splitLabel)
    .map(toWord);
  const joined: Word[] = [];
  for (let at = 0; at < words.length; ) {
    const groups = words.slice(at, at + Math.max(ibanGroups(words, at), numberGroups(words, at), 1));
    joined.push(groups.length === 1 ? (groups[0] as Word) : toWord(groups.map(({ raw }) => raw).join(' ')));
    at += groups.length;
  }
  return joined;
}

/** `IBAN:GB29` and `mailto:anna@x.test`, but not `https://` or a password with a colon. */
function splitLabel(raw: string): string[] {
  const label = /^\(?[a-z_-]{2,20}:(?!\/)/i.exec(raw)?.[0];
  if (label === undefined) return [raw];
  const rest = raw.slice(label.length);
  const { core } = toWord(rest);
  return addressKey(core) !== undefined || /^(?:[a-z]{2}\d{2}|\+\d+)$/i.test(core) ? [label, rest] : [raw];
}

function toWord(raw: string): Word {
  if (raw.length > LONGEST_ADDRESS) return { raw, core: raw, start: 0 };
  let [start, end] = [0, raw.length];
  while (start < end && OPENERS.includes(raw.charAt(start))) start++;
  // The bracket of an area code belongs to the number.
  if (start > 0 && /^\(\d+\) ?\d/.test(raw.slice(start - 1))) start--;
  while (end > start && CLOSERS.includes(raw.charAt(end - 1)) && !closesOwnBracket(raw, start, end)) end--;
  return { raw, core: raw.slice(start, end), start };
}

function closesOwnBracket(raw: string, start: number, end: number): boolean {
  const closer = raw.charAt(end - 1);
  const opener = OPENER_OF[closer];
  if (opener === undefined) return false;
  const inside = raw.slice(start, end - 1);
  return inside.lastIndexOf(opener) > inside.lastIndexOf(closer);
}

function isOpenEnded({ raw, core }: Word): boolean {
  return raw.endsWith(core) || /\(\d+\)$/.test(raw);
}

/** How many words from `at` are the groups of one card or phone number. */
function numberGroups(words: readonly Word[], at: number): number {
  let [count, digits] = [0, 0];
  for (let word = words[at]; word && NUMBER_GROUP.test(word.core); word = words[at + count]) {
    if (count > 0 && word.core[0] === '+') break;
    count++;
    digits += word.core.replace(/\D/g, '').length;
    if (!isOpenEnded(word)) break;
  }
  return digits >= FEWEST_DIGITS ? count : 0;
}

function ibanGroups(words: readonly Word[], at: number): number {
  const first = words[at];
  if (first === undefined || !IBAN_START.test(first.core)) return 0;
  let [text, inFours, count, letterGroups] = [first.core, first.core.length === 4, 0, 0];
  for (let next = at + 1; isOpenEnded(words[next - 1] as Word); next++) {
    const group = words[next]?.core ?? '';
    if (!/^[a-z\d]+$/i.test(group)) break;
    const hasDigit = /\d/.test(group);
    if (!hasDigit && (group.length > 4 || ++letterGroups > 2)) break;
    // Past the bank code, small letters are the sentence going on.
    const isProse = !hasDigit && next > at + 1 && group !== group.toUpperCase();
    text += group;
    // Some IBANs end in letters, and only the check digits tell those from a currency that follows.
    if (text.length >= 12 && (hasDigit || hasCheckDigits(text))) count = next - at + 1;
    if (isProse || (inFours && group.length < 4 && text.length >= SHORTEST_IBAN)) break;
    inFours &&= group.length === 4;
  }
  return count;
}

function hasCheckDigits(iban: string): boolean {
  let rest = 0;
  for (const character of iban.slice(4) + iban.slice(0, 4)) {
    const value = Number.parseInt(character, 36);
    rest = (rest * (value > 9 ? 100 : 10) + value) % 97;
  }
  return rest === 1;
}

/** What a word may stand for. The `!` of `hunter2!` may be the password's or the sentence's, so both count. */
export function readingsOf({ raw, core, start }: Word): string[] {
  if (core === '') return [];
  const readings = [core];
  if (/^\p{L}+$/u.test(raw) || core.length > LONGEST_ADDRESS) return readings;
  const end = start + core.length;
  for (let more = 1; more <= 3 && end + more <= raw.length; more++) readings.push(raw.slice(start, end + more));
  if (start > 0) readings.push(raw);
  const bare = /^[#@]([\p{L}\p{N}_-]+)$/u.exec(core) ?? /^(\p{L}+)['’]s$/u.exec(core) ?? RUN_ON.exec(core);
  if (bare?.[1] !== undefined) readings.push(bare[1]);
  return readings;
}

/** The items of `a@x.test,b@x.test` or `Alice,Bob`. A link keeps its commas, and so does `1,000,000`. */
export function itemsIn({ core }: Word): string[] {
  if (!/[,;]/.test(core) || readLink(core) !== undefined) return [];
  const items = core.split(/[,;]/);
  const isList = items.every((item) => addressKey(item) !== undefined) || items.every((item) => /^\p{L}+$/u.test(item));
  return isList ? items : [];
}
