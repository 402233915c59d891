// A scrape reaches any one worker, which answers for all: each series has the number of its worker as a label.
import cluster, { type Worker } from 'node:cluster';
import { once } from 'node:events';
import { AggregatorRegistry, type Registry } from 'prom-client';

/** A worker that takes longer is left out, as a replica that is down would be. */
const PATIENCE_MS = 5000;

type Readings = Awaited<ReturnType<Registry['getMetricsAsJSON']>>;
/** A worker asks for a `scrape`. The supervisor has each one `read`, and sends back all the readings as `scraped`. */
type Message = { type: 'scrape' | 'read' } | { type: 'readings'; own: Readings } | { type: 'scraped'; all: Readings[] };

/** In the supervisor. */
export function relayMetrics(listening: ReadonlySet<Worker>): void {
  async function read(worker: Worker): Promise<Readings> {
    worker.send({ type: 'read' } satisfies Message);
    const [own] = await once(worker, 'readings', { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => [[]]);
    return own;
  }
  cluster.on('message', async (worker, message: Message) => {
    if (message.type === 'readings') worker.emit('readings', message.own);
    if (message.type !== 'scrape') return;
    const all = await Promise.all([...listening].filter((each) => each.isConnected()).map(read));
    worker.send({ type: 'scraped', all } satisfies Message);
  });
}

/** In a worker. Gives the function that scrapes all of them. */
export function shareMetrics(registry: Registry, worker: number): () => Promise<string> {
  registry.setDefaultLabels({ worker });
  const send = (message: Message): void => void (process.connected && process.send?.(message));
  const waiting: ((text: Promise<string>) => void)[] = [];
  process.on('message', async (message: Message) => {
    if (message.type === 'read') send({ type: 'readings', own: await registry.getMetricsAsJSON() });
    if (message.type !== 'scraped') return;
    // No two workers have the same series. The library would leave out what it cannot add up, such as the start time.
    const all = message.all.map((readings) => readings.map((reading) => ({ ...reading, aggregator: 'first' })));
    const text = AggregatorRegistry.aggregate(all).metrics();
    for (const resolve of waiting.splice(0)) resolve(text);
  });
  return () =>
    new Promise((resolve) => {
      // Scrapes that overlap share an answer, since the route needs no JWT and each one costs every worker.
      if (waiting.push(resolve) === 1) send({ type: 'scrape' });
    });
}
