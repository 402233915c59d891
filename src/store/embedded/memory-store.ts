import type { Store } from '../store.js';
import { createLocalStore } from './local-store.js';
import { MemoryTable } from './memory-table.js';

/** A store that keeps nothing on disk, for policy tests and replay. `clock` gives epoch milliseconds. */
export function createMemoryStore(clock: () => number = Date.now): Store {
  return createLocalStore(new MemoryTable(clock), clock);
}
