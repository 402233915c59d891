import { type Database, open, type RootDatabase } from 'lmdb';
import { checkFormatVersion, FORMAT_VERSION } from '../format-version.js';
import type { LocalTable } from './local-store.js';
import { idOf, NEVER, type Row } from './table.js';

const ID_BYTES = 6;

export class LmdbTable implements LocalTable {
  readonly #root: RootDatabase;
  readonly #meta: Database<number, string>;
  readonly #rows: Database<Row, string>;
  readonly #items: Database<string, Buffer>;
  /** Has an entry at or before each row's expiry. Extending an expiry, as every charge does, leaves it alone. */
  readonly #expiries: Database<string, [number, string]>;
  /** Ids whose items await the sweep, so that dropping a large map or window costs a request nothing. */
  readonly #dropped: Database<string, number>;

  static async open(directory: string): Promise<LmdbTable> {
    const root = open({
      path: directory,
      // Otherwise lmdb takes a directory with a dot in its name for a file.
      noSubdir: false,
      // On a full disk, the batch of an event-loop turn rejects a promise that nobody can catch.
      eventTurnBatching: false,
      // A commit includes its flush to disk. An overlapped flush also makes close() hang after a failed commit.
      overlappingSync: false,
    });
    try {
      const meta = root.openDB<number, string>('meta', { encoding: 'json' });
      const found = meta.get('format');
      if (found === undefined) await meta.put('format', FORMAT_VERSION);
      else checkFormatVersion(String(found), directory);
      return new LmdbTable(root, meta);
    } catch (error) {
      await root.close();
      throw error;
    }
  }

  private constructor(root: RootDatabase, meta: Database<number, string>) {
    this.#root = root;
    this.#meta = meta;
    this.#rows = root.openDB('rows', { encoding: 'json' });
    this.#items = root.openDB('items', { encoding: 'string', keyEncoding: 'binary' });
    this.#expiries = root.openDB('expiries', { encoding: 'string' });
    this.#dropped = root.openDB('dropped', { encoding: 'string' });
  }

  get(name: string): Row | undefined {
    return this.#rows.get(name);
  }

  put(name: string, row: Row): void {
    const replaced = this.#rows.get(name);
    if (idOf(replaced) !== idOf(row)) this.#dropItems(replaced);
    if (row.expiresAt < (replaced?.expiresAt ?? NEVER)) this.#expiries.putSync([row.expiresAt, name], '');
    this.#rows.putSync(name, row);
  }

  delete(name: string): void {
    this.#dropItems(this.#rows.get(name));
    this.#rows.removeSync(name);
  }

  newId(): number {
    const id = (this.#meta.get('last_id') ?? 0) + 1;
    this.#meta.putSync('last_id', id);
    return id;
  }

  getItem(id: number, item: string): string | undefined {
    return this.#items.get(itemKey(id, item));
  }

  putItem(id: number, item: string, value: string): void {
    this.#items.putSync(itemKey(id, item), value);
  }

  deleteItem(id: number, item: string): void {
    this.#items.removeSync(itemKey(id, item));
  }

  items(id: number): Iterable<[string, string]> {
    return this.#items.getRange(itemRange(id)).map(({ key, value }) => [key.toString('utf8', ID_BYTES), value]);
  }

  /** lmdb commits the waiting changes together. Each is a child transaction, which a throw undoes alone. */
  async commit<T>(change: () => T): Promise<T> {
    try {
      return await this.#root.childTransaction(change);
    } catch (error) {
      // The cause of a failed commit comes in a second rejected promise, which would end the process if left alone.
      if (error instanceof Error && 'commitError' in error) await error.commitError;
      throw error;
    }
  }

  /** Removes up to `limit` expired rows and `limit` dropped items. Resolves to whether more may be waiting. */
  async sweep(now: number, limit: number): Promise<boolean> {
    const [due] = this.#expiries.getKeys({ end: [now + 1], limit: 1 });
    const [dropped] = this.#dropped.getKeys({ limit: 1 });
    if (due === undefined && dropped === undefined) return false;
    return this.commit(() => Math.max(this.#sweepRows(now, limit), this.#sweepItems(limit)) >= limit);
  }

  close(): Promise<void> {
    return this.#root.close();
  }

  #dropItems(row: Row | undefined): void {
    const id = idOf(row);
    if (id !== undefined) this.#dropped.putSync(id, '');
  }

  #sweepRows(now: number, limit: number): number {
    const due = [...this.#expiries.getKeys({ end: [now + 1], limit })];
    for (const entry of due) {
      const [, name] = entry;
      const expiresAt = this.#rows.get(name)?.expiresAt ?? NEVER;
      this.#expiries.removeSync(entry);
      if (expiresAt <= now) this.delete(name);
      else if (expiresAt !== NEVER) this.#expiries.putSync([expiresAt, name], '');
    }
    return due.length;
  }

  #sweepItems(limit: number): number {
    let removed = 0;
    for (const id of [...this.#dropped.getKeys({ limit })]) {
      const keys = [...this.#items.getKeys({ ...itemRange(id), limit: limit - removed })];
      for (const key of keys) this.#items.removeSync(key);
      removed += keys.length;
      if (removed >= limit) break;
      this.#dropped.removeSync(id);
      if (++removed >= limit) break;
    }
    return removed;
  }
}

/** Bytes, since lmdb's own key encoding uses NUL as a separator and a field name may hold one. */
function itemKey(id: number, item: string): Buffer {
  const key = Buffer.allocUnsafe(ID_BYTES + Buffer.byteLength(item));
  key.writeUIntBE(id, 0, ID_BYTES);
  key.write(item, ID_BYTES);
  return key;
}

function itemRange(id: number): { start: Buffer; end: Buffer } {
  return { start: itemKey(id, ''), end: itemKey(id + 1, '') };
}
