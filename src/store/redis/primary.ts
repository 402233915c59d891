import type { Redis } from 'ioredis';
import { describeFailure, unavailable } from '../unavailable.js';
import { Connection, type ConnectionOptions, type Prepare } from './connection.js';
import type { Script } from './scripts.js';
import type { Address, Wait } from './target.js';

export interface ScriptCall {
  script: Script;
  keys: string[];
  args: string[];
  /** Whether a result says that data changed. Absent for a call that never changes any. */
  changed?: (result: unknown) => boolean;
}

export interface PrimaryOptions extends ConnectionOptions {
  wait?: Wait;
  prepare: Prepare;
}

/** Runs scripts on one server. WAIT blocks its connection, so with `wait` the writes have one of their own. */
export class Primary {
  readonly opened: Promise<unknown>;
  readonly commands: Connection;
  readonly #writes: Connection | undefined;
  readonly #wait: Wait | undefined;
  #lastWait: Promise<number> | undefined;

  constructor(address: Address, options: PrimaryOptions) {
    const { wait, prepare, timeoutMs } = options;
    this.#wait = wait;
    this.commands = new Connection('commands', address, options, prepare);
    this.#writes =
      wait && new Connection('writes', address, { ...options, timeoutMs: timeoutMs + wait.timeoutMs }, prepare);
    this.opened = Promise.all([this.commands.opened, this.#writes?.opened]);
    // As with a connection, nobody waits for one made after the start.
    this.opened.catch(() => undefined);
  }

  /** `asking` is for a slot that this server is importing. */
  async run(call: ScriptCall, asking = false): Promise<unknown> {
    try {
      return await this.#attempt(call, asking, false);
    } catch (error) {
      // Safe to retry: it says that the script did not run.
      if (!describeFailure(error).startsWith('NOSCRIPT')) throw error;
      return this.#attempt(call, asking, true);
    }
  }

  async close(): Promise<void> {
    await Promise.all([this.commands.close(), this.#writes?.close()]);
  }

  #attempt({ script, keys, args, changed }: ScriptCall, asking: boolean, withSource: boolean): Promise<unknown> {
    const evaluate = (redis: Redis) => {
      // If ASKING fails, the script is redirected or fails too.
      if (asking) redis.asking().catch(() => undefined);
      return withSource
        ? redis.eval(script.source, keys.length, ...keys, ...args)
        : redis.evalsha(script.sha, keys.length, ...keys, ...args);
    };
    const [writes, wait] = [this.#writes, this.#wait];
    if (!writes || !wait || !changed) return this.commands.send(evaluate);
    // One `send`, for one deadline and one socket: a WAIT speaks only of the writes before it on its connection.
    return writes.send(async (redis) => {
      const earlier = this.#lastWait;
      const result = await evaluate(redis);
      if (!changed(result)) return result;
      // A WAIT sent since the script was covers it too, so scripts in flight together share one.
      if (this.#lastWait === earlier) this.#lastWait = redis.wait(wait.replicas, wait.timeoutMs);
      const acknowledged = (await this.#lastWait) ?? 0;
      if (acknowledged >= wait.replicas) return result;
      throw unavailable(`${acknowledged} of ${wait.replicas} Redis replicas acknowledged the write in time`);
    });
  }
}
