import { randomBytes } from 'node:crypto';
import type { Log } from '../../formats/log.js';
import type { Partition, Read, Snapshot, Store } from '../store.js';
import { validateReads, validateTransaction } from '../validate.js';
import { Batcher } from './batcher.js';
import { checkCompatibility } from './compatibility.js';
import { Connection } from './connection.js';
import { decodeOutcome, decodeReads, encodeReads, encodeTransaction } from './encoding.js';
import { READ_SCRIPT, runScript, TRANSACT_SCRIPT } from './scripts.js';
import { Subscriptions } from './subscriptions.js';

export interface RedisStoreOptions {
  url: string;
  /** Starts every key and channel. */
  prefix?: string;
  timeoutMs?: number;
  log: Log;
}

/** Resolves also when Redis is down: operations then reject until it is back. */
export async function openRedisStore(options: RedisStoreOptions): Promise<Store> {
  const { url, prefix = 'toolgate', timeoutMs = 1000, log } = options;
  // A brace would take the hash tag away from the partition.
  if (!/^[\w:.-]+$/.test(prefix)) throw new Error('The Redis prefix must be made of A-Z a-z 0-9 _ : . -');

  const commands = new Connection('commands', { url, timeoutMs, log }, (redis) => checkCompatibility(redis, prefix));
  const subscriptions = new Subscriptions({ url, timeoutMs, log });
  // Unlike keys, channels are common to all of a server's databases.
  const channelName = (channel: string) => `${prefix}:${commands.database}:${channel}`;

  // Window ids come from here, not from Redis, whose clock can step back and whose counters can be lost.
  const instance = randomBytes(9).toString('base64url');
  let batches = 0;
  const transactions = new Batcher(prefix, (keys, requests) =>
    commands.use((redis) => runScript(redis, TRANSACT_SCRIPT, keys, [requests, instance + (batches++).toString(36)])),
  );
  const snapshots = new Batcher(prefix, (keys, requests) =>
    commands.use((redis) => runScript(redis, READ_SCRIPT, keys, [requests])),
  );

  const store: Store = {
    shared: true,
    get generation() {
      return commands.generation;
    },
    async read<const Reads extends readonly Read[]>(partition: Partition, reads: Reads) {
      validateReads(partition, reads);
      const { now, answer } = await snapshots.add((keyIndex) => encodeReads(partition, reads, keyIndex));
      return { now, values: decodeReads(reads, answer) as Snapshot<Reads>['values'] };
    },
    async transact(transaction) {
      validateTransaction(transaction);
      const { now, answer } = await transactions.add((keyIndex) => encodeTransaction(transaction, keyIndex));
      return decodeOutcome(answer, now);
    },
    async publish(channel, message) {
      await commands.use((redis) => redis.publish(channelName(channel), message));
    },
    subscribe: (channel, listener) => subscriptions.add(channelName(channel), listener),
    async close() {
      transactions.flush();
      snapshots.flush();
      await Promise.all([commands.close(), subscriptions.connection.close()]);
    },
  };

  try {
    await Promise.all([commands.opened, subscriptions.connection.opened]);
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}
