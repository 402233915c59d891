import { hash, randomUUID } from 'node:crypto';
import type { JsonObject } from '../../base/json/json.js';
import { isoTime } from '../../base/text/iso-time.js';
import type { AuditEntry } from '../event.js';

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
const RESERVED_FIELDS = ['v', 'id', 'seq', 'time', 'instance', 'seal', 'prev', 'hash'];
const NOT_PLAIN_ASCII = /[^ -~]/;
// What JSON leaves raw, yet ends a line for some readers, steers a terminal, or hides and reorders text.
const UNSAFE_CHARACTER = /[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu;

const LINE_START = /^\{"v":1,"id":"[0-9a-f-]{36}","seq":([1-9]\d{0,15}),/;
const LINE_TIME = /,"time":"([^"]+)"/;
const LINE_START_BYTES = 80;
const LINE_END = /^,"prev":"([0-9a-f]{64})","hash":"([0-9a-f]{64})"\}$/;
const HASH_FIELD_BYTES = ',"hash":""}'.length + 64;
export const LINE_END_BYTES = ',"prev":""'.length + 64 + HASH_FIELD_BYTES;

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
export function serialiseEntry(entry: AuditEntry & JsonObject): string {
  return serialiseWithSize(entry).fields;
}

export function serialiseWithSize(entry: AuditEntry & JsonObject): { fields: string; bytes: number } {
  if (!Object.hasOwn(entry, 'type') || typeof entry.type !== 'string') {
    throw new TypeError('An audit entry needs a "type".');
  }
  if (typeof entry.toJSON === 'function') throw new TypeError('An audit entry must be plain data, without toJSON.');
  for (const field of RESERVED_FIELDS) {
    if (entry[field] !== undefined) throw new TypeError(`The audit log sets "${field}" itself: rename that field.`);
  }
  const json = JSON.stringify(entry);
  // Nearly every event is plain ASCII, and counting its bytes would take half as long as serialising it.
  if (!NOT_PLAIN_ASCII.test(json)) return { fields: json.slice(1, -1), bytes: json.length - 2 };
  const fields = json.slice(1, -1).replace(UNSAFE_CHARACTER, escapeCodeUnits);
  return { fields, bytes: Buffer.byteLength(fields) };
}

/** The lines that follow a head, all stamped with one time. */
export class ChainDraft {
  readonly lines: string[] = [];
  readonly head: ChainHead;
  readonly #stamp: string;

  constructor(after: ChainHead, instance: string, now: number) {
    this.head = { seq: after.seq, hash: after.hash };
    this.#stamp = `"time":"${isoTime(now)}","instance":${printableJson(instance)}`;
  }

  /** Adds a serialised entry. `seal` makes a last field out of all that comes before it. */
  add(fields: string, seal?: (start: string, seq: number, prev: string) => string): void {
    const { head } = this;
    let start = `{"v":1,"id":"${randomUUID()}","seq":${++head.seq},${this.#stamp},${fields}`;
    if (seal) start += `,"seal":"${seal(start, head.seq, head.hash)}"`;
    const hashed = `${start},"prev":"${head.hash}"`;
    head.hash = hash('sha256', hashed);
    this.lines.push(`${hashed},"hash":"${head.hash}"}\n`);
  }
}

/** When a line says that it was written, in milliseconds. */
export function timeOf(line: Buffer): number | undefined {
  const time = Date.parse(LINE_TIME.exec(line.toString('latin1', 0, 2 * LINE_START_BYTES))?.[1] ?? '');
  return Number.isNaN(time) ? undefined : time;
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
