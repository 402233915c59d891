// Rows, items and their expiry, laid out as keys of a journaled map.

import { ITEM, JournaledMap, ROW } from './journaled-map.js';
import type { LocalTable } from './local-store.js';
import { idOf, NEVER, type Row } from './table.js';

/** Has a key at or before each row's expiry. Extending an expiry, as every charge does, leaves it alone. */
const EXPIRY = 'e';
/** Ids whose items await the sweep, so that dropping a large map or window costs a request nothing. */
const DROPPED = 'd';
const LAST_ID = 'last_id';
const TIME_DIGITS = 11;
/** The longest life of a value that stays in the journal, whose files are kept for as long. */
const SHELF_LIFE_MS = 15 * 60_000;
const SHELVED = 's';
const MOST_CACHED = 16_384;
/** A full cache starts afresh only after turning so many rows away. Refilling it all the time would cost more than it saves. */
const MOST_TURNED_AWAY = 16 * MOST_CACHED;

export class LmdbTable implements LocalTable {
  flushAlways = false;
  readonly #map: JournaledMap;
  readonly #clock: () => number;
  /** Maps and windows in use, and rows that do not exist: most calls check a few, such as their session's taint. */
  readonly #cache = new Map<string, Row | null>();
  #turnedAway = 0;

  static async open(directory: string, clock: () => number = Date.now): Promise<LmdbTable> {
    return new LmdbTable(await JournaledMap.open(directory, clock), clock);
  }

  private constructor(map: JournaledMap, clock: () => number) {
    this.#map = map;
    this.#clock = clock;
    map.onUndo = () => this.#cache.clear();
  }

