// What each caller has put into one resource, the audit log or the store, as far as this replica has seen.
import { BoundedMap } from '../../base/bounded-map.js';
import type { Space } from '../../base/space.js';

const MOST_ACCOUNTS = 10_000;
const MINUTE_MS = 60_000;
/** Above the mark at which the audit log evicts, so that a log whose sinks keep up never counts as crowded. */
const CROWDED = 0.75;
/** Of the capacity. A caller that holds less is not what has filled it. */
const NEGLIGIBLE = 0.01;
/** Nobody knows when room will be made. */
const CROWDED_RETRY_SECONDS = 30;

interface Account {
  /** Bytes that the rate has not yet paid for, as of `debtAt`. */
  debt: number;
  debtAt: number;
  listedAt: number;
  /** A few pairs: a point at which bytes leave the resource, then those bytes. A flat list is one read of memory. */
  lots: number[];
}

/**
 * A caller is limited past a rate, and while the resource is crowded, once it holds more than is still free. The second
 * rule needs no agreement between replicas and survives a restart: each fresh start lets a caller take at most half of
 * what is left.
 */
export class Ledger {
  readonly #accounts = new BoundedMap<string, Account>(MOST_ACCOUNTS);
  /** From this time on no account is past the rate, so none needs to be looked up. */
  #allPaidAt = 0;

  constructor(
    private readonly bytesPerMinute: number,
    /** Bytes have left once this reaches their `leavesAt`. It may count time, or places in a queue. */
    private readonly horizon: () => number,
  ) {}

  add(caller: string, bytes: number, leavesAt: number): void {
    const now = performance.now();
    const account =
      this.#find(caller, now) ?? this.#accounts.set(caller, { debt: 0, debtAt: now, listedAt: now, lots: [] });
    account.debt += bytes;
    this.#allPaidAt = Math.max(this.#allPaidAt, now + (account.debt / this.bytesPerMinute - 1) * MINUTE_MS);
    const { lots } = account;
    let at = lots.length - 2;
    while (at >= 0 && lots[at] !== leavesAt) at -= 2;
    if (at >= 0) lots[at + 1] = (lots[at + 1] as number) + bytes;
    else {
      this.#held(account);
      lots.push(leavesAt, bytes);
    }
  }

  /** Undefined while the caller is within its share. */
  retryAfterSeconds(caller: string, space: Space | undefined): number | undefined {
    const now = performance.now();
    // A resource that is full refuses everyone by itself.
    const crowded = space !== undefined && space.used >= CROWDED * space.total && space.used < space.total;
    const account = crowded || now <= this.#allPaidAt ? this.#find(caller, now) : undefined;
    if (account === undefined) return undefined;
    if (crowded) {
      const allowed = Math.max(space.total - space.used, NEGLIGIBLE * space.total);
      if (this.#held(account) > allowed) return CROWDED_RETRY_SECONDS;
    }
    const excess = account.debt - this.bytesPerMinute;
    return excess > 0 ? Math.ceil((60 * excess) / this.bytesPerMinute) : undefined;
  }

  #find(caller: string, now: number): Account | undefined {
    const account = this.#accounts.get(caller);
    if (account === undefined) return undefined;
    account.debt = Math.max(0, account.debt - ((now - account.debtAt) * this.bytesPerMinute) / MINUTE_MS);
    account.debtAt = now;
    // Moved to the end now and then, so that the accounts that are dropped are idle ones.
    if (now - account.listedAt > 500) this.#accounts.set(caller, account).listedAt = now;
    return account;
  }

  #held({ lots }: Account): number {
    const horizon = this.horizon();
    let held = 0;
    for (let at = lots.length - 2; at >= 0; at -= 2) {
      if ((lots[at] as number) <= horizon) lots.splice(at, 2);
      else held += lots[at + 1] as number;
    }
    return held;
  }
}

/** Rounds `point` up by at most an eighth of `span`, so that an account needs only a few lots. */
export function coarsely(point: number, span: number): number {
  const step = 2 ** Math.floor(Math.log2(Math.max(1, span / 8)));
  return Math.ceil(point / step) * step;
}
