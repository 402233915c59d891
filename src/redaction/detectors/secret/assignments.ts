// Finds the value that a secret's name is given, in the syntax of programming languages, settings files and headers.
import { charge } from '../../../base/work-budget.js';
import { asString, codeAt } from '../../characters.js';
import { matchesAt, type Report } from '../../detector.js';
import { ALPHANUMERIC, signAt, signsOf } from '../../signs.js';
import { isLetter } from '../context.js';
import { type Form, GUTTER, linkAt } from './links.js';
import { ANY, type Bar, MIXED, type Name, NEVER, RANDOM, readName, STEM } from './names.js';
import {
  isConstant,
  isExpression,
  isMemberOrCall,
  isSecretText,
  isTypeOrEcho,
  isVariable,
  looksRandom,
  namesSecret,
} from './values.js';

const NAME_END = new RegExp(`(?:${STEM.source})[\\w.-]*`, 'gi');
const LONGEST_NAME = 64;
const NAME_SIGNS = ALPHANUMERIC | signsOf('_.-');
const KEY_KIND = /(?<=\b(?:api|access|secret|private|licen[cs]e) )key/iy;

const QUOTE_SIGNS = signsOf('"\'`');
const BEFORE_QUOTE = /(?:[bruf]{1,2}|[LN@$]|u8)?(?=\\?["']|`)/y;
const CODE_FOLLOWS =
  /\s{0,40}[,;)\]}+%.](?:\s|$)|[,;)\]}]|\+\w+[+)]|\.\w+\(|\s{1,40}(?:if|in|and|or|not|\|\||&&|\?|:) /y;
/** The second argument of `config.get('Credentials', 's3_host')` */
const OPTION_NAME = /^(?:[a-z]{1,12}\d?_){1,8}[a-z]{1,12}$/;
/** `SecretStr("…")`, `[]byte("…")`, `String::from("…")`, or a bracket that opens a list or a longer line. */
const WRAPPER = new RegExp(`(?:new )?[\\w.:[\\]]{0,40}[([](?:\\r?\\n${GUTTER})?[ \\t]{0,40}(?=[br]?["'])`, 'y');
const SCHEME = /(?:bearer|basic|token|negotiate|ntlm|api-?key|splunk|bot) +/iy;
const LIST_HEADER = /(?<=cookie: ?)(?=[^\s"'=(]{1,64}=)|(?<=authorization: ?)(?=digest \w+=|oauth \w+=|aws4-)/iy;
const REST_OF_HEADER = /(?:(?!\\r\\n)[^\r\n"']|(?<==)"[^\r\n"]{1,512}"(?=[,;\s]|$)){1,8192}/y;
/** The character after a word. V8 finds it faster by the class that comes first. */
const AFTER_WORD = /[\s"'`\\<&;,)}\]](?<=(?=[\s"'`]|\\[nr"]|<\/|[&;,][\w.-]{1,32}=|[,;)}\]]{1,4}:?(?:[\s"']|$)).)/gs;
const STAND_IN = /\$\{|\{[{% ]|\$\(|<%|<\w+ |\{\w+ [\w :]{1,60}\}/y;
const STAND_IN_SIGNS = signsOf('${<');
const BLOCK = /(?:[|>][+-]?\d?|<<[-~]?["']?(\w{1,32})["']?)[ \t]*\r?\n/y;
const BLOCK_SIGNS = signsOf('|><');
const BLOCK_LINE = new RegExp(`(${GUTTER}[ \\t]*)([^\\r\\n]*)\\r?\\n?`, 'y');
const LINE_END = /[ \t]*(?:[\r\n]|\\n|$)|[ \t]+[#;]/y;
const REST_OF_WORDS = /(?: [A-Za-z\d]+){1,12}(?=[ \t]*(?:[\r\n]|$))/y;
/** What may stand before a setting on its line: the place that `grep -n` or `cat -n` adds, and a diff's sign. */
const AT_MARGIN = /(?<=^|[\n:→]|\\n|\d[-\t]|(?:^|\n)[+-])/y;
const INDENTED = /(?<=(?:^|[\n:→]|\\n|\d-|(?:^|\n)[+-]|(?:^|\s)\d{1,6}\t)[ \t]{0,40}(?:- )?)/y;
const NUMBER = /^[\d.-]+$/;
/** A semicolon also parts the fields of a connection string. */
const BEFORE_CODE = /[,)}\]]|;(?![ \w]{1,32}=)/y;
const BEFORE_CODE_SIGNS = signsOf(',)}];');

interface Site {
  text: string;
  name: Name;
  nameStart: number;
  form: Form;
  bar: Bar;
  report: Report;
}

export function findAssignments(source: string, report: Report): void {
  const text = asString(source);
  let name: Name | undefined;
  for (let from = 0; matchesAt(NAME_END, text, from); ) {
    charge(15);
    const nameEnd = NAME_END.lastIndex;
    const nameStart = startOfName(text, nameEnd);
    const written = text.slice(nameStart, nameEnd);
    if (name?.text !== written) name = readName(written);
    from = nameEnd;
    const link = name.bar === NEVER ? undefined : linkAt(text, nameStart, nameEnd);
    if (link === undefined) continue;
    charge(40);
    const bar = Math.max(name.bar, link.bar) as Bar;
    from = readValue({ text, name, nameStart, form: link.form, bar, report }, link.end);
  }
}

function startOfName(text: string, end: number): number {
  let start = end - 2;
  while (end - start < LONGEST_NAME && signAt(text, start - 1) & NAME_SIGNS) start--;
  if (codeAt(text, start - 1) === 92 && 'nrt'.includes(text.charAt(start))) start++;
  // "API key" and "secret key" are one name.
  if (end - start === 3 && matchesAt(KEY_KIND, text, start)) {
    do start--;
    while (isLetter(codeAt(text, start - 1)));
  }
  return start;
}

/** Returns where the search goes on: after a secret, and otherwise where the value starts, since it may hold one. */
function readValue(site: Site, start: number): number {
  const { text, form } = site;
  if (signAt(text, start) & QUOTE_SIGNS) return readQuoted(site, start);
  if (matchesAt(BEFORE_QUOTE, text, start)) return readQuoted(site, BEFORE_QUOTE.lastIndex);
  if (form === 'literal') return start;
  if (form === 'colon' && matchesAt(LIST_HEADER, text, start) && matchesAt(REST_OF_HEADER, text, start)) {
    return hide(site, start, REST_OF_HEADER.lastIndex);
  }
  if (form !== 'tight' && site.bar <= MIXED && signAt(text, start) & BLOCK_SIGNS && matchesAt(BLOCK, text, start)) {
    return readBlock(site, start);
  }
  if (form !== 'tight' && matchesAt(WRAPPER, text, start)) {
    return readValue({ ...site, bar: RANDOM }, WRAPPER.lastIndex);
  }
  return readWord(site, start);
}

function hide({ report }: Site, start: number, end: number): number {
  report(start, end);
  return end;
}

function quoteAt(text: string, at: number): string {
  const code = codeAt(text, at);
  if (code === 92) return text.slice(at, at + 2);
  return text.slice(at, at + (codeAt(text, at + 1) === code && codeAt(text, at + 2) === code ? 3 : 1));
}

function readQuoted(site: Site, at: number): number {
  const { text, name } = site;
  const quote = quoteAt(text, at);
  const opening = at + quote.length;
  const hasScheme = site.name.isHeader && matchesAt(SCHEME, text, opening);
  const start = hasScheme ? SCHEME.lastIndex : opening;
  const end = closingQuote(text, start, quote);
  charge(end - start);
  const value = text.slice(start, end);
  if (quote.length < 3 && closesString(site, quote, value)) return start;
  if (site.form === 'literal' && /^credentials$/i.test(name.text) && OPTION_NAME.test(value)) return start;
  const secret = isSecretText(value.trim(), hasScheme ? ANY : site.bar) && !namesSecret(value, name.text);
  return secret ? hide(site, start, end) : start;
}

/** In `"token=" + token` and `the "Password:" prompt` the quote closes a string, and no value follows it. */
function closesString({ text, name, nameStart }: Site, quote: string, rest: string): boolean {
  if (signAt(rest, 0) & ALPHANUMERIC) return false;
  const isPrompt =
    codeAt(rest, 0) === 32 && text.startsWith(`${quote}${name.text}:${quote} `, nameStart - quote.length);
  return (isPrompt || matchesAt(CODE_FOLLOWS, rest, 0)) && !looksRandom(rest);
}

/** A quoted value ends at its closing quote, or else with its line. Only triple quotes span lines. */
function closingQuote(text: string, start: number, quote: string): number {
  const first = codeAt(quote, 0);
  const quoteLength = quote.length;
  for (let at = start, { length } = asString(text); at < length; at++) {
    const code = codeAt(text, at);
    if (code === first ? quoteLength === 1 || text.startsWith(quote, at) : code === 10 && quoteLength < 3) return at;
    if (code === 92) at++;
  }
  return text.length;
}

/** YAML's indented block, or a here-document. Each line is hidden alone, so that the lines keep their numbers. */
function readBlock({ text, nameStart, report }: Site, start: number): number {
  BLOCK.lastIndex = start;
  const closing = BLOCK.exec(text)?.[1];
  let [end, depth] = [BLOCK.lastIndex, 0];
  let column = 0;
  while (column < 200 && nameStart > column && codeAt(text, nameStart - column - 1) !== 10) column++;
  while (end < text.length) {
    charge(20);
    BLOCK_LINE.lastIndex = end;
    const [line = '', margin = '', content = ''] = BLOCK_LINE.exec(text) ?? [];
    if (content !== '') {
      depth ||= Math.max(margin.length, column + 1);
      if (closing === undefined ? margin.length < depth : content.startsWith(closing)) break;
      if (isSecretText(content, ANY) || looksRandom(content))
        report(end + margin.length, end + margin.length + content.length);
    }
    end += line.length;
  }
  return end;
}

function readWord(site: Site, opening: number): number {
  const { text, form } = site;
  const hasScheme = site.name.isHeader && form !== 'space' && matchesAt(SCHEME, text, opening);
  const start = hasScheme ? SCHEME.lastIndex : opening;
  if (signAt(text, start) & STAND_IN_SIGNS && matchesAt(STAND_IN, text, start)) return start;
  const end = matchesAt(AFTER_WORD, text, start) ? AFTER_WORD.lastIndex - 1 : text.length;
  charge(end - start);
  const word = text.slice(start, end);
  const bar = hasScheme && site.bar <= MIXED ? ANY : barForWord(site, word, end);
  // A long word is not read again for each name in it.
  if (bar === NEVER || !isSecretText(word, bar)) return Math.max(start, end - 2 * LONGEST_NAME);
  const hasSpaces = bar === ANY && form !== 'tight' && !hasScheme && matchesAt(REST_OF_WORDS, text, end);
  return hide(site, start, hasSpaces ? REST_OF_WORDS.lastIndex : end);
}

/** A word without quotes is a value in a settings file or a command, and a variable or a type in code. */
function barForWord(site: Site, word: string, end: number): Bar {
  const { text, nameStart, form, bar } = site;
  const { text: name, inCapitals } = site.name;
  const inCode = (signAt(text, end) & BEFORE_CODE_SIGNS) !== 0 && matchesAt(BEFORE_CODE, text, end);
  if (word.length < 3) return form === 'tight' && !inCode && bar <= MIXED && !isMinified(name, word) ? ANY : NEVER;
  const endsLine = matchesAt(LINE_END, text, end);
  if (isExpression(word) && !(inCapitals && form === 'tight' && !/[({]/.test(word))) {
    return endsLine && looksRandom(word) && !/[a-z]{4}\.|\.[a-z]{4}/.test(word) ? bar : NEVER;
  }
  // An error code, a length or a time
  if (NUMBER.test(word) && (word.length < (/cv[vc]/i.test(name) ? 3 : 4) || (inCapitals && form === 'spaced'))) {
    return NEVER;
  }
  const doubtful = Math.max(bar, inCode && word.length < 8 ? RANDOM : MIXED) as Bar;
  if (form === 'element') return bar;
  if (form === 'tight' && inCapitals && !inCode) {
    return /^(?:OLD)?PWD$/.test(name) && word.startsWith('/') ? NEVER : bar === RANDOM ? bar : ANY;
  }
  const isSetting =
    form !== 'space' &&
    (endsLine || (inCapitals && form === 'colon' && matchesAt(REST_OF_WORDS, text, end))) &&
    matchesAt(form === 'colon' ? INDENTED : AT_MARGIN, text, nameStart);
  if (isSetting && bar === ANY) return isTypeOrEcho(word, name) && !(inCapitals && STEM.test(word)) ? NEVER : ANY;
  if (form !== 'tight' && !isSetting && isMemberOrCall(word)) return NEVER;
  if (inCode && codeAt(text, end) !== 59 && isConstant(word)) return NEVER;
  if (isVariable(word, name) || (form === 'space' && NUMBER.test(word))) return NEVER;
  return form === 'tight' && !inCode && bar !== RANDOM ? ANY : doubtful;
}

/** `a.token=b`, or `token=0` */
function isMinified(name: string, word: string): boolean {
  return codeAt(name, 1) === 46 || !isLetter(codeAt(word, 0));
}
