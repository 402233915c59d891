// Asks Sentinels or Cluster nodes which primary serves which slots.

import type { Connection } from './connection.js';
import type { Address } from './target.js';

export interface SlotRange {
  first: number;
  last: number;
  address: Address;
}

export type Discover = (sources: [Address, Connection][]) => Promise<SlotRange[]>;

/** A Sentinel that was cut off still names the old primary, so the answer with the latest epoch wins. */
export function askSentinels(name: string): Discover {
  const ask = (sentinel: Connection) =>
    sentinel.use(async (redis) => {
      const [state, [host, port]] = (await Promise.all([
        redis.call('SENTINEL', 'MASTER', name),
        redis.call('SENTINEL', 'GET-MASTER-ADDR-BY-NAME', name),
      ])) as [string[], string[]];
      return { epoch: Number(state[state.indexOf('config-epoch') + 1]), address: `${host}:${port}` };
    });
  return async (sources) => {
    const asked = sources.map(([, sentinel]) => ask(sentinel));
    const answers = await Promise.allSettled(asked);
    let latest = await Promise.any(asked);
    for (const answer of answers) {
      if (answer.status === 'fulfilled' && answer.value.epoch > latest.epoch) latest = answer.value;
    }
    return [{ first: 0, last: 0, address: latest.address }];
  };
}

/** A node that is cut off from the majority reports the Cluster as down, and is not believed. */
export const askCluster: Discover = (sources) =>
  Promise.any(
    sources.map(([source, node]) =>
      node.use(async (redis) => {
        const [info, slots] = await Promise.all([redis.cluster('INFO'), redis.cluster('SLOTS')]);
        if (!info.includes('cluster_state:ok')) throw new Error(`${source} says that the Cluster is down`);
        return slots.map(([first, last, primary]) => {
          return { first, last, address: announced(`${primary?.[0] ?? ''}:${primary?.[1]}`, source) };
        });
      }),
    ),
  );

/** A node leaves the host out to mean the one at which it was reached. */
export function announced(address: Address, by: Address): Address {
  return /^:\d+$/.test(address) ? by.slice(0, by.lastIndexOf(':')) + address : address;
}
