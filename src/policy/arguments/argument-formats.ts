import type { Format } from 'ajv';
import { fullFormats } from 'ajv-formats/dist/formats.js';

// The stock formats are backtracking patterns, so a longer value is refused unread.
const LONGEST = 1024;
const LONGEST_ADDRESS = 65_536;

function bounded(name: string, format: Format): Format {
  const check = typeof format === 'object' && 'validate' in format ? format.validate : format;
  if (check === true || (typeof format === 'object' && 'type' in format && format.type === 'number')) return format;
  const longest = name.startsWith('uri') ? LONGEST_ADDRESS : LONGEST;
  const test = check instanceof RegExp ? (text: string) => check.test(text) : (check as (text: string) => boolean);
  return (text: string) => text.length <= longest && test(text);
}

function wholeNumber(lowest: number, limit: number): Format {
  return { type: 'number', validate: (value: number) => Number.isInteger(value) && value >= lowest && value < limit };
}

function isBase64(text: string): boolean {
  const padding = text.endsWith('==') ? 2 : Number(text.endsWith('='));
  return text.length % 4 === 0 && !/[^A-Za-z0-9+/]/.test(text.slice(0, text.length - padding));
}

/** The values of `format` that an argument schema may use. */
export const ARGUMENT_FORMATS: Record<string, Format> = {
  ...Object.fromEntries(Object.entries(fullFormats).map(([name, format]) => [name, bounded(name, format)])),
  // The stock `url` takes minutes on a crafted value, and the stock `byte` passes any text with one valid line.
  url: (text: string) => /^(https?|ftp):\/\/[^/]/i.test(text) && !/[\s\p{Cc}\\]/u.test(text) && URL.canParse(text),
  byte: isBase64,
  base64: isBase64,
  jwt: bounded('uri', /^[\w-]+\.[\w-]+\.[\w-]*$/),
  // What servers written in Rust and Python emit.
  int: wholeNumber(-(2 ** 63), 2 ** 63),
  uint: wholeNumber(0, 2 ** 64),
  ...Object.fromEntries([8, 16].map((bits) => [`int${bits}`, wholeNumber(-(2 ** (bits - 1)), 2 ** (bits - 1))])),
  ...Object.fromEntries([8, 16, 32, 64].map((bits) => [`uint${bits}`, wholeNumber(0, 2 ** bits)])),
  path: true,
  'file-path': true,
  'directory-path': true,
};

/** Labels that zod puts beside a `pattern` which does the checking. */
export const PATTERN_LABELS: ReadonlySet<string> = new Set(
  `base64url cidrv4 cidrv6 cuid cuid2 duration e164 emoji ends_with guid includes ksuid lowercase mac nanoid
   starts_with time ulid uppercase xid`.split(/\s+/),
);
