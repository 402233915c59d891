import { atEndOfTurn } from '../../base/turn.js';
import type { Partition } from '../store.js';
import { unavailable } from '../unavailable.js';
import type { KeyIndex } from './encoding.js';

/** Redis serves nobody else during a script. Small batches also let it work while this process prepares the next. */
const MAX_REQUESTS = 32;
const MAX_CHARACTERS = 256 * 1024;
/** ElastiCache Serverless takes at most 3,999 arguments. */
const MAX_KEYS = 2000;

/** Runs a script on a JSON list of requests. Its result is `[now, answer...]`, where a text is that request's error. */
export type Send = (slot: number, keys: string[], requests: string) => Promise<unknown>;

type Decode<T> = (answer: unknown[], now: number) => T;

interface Batch {
  keys: string[];
  requests: string[];
  characters: number;
  /** Requests that go together mostly name the same keys, which are sent once. */
  shared: { partition: Partition; indexes: Map<string, number> } | undefined;
  callers: { decode: Decode<unknown>; resolve(result: unknown): void; reject(error: Error): void }[];
}

/** Gathers the requests of one turn of the event loop into one script call for each slot. */
export class Batcher {
  readonly #prefix: string;
  readonly #send: Send;
  readonly #report: (error: unknown) => void;
  readonly #batches = new Map<number, Batch>();

  constructor(prefix: string, send: Send, report: (error: unknown) => void) {
    this.#prefix = prefix;
    this.#report = report;
    this.#send = send;
  }

  /** With `more`, the next request must go in the same script call, so this one does not end it. */
  add<T>(
    slot: number,
    partition: Partition,
    encode: (keyIndex: KeyIndex) => unknown[],
    decode: Decode<T>,
    more = false,
  ): Promise<T> {
    const batch = this.#batches.get(slot) ?? this.#begin(slot);
    if (more) batch.shared ??= { partition, indexes: new Map() };
    const { keys, shared } = batch;
    if (!more) batch.shared = undefined;
    const keyIndex: KeyIndex = (owner, key) => {
      const indexes = owner === shared?.partition ? shared.indexes : undefined;
      const index = indexes?.get(key) ?? keys.push(`${this.#prefix}:{${owner}}:${key}`);
      indexes?.set(key, index);
      return index;
    };
    const request = JSON.stringify(encode(keyIndex));
    // ElastiCache Serverless refuses a script that names no key, such as one that only asks the time.
    if (batch.keys.length === 0) keyIndex(partition, '');
    return new Promise((resolve, reject) => {
      batch.requests.push(request);
      batch.callers.push({ decode, resolve, reject });
      batch.characters += request.length;
      const large = batch.characters >= MAX_CHARACTERS || batch.keys.length >= MAX_KEYS;
      if (!more && (large || batch.requests.length >= MAX_REQUESTS)) void this.#run(slot, batch);
    });
  }

  flush(): void {
    for (const [slot, batch] of this.#batches) void this.#run(slot, batch);
  }

  #begin(slot: number): Batch {
    if (this.#batches.size === 0) atEndOfTurn('commit', () => this.flush());
    const batch = { keys: [], requests: [], characters: 0, shared: undefined, callers: [] };
    this.#batches.set(slot, batch);
    return batch;
  }

  async #run(slot: number, { keys, requests, callers }: Batch): Promise<void> {
    this.#batches.delete(slot);
    try {
      const [now, ...answers] = (await this.#send(slot, keys, `[${requests.join(',')}]`)) as [number, ...unknown[]];
      for (const [index, caller] of callers.entries()) {
        const answer = answers[index];
        if (Array.isArray(answer)) caller.resolve(caller.decode(answer, now));
        else caller.reject(this.#failure(answer));
      }
    } catch (error) {
      const failure = this.#failure(error);
      for (const caller of callers) caller.reject(failure);
    }
  }

  #failure(cause: unknown): Error {
    this.#report(cause);
    return unavailable(cause);
  }
}
