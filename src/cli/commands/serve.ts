import cluster from 'node:cluster';
import { devGreeting, devSettings } from '../../server/dev-mode.js';
import { type Flags, readSettings, type Settings } from '../../server/settings.js';
import { workerSettings } from '../../server/workers/worker-settings.js';
import { tuneHeap } from '../tune-heap.js';

const KEY_VARIABLES: Record<string, string> = {
  jwks_url: 'TOOLGATE_JWKS_URL',
  public_key_file: 'TOOLGATE_JWT_PUBLIC_KEY_FILE',
  secret: 'TOOLGATE_JWT_SECRET',
};

export async function serve(flags: Flags & { dev?: boolean }): Promise<void> {
  const given = readSettings(flags, process.env);
  const settings = flags.dev ? devSettings(given) : given;
  if (settings.issuers.length === 0 && settings.keys === 'disabled') {
    throw new Error(
      'No issuer is configured. Set TOOLGATE_JWT_ISSUER and TOOLGATE_JWT_AUDIENCE, with one of ' +
        `${Object.values(KEY_VARIABLES).join(', ')}. With no identity provider, set TOOLGATE_KEYS=enabled. ` +
        'To try Toolgate locally, add --dev.',
    );
  }
  if (settings.policies.length === 0) throw new Error('No policy is configured. Set TOOLGATE_POLICIES.');
  if (settings.workers === 1) return serveUntilStopped(settings);

  if (!settings.redis) throw new Error('TOOLGATE_WORKERS above 1 needs Redis, since workers must share their limits.');
  if (settings.audit.sinks?.some(({ type }) => type === 'stdout')) {
    throw new Error("TOOLGATE_WORKERS above 1 cannot be used with a stdout sink, where the workers' lines would mix.");
  }
  const { worker } = cluster;
  if (!worker) return (await import('../../server/workers/supervise.js')).superviseWorkers(settings.workers);
  // The channel to the supervisor would keep the process alive.
  await serveUntilStopped(workerSettings(settings, worker.id)).finally(() => worker.disconnect());
}

async function serveUntilStopped(settings: Settings): Promise<void> {
  // Only now, so that a supervisor does not hold the whole service in memory.
  const { startServer } = await import('../../server/server.js');
  tuneHeap();
  const starting = startServer(settings).catch(nameVariable);
  // Listening from the first moment, since these signals would otherwise kill a service that is still starting.
  process.on('SIGHUP', () => void starting.then((server) => server.reload(), ignore));
  const stopped = new Promise((stop) => process.on('SIGTERM', stop).on('SIGINT', stop));
  const server = await starting;
  if (settings.dev && (settings.worker ?? 1) === 1) console.log(await devGreeting(server, settings));
  await stopped;
  await server.close();
  // A stdout sink that nobody reads would keep the process alive. Its cursor has not passed those events.
  if (process.stdout.writableLength > 0) process.exit();
}

/** A failed start is reported once, by `serve` itself. */
function ignore(): void {}

/** The environment's issuer is the first, and its owner knows it by other names. */
function nameVariable(error: Error): never {
  if (process.env.TOOLGATE_JWT_ISSUER) {
    error.message = error.message.replace(/issuers\[0\]\.(\w+)/, (whole, key: string) => KEY_VARIABLES[key] ?? whole);
  }
  throw error;
}
