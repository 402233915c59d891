// `npm run bench`: Toolgate on both stores beside Cerbos and a bare echo. Exits 1 if the target is missed.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { CONNECTIONS, load, measure, printTable } from './load.mjs';
import { CERBOS_VERSION, startCerbos, startEcho, startToolgate } from './targets.mjs';
import { CALLS, principals } from './workload.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '7' }, seconds: { type: 'string', default: '1' } },
});
const [rounds, seconds] = [Number(values.rounds), Number(values.seconds)];
const people = await principals(1000);
const stores = { Redis: await startToolgate('redis'), embedded: await startToolgate('embedded') };
const rowsOf = (calls, label) =>
  Object.entries(stores).map(([store, target]) => ({
    name: `Toolgate, ${store}${label}`,
    target,
    next: CALLS[calls](people),
  }));

for (const { port } of Object.values(stores)) await load(port, CALLS.taint(people), { count: people.length });
const results = await measure(
  [
    { name: `Cerbos ${CERBOS_VERSION}`, target: await startCerbos(), next: CALLS.cerbos(people) },
    ...rowsOf('transfer', ''),
    { name: 'Fastify echo', target: await startEcho(), next: CALLS.echo(people) },
    ...rowsOf('redeem', ', with redeem'),
    ...rowsOf('shell', ', shell guard'),
    ...rowsOf('tainted', ', tainted session'),
  ],
  { rounds, seconds },
);

const [cerbos, ...toolgate] = results.slice(0, 3);
console.log(`${cpus().length} x ${cpus()[0].model}, Node ${process.version}, ${CONNECTIONS} connections\n`);
printTable(
  ['', 'calls a second', 'times Cerbos', 'p50, ms', 'p99, ms', 'CPU a call, µs', 'resident, MB'],
  results.map(({ name, rate, p50, p99, cpu, memory }) => [
    name,
    rate.toFixed(0),
    (rate / cerbos.rate).toFixed(2),
    p50.toFixed(1),
    p99.toFixed(1),
    cpu.toFixed(0),
    memory.toFixed(0),
  ]),
);
const met = toolgate.every(({ rate, p99 }) => rate >= 2 * cerbos.rate && p99 <= cerbos.p99);
console.log(`\nTwice Cerbos's throughput with a p99 no worse, on both stores: ${met ? 'met' : 'MISSED'}`);
process.exit(met ? 0 : 1);
