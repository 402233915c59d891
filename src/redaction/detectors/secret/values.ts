// Tells a secret from the other things that follow a secret's name: placeholders, messages, types and expressions.
import { asString, codeAt } from '../../characters.js';
import { anyOf } from '../../detector.js';
import { ALPHANUMERIC, CAPITAL, signAt, signOf, signsOf } from '../../signs.js';
import { isLetter } from '../context.js';
import { ANY, type Bar, MIXED, RANDOM, STEM } from './names.js';

/** What stands for a value that is filled in later, or was taken out. */
const STAND_IN = anyOf(
  'g',
  /[$#]?\{\{?[^{}]{0,80}\}\}?|\$\([^()]{0,80}\)|<[\w -]{1,40}>|\[REDACTED:[a-z_]{1,32}\]|^\[\w+\]?$|\$\{[\w.]+\(.*/,
  /%(?:\(\w+\))?[srdvq@](?![A-Za-z\d])|%[A-Z_]+%|\$(?:[A-Z_][A-Z_\d]*|[a-z_]+|\d)(?![\w$])/,
);
const STAND_IN_SIGNS = signsOf('{$<[%');
const EMPTY =
  /^(?:true|false|null|nil|none|undefined|[^a-z\d\u00c0-\u1fff\u3040-\ud7af]*|x{3,}|your[ _-][a-z _-]+|[a-z]{0,3}[_-]?\.\.\.)$/i;
const PATTERN = /\\[dswb]|\[\^|\[\w-\w|\(\?[:=!<P]|^\^.*\$$|^1\*|\\x[\da-f]{2}\\x/;
/** A link, a URN, an object identifier, a colour or a path. */
const LOCATION =
  /^(?:https?:\/\/|urn:|\d+(?:\.\d+){3,}$|#[\da-fA-F]{6}$|(?:~|\.{0,2})\/[\w.-]+(?:\/[a-z_.-]+\d?)*\/?$)/;
const PATTERN_OR_LOCATION_SIGNS = signsOf('\\[(^*:.#/');
const PART = /[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g;
const NOT_RANDOM = /[\s(),;\\|]|^[^A-Za-z]*$|^[A-Z\d]+(?:_[A-Z\d]+){2,}$|^(?:[a-z]+(?:\d[a-z]?)?\.){2,}[A-Za-z]{1,12}$/;
/** The names of algorithms and encodings hold digits, as chosen passwords do. */
const STANDARD = /^(?:(?:sha|aes|[ehpr]s)-?(?:128|192|224|256|384|512)|base64|oauth[12])$/i;
const LONGEST_JUDGED = 256;

/** Random text changes between capitals, small letters and digits every few characters, and words do not. */
export function looksRandom(value: string): boolean {
  if (value.length < 12) return false;
  const start = value.slice(0, LONGEST_JUDGED);
  if (NOT_RANDOM.test(start)) return false;
  const parts = start.match(PART) ?? [];
  const { length } = parts.join('');
  const inWords = /[A-Z]/.test(start) ? (start.match(/[A-Z]?[a-z]{4,}/g) ?? []).join('').length : 0;
  if (inWords > 0.45 * length) return false;
  return length >= 12 && length < 3.3 * parts.length && (/\d/.test(start) || length < 2.8 * parts.length);
}

function clears(value: string, bar: Bar): boolean {
  if (bar === ANY || looksRandom(value)) return true;
  if (bar !== MIXED || value.length < 6 || STANDARD.test(value)) return false;
  return /\d|[a-z][!@#%^&*]+[a-z]|[a-z]!$/i.test(value) && !/\s/.test(value);
}

/** For text that is surely no code: a quoted string, or a word in a URL or a command. */
export function isSecretText(value: string, bar: Bar): boolean {
  if (EMPTY.test(value)) return false;
  const signs = signsOf(value);
  if (signs & STAND_IN_SIGNS) {
    const rest = value.replace(STAND_IN, '');
    // A password may happen to hold `{a}` or `$X`. A template has little but words beside them.
    if (rest !== value) return clears(rest, bar === ANY && /^[^\s:/=]+$/.test(rest) ? MIXED : RANDOM);
  }
  if (value.length >= 4 && signs & PATTERN_OR_LOCATION_SIGNS && (PATTERN.test(value) || LOCATION.test(value))) {
    return false;
  }
  return clears(value, bar);
}

/** Whether the name ends with the value's letters and digits. It may lack the value's separators, but not many. */
function echoes(value: string, name: string): boolean {
  let left = asString(value).length;
  let at = asString(name).length;
  if (left > at + 4) return false;
  while (left > 0) {
    const code = codeAt(value, left - 1);
    const other = codeAt(name, at - 1);
    if (code === other || (isLetter(code) && (code ^ other) === 32)) {
      left--;
      at--;
    } else if (!(signOf(code) & ALPHANUMERIC)) left--;
    else if (at > 0 && !(signOf(other) & ALPHANUMERIC)) at--;
    else return false;
  }
  return true;
}

/** `ACCESS_TOKEN = "access_token"` or `bad_password: "The password is wrong"`. */
export function namesSecret(value: string, name: string): boolean {
  if (value.length > LONGEST_JUDGED) return false;
  // HTML's attribute for a keyboard shortcut
  if (value.length === 1) return /^access[kK]ey$/.test(name);
  if (signAt(value, 0) & CAPITAL && /^[A-Z][^ ]* .*[.:?]\s?$/.test(value)) return true;
  if (!STEM.test(value) || looksRandom(value)) return false;
  if (echoes(value, name)) return true;
  return /^[A-Z]+(?:_[A-Z\d]+)+$|^[A-Z][^ ]* .* |^[a-z]+(?:\.[a-z_]+)+$|^[Xx]-[A-Za-z-]+$/.test(value);
}

const EXPRESSION = anyOf(
  '',
  /^[-+!~*&@\\]{0,2}(?:[[({`/]|0x[\da-f]{1,8}[UL]{0,3}\b|[$@%][a-z_]+(?:$|->|[[{.]))/,
  /^[-+!~*&@]{0,2}[A-Za-z_$]+(?:\d{1,3}[A-Za-z_$]+\d?|\d{0,4})(?:[([<]|!\(|(?:[?!]?\.#?|::|->)[A-Za-z_$]|\|\||&&|\?|==)/,
  /^[*&!:][a-z_]+$|^![01][,;})]/,
);

export function isExpression(word: string): boolean {
  // Of words without a sign, only a hexadecimal number is one.
  return (codeAt(word, 0) === 48 || (signsOf(word) & ~ALPHANUMERIC) !== 0) && EXPRESSION.test(word);
}

const TYPE_OR_KEYWORD = anyOf(
  'i',
  /^(?:str|string|bytes|text|int|integer|number|bool|boolean|any|unknown|object|dict|list|optional|required)$/,
  /^(?:yes|no|on|off|await|new|return|pass|continue|break|raise|inherit|read|write|self|this|void|default)$/,
);
const COMPOUND = /^_|[a-z](?:_[a-z]|[A-Z])|\d[A-Z][a-z]{3}|^[A-Z]+_[A-Z]/;

/** What a type annotation or an object's last field has where a settings file has its value. */
export function isTypeOrEcho(word: string, name: string): boolean {
  if (TYPE_OR_KEYWORD.test(word) || /[a-z](?:Str|String|Bytes|Types?|Field|Like)$/.test(word)) return true;
  if (!STEM.test(word)) return false;
  return /^(?:[a-z]+(?:[A-Z][a-z]+)+|[A-Z][A-Za-z\d]*(?:Key|Token))$/.test(word) || echoes(word, name);
}

/** Whether a word in code is more likely a variable or a type than a password. */
export function isVariable(word: string, name: string): boolean {
  if (isTypeOrEcho(word, name)) return true;
  return STEM.test(word) && COMPOUND.test(word) && /^\w+[A-Za-z]$/.test(word) && !looksRandom(word);
}

/** `ed25519.Ed25519PrivateKey` or `S3HmacAuthV4Handler(`, whose digits keep them from reading as expressions. */
export function isMemberOrCall(word: string): boolean {
  if (word.length > LONGEST_JUDGED || !/^[A-Za-z_][\w$]*(?:\(|(?:\.[A-Za-z_][\w$]*)+\(?)$/.test(word)) return false;
  return STEM.test(word) && COMPOUND.test(word) && !looksRandom(word);
}

/** `TEST_ENCRYPTION_KEY1` */
export const isConstant = (word: string): boolean => /^[A-Z]+(?:_[A-Z]+\d{0,2}){2,8}$/.test(word);
