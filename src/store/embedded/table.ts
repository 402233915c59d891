// What the transaction code needs from lmdb or from memory: rows by name, and the items that belong to a row.

import type { Partition } from '../store.js';
import type { Kind } from '../validate.js';

/** A time that never comes and, unlike Infinity, survives JSON. */
export const NEVER = Number.MAX_SAFE_INTEGER;

export interface ValueRow {
  kind: 'value';
  expiresAt: number;
  value: string;
}

/** Its items are its fields. */
export interface MapRow {
  kind: 'map';
  expiresAt: number;
  id: number;
  size: number;
}

/** Its items are a queue of charges, numbered from `head` to below `tail`. */
export interface WindowRow {
  kind: 'window';
  expiresAt: number;
  id: number;
  head: number;
  tail: number;
  headLeavesAt: number;
  /** A bigint, in decimal. */
  total: string;
}

export type Row = ValueRow | MapRow | WindowRow;

export interface Table {
  /** May return an expired row that was not swept yet. */
  get(name: string): Readonly<Row> | undefined;
  /** Drops the items of the row that it replaces, unless that has the same id. */
  put(name: string, row: Row): void;
  /** Drops the row's items too. */
  delete(name: string): void;
  /** An id for a new map or window, never given before. */
  newId(): number;
  getItem(id: number, item: string): string | undefined;
  putItem(id: number, item: string, value: string): void;
  deleteItem(id: number, item: string): void;
  items(id: number): Iterable<[string, string]>;
}

export function rowName(partition: Partition, key: string): string {
  return `${partition}/${key}`;
}

export function idOf(row: Row | undefined): number | undefined {
  return row?.kind === 'value' ? undefined : row?.id;
}

export function liveRow<K extends Kind>(
  table: Table,
  name: string,
  kind: K,
  now: number,
): Readonly<Extract<Row, { kind: K }>> | undefined {
  const row = table.get(name);
  if (!row || row.expiresAt <= now) return undefined;
  if (row.kind !== kind) throw new TypeError(`${name} holds a ${row.kind}, not a ${kind}`);
  return row as Extract<Row, { kind: K }>;
}
