// `npm run bench`: Toolgate on both stores beside Cerbos and a bare echo. Exits 1 if a target is missed.
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { CONNECTIONS, load, measure, printTable } from './load.mjs';
import { sdkDelay } from './sdk-delay.mjs';
import { CERBOS_VERSION, startCerbos, startEcho, startToolgate } from './targets.mjs';
import { BATCH, CALLS, principals } from './workload.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '7' }, seconds: { type: 'string', default: '1' } },
});
const [rounds, seconds] = [Number(values.rounds), Number(values.seconds)];
const people = await principals(1000);
const [redis, embedded] = [await startToolgate('redis'), await startToolgate('embedded')];
const WORKERS = availableParallelism();
const workers = await startToolgate('redis', { settings: { workers: WORKERS } });
const cerbosServer = await startCerbos();

/** `goal` is in times Cerbos's single check. */
const row = (name, target, workload, rest) => ({ name, target, next: CALLS[workload](people), ...rest });
const rows = [
  row(`Cerbos ${CERBOS_VERSION}`, cerbosServer, 'cerbos'),
  row('Ask and redeem, Redis', redis, 'atOnce', { goal: 2.5 }),
  row('Authorize, Redis', redis, 'transfer', { goal: 2.3 }),
  row('Authorize, embedded', embedded, 'transfer', { goal: 2 }),
  row(`Batches of ${BATCH}, Redis`, redis, 'batch', { goal: 6, calls: BATCH }),
  row(`Cerbos, batches of ${BATCH}`, cerbosServer, 'cerbosBatch', { calls: BATCH }),
  row('Ask and redeem, embedded', embedded, 'atOnce'),
  row("Ask and redeem with the SDK's ids, Redis", redis, 'sdk'),
  row('Ask, then redeem a token, Redis', redis, 'redeem'),
  row('Shell guard, Redis', redis, 'shell'),
  row('Shell guard, embedded', embedded, 'shell'),
  row('Tainted session with provenance, Redis', redis, 'tainted'),
  row('Tainted session with provenance, embedded', embedded, 'tainted'),
  row(`Ask and redeem, ${WORKERS} workers`, workers, 'atOnce', { warmUp: { count: 20_000 * WORKERS, seconds: 8 } }),
  row(`Batches of ${BATCH}, ${WORKERS} workers`, workers, 'batch', { calls: BATCH }),
  row(`Tainted session with provenance, ${WORKERS} workers`, workers, 'tainted'),
  row('Fastify echo, the ceiling', await startEcho(), 'echo'),
];

for (const { port } of [redis, embedded, workers]) await load(port, CALLS.taint(people), { count: people.length });
const results = await measure(rows, { rounds, seconds });
const [cerbos] = results;
const verdicts = results.map(({ rate, p99 }, index) => {
  const { goal, calls } = rows[index];
  if (goal === undefined) return '';
  const met = rate >= goal * cerbos.rate && (calls !== undefined || p99 <= cerbos.p99);
  return `${goal.toFixed(1)}, ${met ? 'met' : 'MISSED'}`;
});

console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, ${CONNECTIONS} connections\n`);
printTable(
  ['', 'calls a second', 'times Cerbos', 'target', 'p50, ms', 'p99, ms', 'CPU a call, µs', 'resident, MB'],
  results.map(({ name, rate, p50, p99, cpu, memory }, index) => [
    name,
    rate.toFixed(0),
    (rate / cerbos.rate).toFixed(2),
    verdicts[index],
    p50.toFixed(1),
    p99.toFixed(1),
    cpu.toFixed(0),
    memory.toFixed(0),
  ]),
);
console.log();
const delays = [];
for (const [name, target] of Object.entries({ Redis: redis, Embedded: embedded })) {
  delays.push([name, ...(await sdkDelay(target, people[0])).map((ms) => ms.toFixed(2))]);
}
printTable(['ms that the SDK adds, idle', 'before the tool, p50', 'p99', 'with its result, p50', 'p99'], delays);
process.exit(verdicts.some((verdict) => verdict.endsWith('MISSED')) ? 1 : 0);
