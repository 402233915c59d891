import type { LocalTable } from './local-store.js';
import { idOf, type Row } from './table.js';

/** Rows looked at for each row put. Above one, so that sweeping outruns any rate of writing. */
const SWEEP_PER_PUT = 3;

/** Sweeps as it is written to, not on a timer, because its clock may run far faster than the real one. */
export class MemoryTable implements LocalTable {
  readonly #rows = new Map<string, Row>();
  readonly #items = new Map<number, Map<string, string>>();
  readonly #clock: () => number;
  #cursor = this.#rows.entries();
  #sweepsOwed = 0;
  #lastId = 0;

  constructor(clock: () => number) {
    this.#clock = clock;
  }

  /** Rows and item lists held, expired or not. */
  get size(): number {
    return this.#rows.size + this.#items.size;
  }

  get(name: string): Row | undefined {
    return this.#rows.get(name);
  }

  put(name: string, row: Row): void {
    const replaced = idOf(this.#rows.get(name));
    if (replaced !== undefined && replaced !== idOf(row)) this.#items.delete(replaced);
    this.#rows.set(name, row);
    this.#sweepsOwed += SWEEP_PER_PUT;
  }

  delete(name: string): void {
    const id = idOf(this.#rows.get(name));
    if (id !== undefined) this.#items.delete(id);
    this.#rows.delete(name);
  }

  newId(): number {
    return ++this.#lastId;
  }

  getItem(id: number, item: string): string | undefined {
    return this.#items.get(id)?.get(item);
  }

  putItem(id: number, item: string, value: string): void {
    this.#items.set(id, (this.#items.get(id) ?? new Map()).set(item, value));
  }

  deleteItem(id: number, item: string): void {
    this.#items.get(id)?.delete(item);
  }

  items(id: number): Iterable<[string, string]> {
    return this.#items.get(id) ?? [];
  }

  commit<T>(change: () => T): T {
    const result = change();
    this.#sweep(this.#clock());
    return result;
  }

  close(): void {
    this.#rows.clear();
    this.#items.clear();
  }

  #sweep(now: number): void {
    for (; this.#sweepsOwed > 0; this.#sweepsOwed--) {
      const next = this.#cursor.next();
      if (next.done) this.#cursor = this.#rows.entries();
      else if (next.value[1].expiresAt <= now) this.delete(next.value[0]);
    }
  }
}
