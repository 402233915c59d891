import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from 'lmdb';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { openEmbeddedStore } from '../../../src/store/embedded/embedded-store.js';
import { LmdbTable } from '../../../src/store/embedded/lmdb-table.js';
import { createLocalStore } from '../../../src/store/embedded/local-store.js';
import { inPartition, put, recordingLog, set } from '../builders.js';
import { storeContract } from '../contract.js';

const built = new URL('../../../dist/store/embedded/embedded-store.js', import.meta.url).href;
const parent = mkdtempSync(join(tmpdir(), 'toolgate-store-'));
const newDirectory = () => mkdtempSync(join(parent, 'state.'));
const openAt = (directory: string) => openEmbeddedStore({ directory, log: recordingLog() });
afterAll(() => rmSync(parent, { recursive: true }));

async function recordsIn(directory: string) {
  const root = open({ path: directory, noSubdir: false });
  const counts = ['rows', 'items', 'expiries', 'dropped'].map((name) =>
    root.openDB(name, { keyEncoding: 'binary' }).getKeysCount(),
  );
  await root.close();
  return counts.reduce((sum, count) => sum + count);
}

describe('the embedded store', () => {
  storeContract({ open: () => openAt(newDirectory()), shared: false });

  it('keeps its state, and its receipts apart, across a restart', async () => {
    const directory = newDirectory();
    const first = await openAt(directory);
    const before = inPartition(first, 'p');
    const { receipt } = await before.spend();
    await before.write(set('v', 'x'), put('m', { a: '1' }, { ttl: 'forever' }));
    await first.close();

    const second = await openAt(directory);
    const after = inPartition(second, 'p');
    expect((await after.spend({ key: 'other' })).receipt).not.toBe(receipt);
    await after.write({ op: 'settle', key: 'w', receipt, amount: 4n });
    expect([await after.value('v'), await after.map('m'), await after.total()]).toEqual(['x', { a: '1' }, 4n]);
    await second.close();
  });

  it('keeps every answered transaction through kill -9', async () => {
    const directory = newDirectory();
    const program = `
      const { openEmbeddedStore } = await import(process.argv[1]);
      const store = await openEmbeddedStore({ directory: process.argv[2], log: console });
      const charge = { partition: 'p', key: 'w', amount: 1n, max: 999n, windowMs: 3600000, slides: true, soft: false };
      for (let i = 0; i < 50; i++) await store.transact({ partition: 'p', charges: [charge] });
      process.kill(process.pid, 'SIGKILL');`;
    const { signal } = spawnSync(process.execPath, ['--input-type=module', '-e', program, built, directory]);
    expect(signal).toBe('SIGKILL');
    const store = await openAt(directory);
    expect(await inPartition(store, 'p').total()).toBe(50n);
    await store.close();
  });

  it('rejects when its file cannot grow, and goes on reading and closes', () => {
    const program = `
      const { openEmbeddedStore } = await import(process.argv[1]);
      const store = await openEmbeddedStore({ directory: process.argv[2], log: console });
      const set = (value) => store.transact({ partition: 'p', writes: [{ op: 'set', key: 'v', value, ttl: 60000 }] });
      await set('small');
      const failure = await set('x'.repeat(4e6)).catch((error) => error.name);
      const { values } = await store.read('p', [{ op: 'value', key: 'v' }]);
      await store.close();
      console.log(failure, values[0]);`;
    const node = [process.execPath, '--input-type=module', '-e', program, built, newDirectory()];
    const result = spawnSync('sh', ['-c', 'ulimit -f 2000; exec "$@"', 'sh', ...node], { timeout: 20_000 });
    expect([result.status, String(result.stdout).trim()]).toEqual([0, 'StoreUnavailableError small']);
  });

  it('undoes a change that throws midway, and keeps the rest of its group', async () => {
    const table = await LmdbTable.open(newDirectory());
    const write = (name: string) => table.put(name, { kind: 'value', expiresAt: 1, value: 'x' });
    const broken = () => {
      write('b');
      throw new Error('midway');
    };
    await Promise.allSettled([table.commit(() => write('a')), table.commit(broken), table.commit(() => write('c'))]);
    expect(['a', 'b', 'c'].filter((name) => table.get(name))).toEqual(['a', 'c']);
    await table.close();
  });

  it('sweeps every trace of expired keys in slices, and spares those that were extended', async () => {
    let now = 1000;
    const directory = newDirectory();
    const table = await LmdbTable.open(directory);
    const store = createLocalStore(table, () => now);
    const p = inPartition(store);
    const sweep = async () => {
      let slices = 1;
      while (await table.sweep(now, 10)) slices++;
      return slices;
    };
    await Promise.all(Array.from({ length: 50 }, () => p.spend({ windowMs: 10, max: 50n })));
    await p.write(set('v', 'x', 10), put('m', { a: '1' }, { ttl: 10 }), put('cut', { a: '1' }, { ttl: 'forever' }));
    await p.write(put('m', {}, { ttl: 100 }), put('cut', {}, { ttl: 10 }));
    now += 10;
    await p.spend({ windowMs: 10 });
    expect(await sweep()).toBeGreaterThan(5);
    expect([await p.map('m'), await p.total({ windowMs: 10 })]).toEqual([{ a: '1' }, 1n]);
    now += 90;
    await sweep();
    await store.close();
    expect(await recordsIn(directory)).toBe(0);
  });

  it('sweeps by itself', async () => {
    const directory = newDirectory();
    const store = await openAt(directory);
    await inPartition(store).write(set('v', 'x', 1));
    await vi.waitFor(async () => expect(await recordsIn(directory)).toBe(0), { timeout: 5000, interval: 100 });
    await store.close();
  });

  it('refuses data of a newer format', async () => {
    const directory = newDirectory();
    await (await openAt(directory)).close();
    const root = open({ path: directory, noSubdir: false });
    const meta = root.openDB('meta', { encoding: 'json' });
    expect(meta.get('format')).toBe(1);
    await meta.put('format', 2);
    await root.close();
    await expect(openAt(directory)).rejects.toThrow('format version 2, and this Toolgate reads version 1');
  });
});
