// The first process of a service with several workers. It hands them connections and signals, and decides nothing.
import cluster, { type Worker } from 'node:cluster';
import { relayMetrics } from './worker-metrics.js';

/** Runs until it is told to stop or a worker ends, and then ends them all. Rejects unless all ended well when told. */
export async function superviseWorkers(count: number): Promise<void> {
  const listening = new Set<Worker>();
  const exits: Promise<void>[] = [];
  let stopping = false;
  let failure: string | undefined;

  function stop(): void {
    if (stopping) return;
    stopping = true;
    for (const worker of Object.values(cluster.workers ?? {})) worker?.process.kill('SIGTERM');
  }

  /** A service that went on without one of its logs would hide the fault from whoever could restart it. */
  function ended(worker: Worker, code: number | null, signal: string | null): void {
    // A worker that is still loading dies of the signal. For Ctrl-C that may be known before the supervisor's own.
    const askedTo = signal === 'SIGINT' || (stopping && (code === 0 || signal === 'SIGTERM'));
    if (!askedTo) failure ??= `Worker ${worker.id} ended with ${signal ?? `exit code ${code}`}.`;
    stop();
  }

  function start(): Promise<unknown> {
    const worker = cluster.fork().setMaxListeners(0);
    // A message to a worker that is ending is lost, and its exit tells the rest. `events.once` would reject on it.
    worker.on('error', () => {});
    const exit = new Promise<void>((resolve) => {
      worker.once('exit', (code, signal) => resolve(ended(worker, code, signal)));
      // A process that could not be made has no exit.
      if (worker.process.pid === undefined) resolve(ended(worker, 1, null));
    });
    exits.push(exit);
    return Promise.race([
      exit,
      new Promise((resolve) => worker.once('listening', () => resolve(listening.add(worker)))),
    ]);
  }

  // JSON would turn a metric's NaN into null.
  cluster.setupPrimary({ serialization: 'advanced' });
  relayMetrics(listening);
  process.on('SIGTERM', stop).on('SIGINT', stop);
  // The signal would kill a worker that is still loading, which is about to read the policy anyway.
  process.on('SIGHUP', () => {
    for (const worker of listening) worker.process.kill('SIGHUP');
  });
  // The first locks the data directory and checks that it may be served from.
  await start();
  for (let started = 1; started < count && !stopping; started++) start();
  await Promise.all(exits);
  if (failure) throw new Error(failure);
}
