import { Redis } from 'ioredis';
import type { Log } from '../../formats/log.js';
import { IncompatibleStoreError } from '../format-version.js';
import { describeFailure, unavailable } from '../unavailable.js';

const MAX_RECONNECT_DELAY_MS = 500;

export interface ConnectionOptions {
  url: string;
  timeoutMs: number;
  log: Log;
}

/** One connection that comes back by itself, and refuses at once while it is away. */
export class Connection {
  /** Settles when the first attempt to connect has ended, and rejects only for a Redis that can never be used. */
  readonly opened: Promise<void>;
  /** How many times it has become usable. */
  generation = 0;
  readonly #redis: Redis;
  readonly #log: Log;
  readonly #about: { redis: string; connection: string };
  /** Why commands are refused, or undefined while they are not. */
  #failure: string | undefined = 'Redis is not connected';
  #logged: string | undefined;
  #closed = false;

  /** `prepare` runs after every connect, before the connection is given to anyone else. */
  constructor(name: string, options: ConnectionOptions, prepare: (redis: Redis) => Promise<void>) {
    this.#log = options.log;
    this.#about = { redis: hostOf(options.url), connection: name };
    const redis = createClient(options);
    this.#redis = redis;
    this.opened = new Promise((resolve, reject) => {
      setTimeout(resolve, 2 * options.timeoutMs).unref();
      redis.on('error', (error) => this.#report(error));
      redis.on('close', () => {
        if (this.#failure === undefined) this.#fail('the connection to Redis was lost');
        resolve();
      });
      redis.on('ready', async () => {
        try {
          // ioredis carries on in database 0 when its own SELECT is refused.
          if (this.database !== 0) await redis.select(this.database);
          await prepare(redis);
          this.#recover();
          resolve();
        } catch (error) {
          if (error instanceof IncompatibleStoreError) reject(error);
          this.#fail(error);
          if (redis.status === 'ready' && !this.#closed) redis.disconnect(true);
        }
      });
    });
  }

  /** The number of the selected database. */
  get database(): number {
    return this.#redis.options.db ?? 0;
  }

  async use<T>(command: (redis: Redis) => Promise<T>): Promise<T> {
    if (this.#failure !== undefined) throw unavailable(this.#failure);
    try {
      return await command(this.#redis);
    } catch (error) {
      // A primary that became a replica stays connected, while its name may already point to the new primary.
      if (describeFailure(error).startsWith('READONLY') && !this.#closed) this.#redis.disconnect(true);
      throw unavailable(error);
    }
  }

  /** Waits for the answers to commands already sent. */
  async close(): Promise<void> {
    const connected = this.#failure === undefined;
    this.#closed = true;
    this.#failure = 'it is closed';
    if (connected) await this.#redis.quit().catch((error) => this.#report(error));
    this.#redis.disconnect();
  }

  #recover(): void {
    if (this.#closed) return;
    if (this.#logged !== undefined) this.#log.info(this.#about, 'Redis is available again');
    this.generation++;
    this.#failure = undefined;
    this.#logged = undefined;
  }

  #fail(cause: unknown): void {
    if (this.#closed) return;
    this.#failure = describeFailure(cause);
    this.#report(cause);
  }

  /** Logs a cause once, however many attempts it spoils. */
  #report(error: unknown): void {
    const cause = describeFailure(error);
    if (this.#closed || cause === this.#logged) return;
    if (this.#failure !== undefined) this.#failure = cause;
    this.#logged = cause;
    this.#log.error({ ...this.#about, cause }, 'Redis is unavailable');
  }
}

function createClient({ url, timeoutMs }: ConnectionOptions): Redis {
  return new Redis(url, {
    protocol: 2,
    // A command is sent once or not at all: a queue would hold callers up, and a resend could charge twice.
    enableOfflineQueue: false,
    autoResendUnfulfilledCommands: false,
    maxRetriesPerRequest: 0,
    autoResubscribe: false,
    connectTimeout: timeoutMs,
    commandTimeout: timeoutMs,
    // Drops the connection to a frozen Redis, so that commands do not pile up for it.
    socketTimeout: timeoutMs,
    disconnectTimeout: 100,
    retryStrategy: (attempt) => Math.min(attempt * 50, MAX_RECONNECT_DELAY_MS),
  });
}

/** The part of the URL that is safe to log. A query is refused, as ioredis would let it override the options above. */
function hostOf(url: string): string {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  const rest = parsed ? parsed.pathname + parsed.search + parsed.hash : '';
  if (parsed?.host && /^rediss?:$/.test(parsed.protocol) && /^(\/\d*)?$/.test(rest)) return parsed.host;
  throw new Error(
    'The Redis URL must have the form redis://[user:password@]host[:port][/database], or rediss:// for TLS',
  );
}
