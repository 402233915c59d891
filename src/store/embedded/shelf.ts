// Finds short-lived values where they lie in the journal. They take no heap, no mapped pages and no sweeping.

import { randomInt } from 'node:crypto';
import { readEdit } from './edits.js';
import type { Journal } from './journal.js';

/** Many small hash tables, so that rebuilding one holds up no request. */
const SHARDS = 256;
/** A slot is a key's hash, its journal position (0 when free) and its expiry (0 when removed). */
const SLOT = 3;
const MIN_SLOTS = 16;
const MAX_LOAD = 0.8;

interface Shard {
  slots: Float64Array;
  used: number;
}

export class Shelf {
  readonly #journal: Journal;
  readonly #clock: () => number;
  readonly #seed = randomInt(2 ** 31);
  readonly #shards: Shard[] = [];
  /** The text that the last successful search read. */
  #found: string | undefined;

  constructor(journal: Journal, clock: () => number) {
    this.#journal = journal;
    this.#clock = clock;
  }

  get(key: string): string | undefined {
    const hash = this.#hash(key);
    return this.#find(this.#shard(hash), hash, key) < 0 ? undefined : this.#found;
  }

  set(key: string, position: number, expiresAt: number): void {
    const hash = this.#hash(key);
    const shard = this.#shard(hash);
    this.#remove(shard, hash, key);
    if (shard.used * SLOT >= shard.slots.length * MAX_LOAD) rebuild(shard, this.#clock());
    insert(shard, hash, position, expiresAt);
    this.#journal.keep(position, expiresAt);
  }

  delete(key: string): void {
    const hash = this.#hash(key);
    this.#remove(this.#shard(hash), hash, key);
  }

  #remove(shard: Shard, hash: number, key: string): void {
    const at = this.#find(shard, hash, key);
    if (at >= 0) shard.slots[at + 2] = 0;
  }

  #find({ slots }: Shard, hash: number, key: string): number {
    for (let at = home(slots, hash); slots[at + 1]; at = (at + SLOT) % slots.length) {
      if (slots[at] !== hash || !slots[at + 2]) continue;
      const edit = readEdit(this.#journal, slots[at + 1] ?? 0);
      if (edit?.key !== key) continue;
      this.#found = edit.text ?? undefined;
      return at;
    }
    return -1;
  }

  #shard(hash: number): Shard {
    const shard = this.#shards[hash % SHARDS] ?? { slots: new Float64Array(MIN_SLOTS * SLOT), used: 0 };
    this.#shards[hash % SHARDS] = shard;
    return shard;
  }

  #hash(key: string): number {
    let hash = this.#seed;
    for (let i = 0; i < key.length; i++) {
      hash = Math.imul(hash ^ key.charCodeAt(i), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    return hash >>> 1;
  }
}

function home(slots: Float64Array, hash: number): number {
  return (Math.floor(hash / SHARDS) % (slots.length / SLOT)) * SLOT;
}

function insert(shard: Shard, hash: number, position: number, expiresAt: number): void {
  const { slots } = shard;
  let at = home(slots, hash);
  while (slots[at + 1]) at = (at + SLOT) % slots.length;
  slots[at] = hash;
  slots[at + 1] = position;
  slots[at + 2] = expiresAt;
  shard.used++;
}

/** Leaves the shard half full, without what has expired. */
function rebuild(shard: Shard, now: number): void {
  const old = shard.slots;
  const live: number[] = [];
  for (let at = 0; at < old.length; at += SLOT) if ((old[at + 2] ?? 0) > now) live.push(at);
  shard.slots = new Float64Array(Math.max(MIN_SLOTS, 2 * live.length) * SLOT);
  shard.used = 0;
  for (const at of live) insert(shard, old[at] ?? 0, old[at + 1] ?? 0, old[at + 2] ?? 0);
}
