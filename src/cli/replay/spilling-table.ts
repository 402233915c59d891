// A table that holds a bounded number of rows in memory, and the rest in a temporary file. Sessions are kept for
// months and call ids for a day, so a long log's state would not fit otherwise.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open, type RootDatabase } from 'lmdb';
import { MemoryTable } from '../../store/embedded/memory-table.js';
import { idOf, type Row } from '../../store/embedded/table.js';

const MOST_ROWS = 20_000;

export class SpillingTable extends MemoryTable {
  /** The names for which memory has the last word, and whether the file has an older one. */
  readonly #held = new Map<string, boolean>();
  #file: { folder: string; rows: RootDatabase<string, string> } | undefined;

  constructor(
    private readonly now: () => number,
    private readonly mostRows = MOST_ROWS,
  ) {
    super(now);
  }

  override get(name: string): Row | undefined {
    this.#load(name);
    return super.get(name);
  }

  override put(name: string, row: Row): void {
    if (!this.#load(name)) this.#held.set(name, false);
    super.put(name, row);
  }

  override delete(name: string): void {
    this.#load(name);
    super.delete(name);
  }

  override commit<T>(change: () => T): T {
    const result = super.commit(change);
    if (this.#held.size > this.mostRows) this.#spill();
    return result;
  }

  override async close(): Promise<void> {
    super.close();
    if (this.#file === undefined) return;
    await this.#file.rows.close();
    rmSync(this.#file.folder, { recursive: true, force: true });
  }

  /** False when the name is in neither place. */
  #load(name: string): boolean {
    if (this.#held.has(name)) return true;
    const text = this.#file?.rows.get(name);
    if (text === undefined) return false;
    const [row, items] = JSON.parse(text) as [Row, [string, string][]];
    this.#held.set(name, true);
    super.put(name, row);
    for (const [item, value] of items) this.putItem(idOf(row) as number, item, value);
    return true;
  }

  #spill(): void {
    this.#file ??= openFile();
    const { rows } = this.#file;
    rows.transactionSync(() => {
      for (const [name, filed] of this.#held) {
        const row = super.get(name);
        const id = idOf(row);
        if (row && row.expiresAt > this.now()) {
          rows.putSync(name, JSON.stringify([row, id === undefined ? [] : [...this.items(id)]]));
        } else if (filed) rows.removeSync(name);
        super.delete(name);
      }
    });
    this.#held.clear();
  }
}

function openFile(): { folder: string; rows: RootDatabase<string, string> } {
  const folder = mkdtempSync(join(tmpdir(), 'toolgate-replay-'));
  const rows = open<string, string>({ path: join(folder, 'state.mdb'), encoding: 'string', noSync: true });
  // Where an open file can be removed, an interrupted replay then leaves nothing behind.
  if (process.platform !== 'win32') rmSync(folder, { recursive: true });
  return { folder, rows };
}
