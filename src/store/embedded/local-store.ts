import type { Log } from '../../base/log.js';
import { Listeners } from '../listeners.js';
import type { Store, Transaction, TransactionResult } from '../store.js';
import { unavailable } from '../unavailable.js';
import { validateReads, validateTransaction } from '../validate.js';
import { runReads, runTransaction } from './operations.js';
import type { Table } from './table.js';

export interface LocalTable extends Table {
  /** Runs `change` alone, and gives its result once the changes are kept. */
  commit<T>(change: () => T): T | Promise<T>;
  close(): void | Promise<void>;
}

/** A store that one process has to itself. */
export function createLocalStore(table: LocalTable, clock: () => number, log?: Log): Store {
  const listeners = new Listeners(log);
  let closing: Promise<void> | undefined;

  async function whileOpen<T>(operation: () => T | Promise<T>): Promise<T> {
    if (closing) throw unavailable('it is closed');
    try {
      return await operation();
    } catch (error) {
      throw unavailable(error);
    }
  }

  return {
    shared: false,
    async read(partition, reads) {
      validateReads(partition, reads);
      return await whileOpen(() => runReads(table, partition, reads, clock()));
    },
    async transact(transaction) {
      validateTransaction(transaction);
      return await whileOpen(() => table.commit(() => runTransaction(table, transaction, clock())));
    },
    transactInOrder(transactions) {
      transactions.forEach(validateTransaction);
      let stopped = false;
      const run = (transaction: Transaction): TransactionResult => {
        if (stopped) return { status: 'conflict', now: clock(), check: -1 };
        // Stays set if this one throws.
        stopped = true;
        const result = runTransaction(table, transaction, clock());
        stopped = result.status === 'conflict';
        return result;
      };
      return transactions.map((transaction) => whileOpen(() => table.commit(() => run(transaction))));
    },
    publish: (channel, message) => whileOpen(() => listeners.tell(channel, message)),
    subscribe: (channel, listener) => whileOpen(() => listeners.add(channel, listener)),
    close() {
      closing ??= Promise.resolve(table.close());
      return closing;
    },
  };
}
