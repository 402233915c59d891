import { Listeners } from '../listeners.js';
import { Connection, type ConnectionOptions } from './connection.js';

/** Listens on a connection of its own, since Redis takes no other commands on one that subscribes. */
export class Subscriptions {
  readonly connection: Connection;
  readonly #listeners: Listeners;

  constructor(options: ConnectionOptions) {
    const listeners = new Listeners(options.log);
    const deliver = (channel: string, message: string) => listeners.tell(channel, message);
    this.#listeners = listeners;
    this.connection = new Connection('subscriptions', options, async (redis) => {
      redis.off('message', deliver).on('message', deliver);
      await Promise.all(listeners.channels().map((channel) => redis.subscribe(channel)));
    });
  }

  async add(channel: string, listener: (message: string) => void): Promise<() => void> {
    const remove = this.#listeners.add(channel, listener);
    const stop = () => {
      remove();
      if (this.#listeners.has(channel)) return;
      // A connection that cannot unsubscribe is lost, and its subscriptions with it.
      this.connection.use((redis) => redis.unsubscribe(channel)).catch(() => undefined);
    };
    try {
      await this.connection.use((redis) => redis.subscribe(channel));
      return stop;
    } catch (error) {
      stop();
      throw error;
    }
  }
}
