import { hash, randomUUID } from 'node:crypto';
import type { AuditEntry } from './event.js';

/** The last event of a chain: all that is needed to add the next. */
export interface ChainHead {
  seq: number;
  hash: string;
}

export interface ChainLink extends ChainHead {
  prev: string;
}

export const EMPTY_CHAIN: ChainHead = { seq: 0, hash: '0'.repeat(64) };

// A second `seq` or `hash` in a line would be read differently by different parsers.
const RESERVED_FIELDS = ['v', 'id', 'seq', 'time', 'instance', 'prev', 'hash'];
const NOT_PLAIN_ASCII = /[^ -~]/;
// What JSON leaves raw, yet ends a line for some readers, steers a terminal, or hides and reorders text.
const UNSAFE_CHARACTER = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

const LINE_START = /^\{"v":1,"id":"[0-9a-f-]{36}","seq":([1-9]\d{0,15}),/;
const LINE_START_BYTES = 80;
const LINE_END = /^,"prev":"([0-9a-f]{64})","hash":"([0-9a-f]{64})"\}$/;
const HASH_FIELD_BYTES = ',"hash":""}'.length + 64;
const LINE_END_BYTES = ',"prev":""'.length + 64 + HASH_FIELD_BYTES;

function escapeCodeUnits(character: string): string {
  return character
    .split('')
    .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
    .join('');
}

/** JSON that stays one line for every reader and is safe to print. */
export function printableJson(value: object | string): string {
  const json = JSON.stringify(value);
  return NOT_PLAIN_ASCII.test(json) ? json.replace(UNSAFE_CHARACTER, escapeCodeUnits) : json;
}

/** The entry's fields as they stand in a line, without the braces. Throws when it cannot be an event. */
export function serialiseEntry(entry: AuditEntry): string {
  if (!Object.hasOwn(entry, 'type') || typeof entry.type !== 'string') {
    throw new TypeError('An audit entry needs a "type".');
  }
  if (typeof entry.toJSON === 'function') throw new TypeError('An audit entry must be plain data, without toJSON.');
  for (const field of RESERVED_FIELDS) {
    if (entry[field] !== undefined) throw new TypeError(`The audit log sets "${field}" itself: rename that field.`);
  }
  return printableJson(entry).slice(1, -1);
}

/** Turns serialised entries into the lines that follow `after`. */
export function chainLines(
  after: ChainHead,
  instance: string,
  entries: string[],
): { lines: string[]; head: ChainHead } {
  const stamp = `"time":"${new Date().toISOString()}","instance":${printableJson(instance)}`;
  const head = { seq: after.seq, hash: after.hash };
  const lines = entries.map((fields) => {
    const hashed = `{"v":1,"id":"${randomUUID()}","seq":${++head.seq},${stamp},${fields},"prev":"${head.hash}"`;
    head.hash = hash('sha256', hashed);
    return `${hashed},"hash":"${head.hash}"}\n`;
  });
  return { lines, head };
}

/** Checks one line (without its line feed) against its own hash. */
export function readLink(line: Buffer): ChainLink | { problem: string } {
  const [, seq] = LINE_START.exec(line.toString('latin1', 0, LINE_START_BYTES)) ?? [];
  const [, prev, stated] = LINE_END.exec(line.toString('latin1', Math.max(0, line.length - LINE_END_BYTES))) ?? [];
  if (!seq || !prev || !stated) return { problem: 'the line is not an audit event of format 1' };
  if (hash('sha256', line.subarray(0, -HASH_FIELD_BYTES)) !== stated) {
    return { problem: 'the line does not match its hash: it was edited' };
  }
  return { seq: Number(seq), prev, hash: stated };
}
