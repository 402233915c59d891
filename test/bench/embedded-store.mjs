// CPU time and memory of a typical transaction. Usage: node embedded-store.mjs [principals] [transactions]
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openEmbeddedStore } from '../../dist/store/embedded/embedded-store.js';

const [principals = 1000, count = 100_000] = process.argv.slice(2).map(Number);
const directory = mkdtempSync(join(tmpdir(), 'toolgate-bench-'));
const store = await openEmbeddedStore({ directory, log: console });
const value = 'x'.repeat(250);
let sent = 0;

async function client(until) {
  while (sent < until) {
    const partition = `p:${String((++sent * 7919) % principals).padStart(22, '0')}`;
    const { status } = await store.transact({
      partition,
      checks: [{ op: 'size', key: 'taint', atMost: 0 }],
      charges: [{ partition, key: 'calls', amount: 1n, max: 10n ** 9n, windowMs: 60_000, slides: true, soft: false }],
      writes: [{ op: 'set', key: `token:${String(sent).padStart(22, '0')}`, value, ttl: 60_000 }],
    });
    if (status !== 'committed') throw new Error(`A transaction ended as ${status}`);
  }
}

const run = (until) => Promise.all(Array.from({ length: 64 }, () => client(until)));
const mainThreadNs = () =>
  process.platform === 'linux' ? Number.parseInt(readFileSync('/proc/thread-self/schedstat', 'utf8'), 10) : Number.NaN;

await run(Math.max(principals, 20_000));
const [cpu, main] = [process.cpuUsage(), mainThreadNs()];
await run(sent + count);
const { user, system } = process.cpuUsage(cpu);
const { rss, heapTotal } = process.memoryUsage();
console.log({
  principals,
  tokens: sent,
  cpuMicros: Math.round((user + system) / count),
  mainThreadMicros: Math.round((mainThreadNs() - main) / 1000 / count),
  residentMb: Math.round(rss / 1e6),
  heapMb: Math.round(heapTotal / 1e6),
});
await store.close();
rmSync(directory, { recursive: true });
