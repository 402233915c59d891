// Each principal's share of the audit log and of the store. It is kept in memory, so a request never waits for it.
import type { AuditLog } from '../../audit/audit-log.js';
import type { AuditEntry } from '../../audit/event.js';
import type { Principal } from '../../decision/principal.js';
import { partitionOf } from '../../store/keys.js';
import type { Partition, Store, Transaction, TransactionResult } from '../../store/store.js';
import { coarsely, Ledger } from './ledger.js';
import type { LimitedCallers } from './limited-callers.js';
import type { FairShareSettings } from './settings.js';
import { type Share, ShareExceededError } from './share-exceeded.js';
import { SpaceGauge } from './space-gauge.js';
import { KEY_BYTES, measureTransaction } from './stored-bytes.js';

const MIB = 2 ** 20;
/** What is kept longer is mostly the same few notes written again and again, which would add up without end. */
const LONGEST_COUNTED_MS = 86_400_000;
/** Of the store. Up to here a limited caller's taint is still kept for each session. */
const ROOM_FOR_TAINT = 0.85;

type MeteredLog = Pick<AuditLog, 'bytes' | 'capacity' | 'onAppend'>;

export class FairShare {
  /** The store, counting what is written to each principal's partition. */
  readonly store: Store;
  readonly #limited: LimitedCallers;
  readonly #logged: Ledger;
  readonly #stored: Ledger;
  readonly #logSpace: SpaceGauge;
  readonly #storeSpace: SpaceGauge;
  /** All that was ever appended. The log is a queue, so it holds the last `bytes` of these. */
  #appended = 0;

  constructor(store: Store, log: MeteredLog, limited: LimitedCallers, settings: FairShareSettings = {}) {
    this.#limited = limited;
    this.#logged = new Ledger(settings.logged_bytes_per_minute ?? 512 * MIB, () => this.#appended - log.bytes);
    this.#stored = new Ledger(settings.stored_bytes_per_minute ?? 1024 * MIB, () => performance.now());
    this.#logSpace = new SpaceGauge(async () => ({ used: log.bytes, total: await log.capacity() }));
    this.#storeSpace = new SpaceGauge(async () => store.space?.());
    log.onAppend = (entry, bytes) => this.#countLogged(entry, bytes, log.bytes);
    const counted = (transaction: Transaction, running: Promise<TransactionResult>): Promise<TransactionResult> =>
      running.then((outcome) => {
        if (outcome.status === 'committed' && !transaction.dryRun) this.#countTransaction(transaction);
        return outcome;
      });
    const metered: Pick<Store, 'transact' | 'transactInOrder'> = {
      transact: (transaction) => counted(transaction, store.transact(transaction)),
      transactInOrder: (all) =>
        store.transactInOrder(all).map((running, index) => counted(all[index] as Transaction, running)),
    };
    this.store = Object.assign(Object.create(store), metered);
  }

  async measure(): Promise<void> {
    await Promise.all([this.#logSpace.refresh(), this.#storeSpace.refresh()]);
  }

  /** The refusal, which is counted, for a caller that has had its share of the log or the store. */
  check(principal: Principal): ShareExceededError | undefined {
    const logged = this.#logged.retryAfterSeconds(partitionOf(principal), this.#logSpace.read());
    if (logged !== undefined) return this.refuse(principal, 'logged_bytes', logged);
    const stored = this.#storedRetry(principal);
    return stored === undefined ? undefined : this.refuse(principal, 'stored_bytes', stored);
  }

  refuse(principal: Principal, share: Share, retryAfterSeconds: number): ShareExceededError {
    this.#limited.count(principal, share);
    return new ShareExceededError(share, retryAfterSeconds);
  }

  /** For what a caller writes outside its own partition. */
  countStored(principal: Principal, bytes: number, keptMs: number): void {
    this.#addStored(partitionOf(principal), KEY_BYTES + bytes, keptMs);
  }

  hasRoomForTaint(principal: Principal): boolean {
    const space = this.#storeSpace.read();
    return !space || space.used < ROOM_FOR_TAINT * space.total || this.#storedRetry(principal) === undefined;
  }

  /** What is left of the log or of the store, whichever has less. */
  freeBytes(): number {
    const [log, store] = [this.#logSpace.read(), this.#storeSpace.read()];
    const unknown = Number.POSITIVE_INFINITY;
    return Math.min(log ? log.total - log.used : unknown, store ? store.total - store.used : unknown);
  }

  #storedRetry(principal: Principal): number | undefined {
    return this.#stored.retryAfterSeconds(partitionOf(principal), this.#storeSpace.read());
  }

  #countLogged(entry: AuditEntry, bytes: number, logBytes: number): void {
    this.#appended += bytes;
    this.#logSpace.add(bytes);
    if (!('principal' in entry) || entry.principal === undefined) return;
    this.#logged.add(partitionOf(entry.principal), bytes, coarsely(this.#appended, logBytes));
  }

  #countTransaction(transaction: Transaction): void {
    measureTransaction(transaction, (bytes, keptMs) => {
      this.#storeSpace.add(bytes);
      this.#addStored(transaction.partition, bytes, keptMs);
    });
  }

  #addStored(partition: Partition, bytes: number, keptMs: number): void {
    const span = Math.min(keptMs, LONGEST_COUNTED_MS);
    this.#stored.add(partition, bytes, coarsely(performance.now() + span, span));
  }
}
