import { describe, expect, it } from 'vitest';
import { createLocalStore } from '../../../src/store/embedded/local-store.js';
import { createMemoryStore } from '../../../src/store/embedded/memory-store.js';
import { MemoryTable } from '../../../src/store/embedded/memory-table.js';
import { inPartition, put, set } from '../builders.js';
import { storeContract } from '../contract.js';

let time = 1_000_000;
const now = () => time;

describe('the memory store', () => {
  const advance = (ms: number) => {
    time += ms;
  };
  storeContract({ open: () => createMemoryStore(now), shared: false, clock: { now, advance } });

  it('counts a charge until the last millisecond of its window', async () => {
    const p = inPartition(createMemoryStore(now));
    const one = { max: 1n, windowMs: 100 };
    await p.spend(one);
    time += 99;
    expect(await p.charge(one)).toMatchObject({ exceeded: [{ retryAfterMs: 1 }] });
    time += 1;
    expect((await p.spend(one)).total).toBe(1n);
  });

  it('forgets no charge early when the clock steps back', async () => {
    const p = inPartition(createMemoryStore(now));
    await p.spend({ windowMs: 100, amount: 9n });
    time -= 500;
    await p.spend({ windowMs: 100 });
    time += 599;
    expect(await p.charge({ windowMs: 100, amount: 2n })).toMatchObject({ exceeded: [{ retryAfterMs: 1 }] });
  });

  it('stays small while keys come and go', async () => {
    const table = new MemoryTable(now);
    const store = createLocalStore(table, now);
    for (let i = 0; i < 5000; i++, time++) {
      const p = inPartition(store);
      await p.spend({ windowMs: 10 });
      await p.write(set('v', 'x', 10), put('m', { a: '1' }, { ttl: 10 }));
    }
    expect(table.size).toBeLessThan(200);
  });
});