  get(name: string): Row | undefined {
    const cached = this.#cache.get(name);
    if (cached !== undefined) return cached ?? undefined;
    const row = parseRow(this.#map.get(ROW + name));
    this.#remember(name, row ?? null);
    return row;
  }

  put(name: string, row: Row): void {
    const key = ROW + name;
    const cached = this.#cache.get(name);
    const old = cached === undefined ? this.#map.get(key) : undefined;
    const replaced = cached ?? (old?.[0] === SHELVED ? undefined : parseRow(old));
    this.#remember(name, row);
    if (!replaced && row.kind === 'value' && row.expiresAt <= this.#clock() + SHELF_LIFE_MS) {
      this.#map.set(key, `${SHELVED} ${row.expiresAt} ${row.value}`, row.expiresAt);
      return;
    }
    if (row.expiresAt === NEVER || replaced?.expiresAt === NEVER) this.#map.flushBeforeAnswer();
    if (idOf(replaced) !== idOf(row)) this.#dropItems(replaced);
    if (row.expiresAt < (replaced?.expiresAt ?? NEVER)) this.#map.set(expiryKey(row.expiresAt, name), '');
    this.#map.set(key, formatRow(row));
  }

  delete(name: string): void {
    const row = this.get(name);
    if (!row) return;
    if (row.expiresAt === NEVER) this.#map.flushBeforeAnswer();
    this.#dropItems(row);
    this.#map.set(ROW + name, null);
    this.#cache.delete(name);
  }

  newId(): number {
    // Not below the clock's count, so that the ids in receipts that a power cut orphaned are not given again.
    const id = Math.max(Number(this.#map.get(LAST_ID) ?? 0) + 1, Math.floor(this.#clock()) * 1000);
    this.#map.set(LAST_ID, String(id));
    return id;
  }

  getItem(id: number, item: string): string | undefined {
    return this.#map.get(`${ITEM}${id}:${item}`);
  }

  putItem(id: number, item: string, value: string): void {
    this.#map.set(`${ITEM}${id}:${item}`, value);
  }

  deleteItem(id: number, item: string): void {
    this.#map.set(`${ITEM}${id}:${item}`, null);
  }

  items(id: number): Iterable<[string, string]> {
    return this.#map.group(`${ITEM}${id}:`);
  }

  commit<T>(change: () => T): Promise<T> {
    if (!this.flushAlways) return this.#map.commit(change);
    return this.#map.commit(() => {
      this.#map.flushBeforeAnswer();
      return change();
    });
  }

  /** Checkpoints, then removes expired rows and dropped items, `slice` keys a turn and `slices` turns at most. */
  async maintain(slice: number, slices: number): Promise<void> {
    await this.#map.checkpoint();
    // Listed now, when all that precedes each mark is in lmdb as well.
    const dropped = this.#map.checkpointedKeys(DROPPED, EXPIRY, (slice * slices) / 4);
    const steps = this.#sweep(dropped, slice);
    const runSlice = () => {
      for (let i = 0; i < slice; i++) if (steps.next().done) return false;
      return true;
    };
    for (let turn = 0; turn < slices; turn++) if (!(await this.commit(runSlice))) break;
  }

  close(): Promise<void> {
    return this.#map.close();
  }

  /** A value is left out, since it can be large and is mostly read once. */
  #remember(name: string, row: Row | null): void {
    if (row?.kind === 'value') this.#cache.delete(name);
    else if (this.#cache.size < MOST_CACHED || this.#cache.has(name)) this.#cache.set(name, row);
    else if (++this.#turnedAway % MOST_TURNED_AWAY === 0) this.#cache.clear();
  }

  #dropItems(row: Row | undefined): void {
    const id = idOf(row);
    if (id !== undefined) this.#map.set(DROPPED + id, '');
  }

  /** Yields after each key. */
  *#sweep(dropped: string[], page: number): Generator<void> {
    for (const mark of dropped) {
      const group = ITEM + mark.slice(DROPPED.length);
      for (const key of this.#keys(`${group}:`, `${group};`, page)) yield this.#map.set(key, null);
      yield this.#map.set(mark, null);
    }
    const now = this.#clock();
    for (const key of this.#keys(expiryKey(0, ''), expiryKey(now + 1, ''), page)) {
      const name = key.slice(EXPIRY.length + TIME_DIGITS);
      const expiresAt = this.get(name)?.expiresAt ?? NEVER;
      this.#map.set(key, null);
      if (expiresAt <= now) this.delete(name);
      else if (expiresAt !== NEVER) this.#map.set(expiryKey(expiresAt, name), '');
      yield;
    }
  }

  /** In pages, so that no lmdb cursor stays open from one turn to the next. */
  *#keys(start: string, end: string, page: number): Generator<string> {
    for (let from = start; ; ) {
      const keys = this.#map.checkpointedKeys(from, end, page + 1);
      yield* keys.slice(0, page);
      if (keys[page] === undefined) return;
      from = keys[page];
    }
  }
}

function expiryKey(time: number, name: string): string {
  return EXPIRY + Math.floor(time).toString(36).padStart(TIME_DIGITS, '0') + name;
}

function formatRow(row: Row): string {
  if (row.kind === 'value') return `v ${row.expiresAt} ${row.value}`;
  if (row.kind === 'map') return `m ${row.expiresAt} ${row.id} ${row.size}`;
  return `w ${row.expiresAt} ${row.id} ${row.head} ${row.tail} ${row.headLeavesAt} ${row.total}`;
}

function parseRow(text: string | undefined): Row | undefined {
  if (text === undefined) return undefined;
  let at = 2;
  const next = () => {
    let number = 0;
    for (let code = text.charCodeAt(at++); code >= 48; code = text.charCodeAt(at++)) number = number * 10 + (code - 48);
    return number;
  };
  const expiresAt = next();
  if (text[0] === 'm') return { kind: 'map', expiresAt, id: next(), size: next() };
  if (text[0] !== 'w') return { kind: 'value', expiresAt, value: text.slice(at) };
  return {
    kind: 'window',
    expiresAt,
    id: next(),
    head: next(),
    tail: next(),
    headLeavesAt: next(),
    total: text.slice(at),
  };
}
