import { Listeners } from '../listeners.js';
import { unavailable } from '../unavailable.js';
import { Connection, type ConnectionOptions } from './connection.js';
import type { Address } from './target.js';

/** Listens on a connection of its own, since Redis takes no other commands on one that subscribes. */
export class Subscriptions {
  address: Address | undefined;
  readonly #options: ConnectionOptions;
  readonly #listeners: Listeners;
  #connection: Connection | undefined;

  constructor(options: ConnectionOptions) {
    this.#options = options;
    this.#listeners = new Listeners(options.log);
  }

  get opened(): Promise<void> | undefined {
    return this.#connection?.opened;
  }

  /** Moves the subscriptions to this server, unless they are there. */
  async listenAt(address: Address): Promise<void> {
    if (address === this.address) return;
    const deliver = (channel: string, message: string) => this.#listeners.tell(channel, message);
    void this.close();
    this.address = address;
    this.#connection = new Connection('subscriptions', address, this.#options, async (redis) => {
      redis.off('message', deliver).on('message', deliver);
      await Promise.all(this.#listeners.channels().map((channel) => redis.subscribe(channel)));
    });
    await this.opened;
  }

  async close(): Promise<void> {
    await this.#connection?.close();
  }

  async add(channel: string, listener: (message: string) => void): Promise<() => void> {
    if (!this.#connection) throw unavailable('no Redis primary is known');
    const remove = this.#listeners.add(channel, listener);
    const stop = () => {
      remove();
      if (this.#listeners.has(channel)) return;
      // A connection that cannot unsubscribe is lost, and its subscriptions with it.
      this.#connection?.use((redis) => redis.unsubscribe(channel)).catch(() => undefined);
    };
    try {
      await this.#connection.use((redis) => redis.subscribe(channel));
      return stop;
    } catch (error) {
      stop();
      throw error;
    }
  }
}
