import { spawnSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it, vi } from 'vitest';
import { openEmbeddedStore } from '../../../src/store/embedded/embedded-store.js';
import { openLmdbFile } from '../../../src/store/embedded/lmdb-file.js';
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
  const file = await openLmdbFile(directory);
  const keys = [...file.getKeys({ start: 'a', end: 'z' })];
  await file.close();
  return keys.filter((key) => !['format', 'checkpoint', 'last_id'].includes(key)).length;
}

const journalsIn = (directory: string) => readdirSync(directory).filter((name) => name.endsWith('.journal'));

/** Runs `body` in a process that then gets SIGKILL. `step(i)` charges 1 and sets a token and a field with it. */
function crash(directory: string, body: string) {
  const program = `
    const { LmdbTable } = await import(new URL('lmdb-table.js', process.argv[1]));
    const { createLocalStore } = await import(new URL('local-store.js', process.argv[1]));
    const table = await LmdbTable.open(process.argv[2]);
    const store = createLocalStore(table, Date.now);
    const charge = { partition: 'p', key: 'w', amount: 1n, max: 99999n, windowMs: 3600000, slides: true, soft: false };
    const step = (i) => store.transact({ partition: 'p', charges: [charge], writes: [
      { op: 'set', key: 'token', value: String(i), ttl: 60000 },
      { op: 'put', key: 'm', fields: [[String(i), 'x']], ttl: 60000 }] });
    ${body}
    process.kill(process.pid, 'SIGKILL');`;
  expect(spawnSync(process.execPath, ['--input-type=module', '-e', program, built, directory]).signal).toBe('SIGKILL');
}

async function expectSteps(directory: string, steps: number) {
  const store = await openAt(directory);
  const p = inPartition(store, 'p');
  const found = [await p.total({ max: 99999n }), await p.value('token'), Object.keys(await p.map('m')).length];
  await store.close();
  expect(found).toEqual([BigInt(steps), String(steps), steps]);
}

