import { randomBytes } from 'node:crypto';
import type { Log } from '../../base/log.js';
import { CONTROL } from '../keys.js';
import type { Partition, Read, Snapshot, Store, Transaction, TransactionResult } from '../store.js';
import { unavailable } from '../unavailable.js';
import { validateReads, validateTransaction } from '../validate.js';
import { transactAcrossSlots } from './across-slots.js';
import { Batcher } from './batcher.js';
import { checkCompatibility, isSharded } from './compatibility.js';
import { DiscoveredTopology } from './discovered-topology.js';
import { askCluster, askSentinels } from './discovery.js';
import { anyCommitted, decodeOutcome, decodeReads, encodeReads, encodeTransaction, type KeyIndex } from './encoding.js';
import { errorReplyLogger } from './error-replies.js';
import { fitOneScript, oneByOne } from './in-order.js';
import type { PrimaryOptions, ScriptCall } from './primary.js';
import { CONTROL_SCRIPT, READ_SCRIPT, type Script, TRANSACT_SCRIPT } from './scripts.js';
import { readMemory, serverChecker } from './server-state.js';
import type { RedisSettings } from './settings.js';
import { slotOf } from './slots.js';
import { Subscriptions } from './subscriptions.js';
import { readTarget, type Target } from './target.js';
import { standalone, type Topology } from './topology.js';

export interface RedisStoreOptions extends RedisSettings {
  url: string;
  timeoutMs?: number;
  log: Log;
}

/** Resolves also when Redis is down: operations then reject until it is back. */
export async function openRedisStore(options: RedisStoreOptions): Promise<Store> {
  const { prefix = 'toolgate', timeoutMs = 1000, cluster, log } = options;
  // A brace would take the hash tag away from the partition.
  if (!/^[\w:.-]+$/.test(prefix)) throw new Error('The Redis prefix must be made of A-Z a-z 0-9 _ : . -');
  const { seeds, access, wait } = readTarget(options);

  let generation = 0;
  let sharded = cluster === true;
  const checkServer = serverChecker(options, log);
  const prepare: PrimaryOptions['prepare'] = async (redis) => {
    await checkServer(redis);
    await checkCompatibility(redis, prefix);
    sharded ||= !options.sentinel?.name && (await isSharded(redis, prefix));
    generation++;
  };
  const subscriptions = new Subscriptions({ access, timeoutMs, log });
  const topology = connect(options, seeds, { access, timeoutMs, log, wait, prepare }, subscriptions);
  // Unlike keys, channels are common to all of a server's databases.
  const channelName = (channel: string) => `${prefix}:${access.db}:${channel}`;
  const slot = (partition: Partition): number => (sharded ? slotOf(partition) : 0);
  const report = errorReplyLogger(log);

  // Window ids come from here, not from Redis, whose clock can step back and whose counters can be lost.
  const instance = randomBytes(9).toString('base64url');
  let batches = 0;
  const transactionBatcher = (script: Script, changed?: ScriptCall['changed']) =>
    new Batcher(
      prefix,
      (slot, keys, requests) => {
        const args = [requests, instance + (batches++).toString(36)];
        return topology.run(slot, { script, keys, args, changed });
      },
      report,
    );
  const changes = transactionBatcher(TRANSACT_SCRIPT, anyCommitted);
  // An operator must be able to stop the caller that has filled Redis.
  const controls = transactionBatcher(CONTROL_SCRIPT, anyCommitted);
  // What changes nothing need not wait for replicas.
  const trials = wait ? transactionBatcher(TRANSACT_SCRIPT) : changes;
  const snapshots = new Batcher(
    prefix,
    (slot, keys, requests) => topology.run(slot, { script: READ_SCRIPT, keys, args: [requests] }),
    report,
  );

  function transactInSlot(transaction: Transaction): Promise<TransactionResult> {
    const { partition, dryRun, charges, writes } = transaction;
    const writer = partition === CONTROL ? controls : changes;
    const batcher = dryRun || !(charges?.length || writes?.length) ? trials : writer;
    return batcher.add(slot(partition), partition, (index) => encodeTransaction(transaction, index), decodeOutcome);
  }

  // A transaction can take several round trips, which closing must not cut short.
  let running = 0;
  let whenIdle: (() => void) | undefined;
  let closing: Promise<void> | undefined;
  async function close(): Promise<void> {
    snapshots.flush();
    if (running > 0) {
      await new Promise<void>((resolve) => {
        whenIdle = resolve;
      });
    }
    await Promise.all([topology.close(), subscriptions.close()]);
  }

  async function unlessClosed(work: () => Promise<TransactionResult>): Promise<TransactionResult> {
    if (closing) throw unavailable('it is closed');
    running++;
    try {
      return await work();
    } finally {
      if (--running === 0) whenIdle?.();
    }
  }

  const store: Store = {
    shared: true,
    get generation() {
      return generation;
    },
    async read<const Reads extends readonly Read[]>(partition: Partition, reads: Reads) {
      validateReads(partition, reads);
      return await snapshots.add(
        slot(partition),
        partition,
        (index) => encodeReads(partition, reads, index),
        (answer, now) => ({ now, values: decodeReads(reads, answer) as Snapshot<Reads>['values'] }),
      );
    },
    transact: (transaction) =>
      unlessClosed(() => {
        validateTransaction(transaction);
        return sharded ? transactAcrossSlots(transaction, transactInSlot) : transactInSlot(transaction);
      }),
    transactInOrder(transactions) {
      transactions.forEach(validateTransaction);
      if (!fitOneScript(transactions, sharded)) return oneByOne(transactions, store.transact);
      return transactions.map((transaction, index) =>
        unlessClosed(() => {
          const { partition } = transaction;
          const encode = (keyIndex: KeyIndex): unknown[] => encodeTransaction(transaction, keyIndex, index > 0);
          return changes.add(slot(partition), partition, encode, decodeOutcome, index < transactions.length - 1);
        }),
      );
    },
    async publish(channel, message) {
      try {
        await topology.publisher().send((redis) => redis.publish(channelName(channel), message));
      } catch (error) {
        report(error);
        throw unavailable(error);
      }
    },
    async space() {
      const readings = await Promise.all(topology.primaries().map((primary) => primary.use(readMemory)));
      // A principal's data is all on one server, so the fullest one counts.
      return readings.flatMap((space) => space ?? []).sort((a, b) => b.used / b.total - a.used / a.total)[0];
    },
    subscribe: (channel, listener) => subscriptions.add(channelName(channel), listener),
    close() {
      closing ??= close();
      return closing;
    },
  };

  try {
    await topology.opened;
    return store;
  } catch (error) {
    await store.close();
    throw error;
  }
}

function connect(
  { cluster, sentinel }: RedisSettings,
  seeds: Target['seeds'],
  options: PrimaryOptions,
  subscriptions: Subscriptions,
): Topology {
  const { access } = options;
  if (cluster) {
    return new DiscoveredTopology({ seeds, access, discover: askCluster, askPrimaries: true }, options, subscriptions);
  }
  if (!sentinel?.name) return standalone(seeds[0], options, subscriptions);
  const login = { username: sentinel.username, password: sentinel.password, db: 0, tls: access.tls };
  const directory = { seeds, access: login, discover: askSentinels(sentinel.name), askPrimaries: false };
  return new DiscoveredTopology(directory, options, subscriptions);
}