function alterJournal(directory: string, alter: (bytes: Buffer) => Buffer) {
  const path = join(directory, journalsIn(directory)[0] ?? '');
  writeFileSync(path, alter(readFileSync(path)));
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

  it.each([
    ['a cut', (bytes: Buffer) => bytes.subarray(0, -5), 49],
    ['a garbled end', (bytes: Buffer) => bytes.fill(0, bytes.length - 5), 49],
    ['trailing zeros', (bytes: Buffer) => Buffer.concat([bytes, Buffer.alloc(99)]), 50],
    ['no damage', (bytes: Buffer) => bytes, 50],
  ])('recovers whole transactions after kill -9 from a journal with %s', async (_, alter, steps) => {
    const directory = newDirectory();
    crash(directory, 'for (let i = 1; i <= 50; i++) await step(i);');
    alterJournal(directory, alter);
    await expectSteps(directory, steps);
    await expectSteps(directory, steps);
  });

  it('keeps every answered transaction through kill -9 during a checkpoint', async () => {
    const directory = newDirectory();
    crash(
      directory,
      `const { openLmdbFile } = await import(new URL('lmdb-file.js', process.argv[1]));
      const file = await openLmdbFile(process.argv[2]);
      await Promise.all(Array.from({ length: 5000 }, (_, i) => step(i + 1)));
      table.maintain(10, 10);
      await step(5001);
      for (; file.get('rp/w') === undefined; file.resetReadTxn()) await new Promise(setImmediate);`,
    );
    await expectSteps(directory, 5001);
  });

  it('finds every token and charge while checkpoints come and lmdb is reopened', async () => {
    const table = await LmdbTable.open(newDirectory());
    const p = inPartition(createLocalStore(table, Date.now));
    const keys = Array.from({ length: 6000 }, (_, i) => `t${i}`);
    await p.write(...keys.map((key) => set(key, key, 60_000)), set('big', 'x'.repeat(34e6), 60_000));
    let done = false;
    const maintained = (async () => {
      for (let round = 0; round < 3; round++) await table.maintain(10, 10);
    })().finally(() => {
      done = true;
    });
    for (let total = 1n; !done; total++) expect((await p.spend({ max: 10n ** 9n })).total).toBe(total);
    await maintained;
    expect(await Promise.all(keys.map((key) => p.value(key)))).toEqual(keys);
    await table.close();
  });

  it('refuses a journal that is damaged before its checkpoint', async () => {
    const directory = newDirectory();
    crash(directory, 'await step(1); await table.maintain(10, 10);');
    alterJournal(directory, (bytes) => bytes.fill(255, 20, 24));
    await expect(openAt(directory)).rejects.toThrow('is damaged at byte 0');
  });

  it('brings back no replaced or deleted value, and removes spent journal files', async () => {
    let now = 1000;
    const directory = newDirectory();
    const first = await LmdbTable.open(directory, () => now);
    const before = inPartition(
      createLocalStore(first, () => now),
      'p',
    );
    await before.write(
      set('a', 'old', 'forever'),
      set('b', 'old', 9000),
      set('c', 'old', 9000),
      set('d', 'kept', 9000),
    );
    await before.write(set('big', 'x'.repeat(9e6), 10));
    await before.write(set('a', 'new', 10), set('b', 'new', 10), { op: 'delete', key: 'c' });
    await first.close();
    now += 10;
    const table = await LmdbTable.open(directory, () => now);
    const p = inPartition(
      createLocalStore(table, () => now),
      'p',
    );
    await table.maintain(10, 10);
    expect(await Promise.all(['a', 'b', 'c', 'd'].map((key) => p.value(key)))).toEqual([null, null, null, 'kept']);
    now += 9000;
    await table.maintain(10, 10);
    await table.close();
    expect(journalsIn(directory)).toHaveLength(1);
  });

  it('rejects when its file cannot grow, and goes on reading and writing', () => {
    const program = `
      const { openEmbeddedStore } = await import(process.argv[1]);
      const store = await openEmbeddedStore({ directory: process.argv[2], log: console });
      const set = (value) => store.transact({ partition: 'p', writes: [{ op: 'set', key: 'v', value, ttl: 60000 }] });
      await set('small');
      const failure = await set('x'.repeat(4e6)).catch((error) => error.name);
      const { values } = await store.read('p', [{ op: 'value', key: 'v' }]);
      await set('later');
      await store.close();
      console.log(failure, values[0]);`;
    const node = [process.execPath, '--input-type=module', '-e', program, built, newDirectory()];
    const result = spawnSync('sh', ['-c', 'ulimit -f 2000; exec "$@"', 'sh', ...node], { timeout: 20_000 });
    expect([result.status, String(result.stdout).trim()]).toEqual([0, 'StoreUnavailableError small']);
  });

  it.each([
    { kind: 'value', expiresAt: 1, value: 'x' },
    { kind: 'map', expiresAt: 1, id: 1, size: 1 },
  ])('undoes a change to a $kind that throws midway, and keeps the rest of its group', async (row) => {
    const table = await LmdbTable.open(newDirectory());
    const write = (name: string) => table.put(name, row);
    const broken = () => {
      write('b');
      throw new Error('midway');
    };
    await Promise.allSettled([table.commit(() => write('a')), table.commit(broken), table.commit(() => write('c'))]);
    expect(['a', 'b', 'c'].filter((name) => table.get(name))).toEqual(['a', 'c']);
    await table.close();
  });

  it('reads what was last written, also with more rows in use than it keeps parsed', async () => {
    const table = await LmdbTable.open(newDirectory());
    const names = Array.from({ length: 20_000 }, (_, n) => `row${n}`);
    expect(names.filter((name) => table.get(name))).toEqual([]);
    for (const size of [1, 2]) {
      await table.commit(() => {
        for (const [id, name] of names.entries()) table.put(name, { kind: 'map', expiresAt: 2 ** 50, id, size });
      });
      expect(new Set(names.map((name) => table.get(name)?.size))).toEqual(new Set([size]));
    }
    await table.close();
  });

  it('sweeps every trace of expired keys in slices, and spares those that were extended', async () => {
    let now = 1000;
    const directory = newDirectory();
    const table = await LmdbTable.open(directory, () => now);
    const store = createLocalStore(table, () => now);
    const p = inPartition(store);
    const sweep = async () => {
      for (let round = 0; round < 8; round++) await table.maintain(4, 8);
    };
    await Promise.all(Array.from({ length: 50 }, () => p.spend({ windowMs: 10, max: 50n })));
    await p.write(set('v', 'x', 10), put('m', { a: '1' }, { ttl: 10 }), put('cut', { a: '1' }, { ttl: 'forever' }));
    await p.write(put('m', {}, { ttl: 100 }), put('cut', {}, { ttl: 10 }));
    now += 10;
    await p.spend({ windowMs: 10 });
    await sweep();
    expect([await p.map('m'), await p.total({ windowMs: 10 })]).toEqual([{ a: '1' }, 1n]);
    now += 90;
    await sweep();
    await store.close();
    expect(await recordsIn(directory)).toBe(0);
  });

  it('sweeps by itself', async () => {
    const directory = newDirectory();
    const store = await openAt(directory);
    await inPartition(store).write(put('m', { a: '1' }, { ttl: 1 }));
    const polling = { timeout: 4000, interval: 50 };
    await vi.waitFor(async () => expect(await recordsIn(directory)).toBe(3), polling);
    await vi.waitFor(async () => expect(await recordsIn(directory)).toBeLessThan(3), polling);
    await store.close();
  });

  it('refuses data of a newer format', async () => {
    const directory = newDirectory();
    await (await openAt(directory)).close();
    const file = await openLmdbFile(directory);
    expect(file.get('format')).toBe('1');
    await file.put('format', '2');
    await file.close();
    await expect(openAt(directory)).rejects.toThrow('format version 2, and this Toolgate reads version 1');
  });
});
