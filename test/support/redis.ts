import { spawn, spawnSync } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { freePort } from './free-port.js';

export interface TestRedis {
  url: string;
  port: number;
  /** Kills the server and discards its data. */
  stop(): Promise<void>;
}

interface Options {
  args?: string[];
  /** To bring a stopped server back at its old address. */
  port?: number;
  /** The lines of a configuration file, which a Sentinel needs. Only for a local redis-server. */
  config?: (port: number) => string[];
}

const READY = 'Ready to accept connections';
const onPath = spawnSync('redis-server', ['--version']).status === 0;

export const redisAvailable: boolean = onPath || spawnSync('docker', ['info'], { timeout: 10_000 }).status === 0;

if (!redisAvailable) {
  const cause = 'neither redis-server on PATH nor a Docker engine was found';
  if (process.env.CI === 'true') throw new Error(`The Redis tests must run under CI=true, but ${cause}.`);
  process.stderr.write(`\n${'!'.repeat(100)}\nREDIS TESTS ARE SKIPPED: ${cause}.\n${'!'.repeat(100)}\n\n`);
}

export async function startRedis({ args = [], port, config }: Options = {}): Promise<TestRedis> {
  if (!onPath) return startContainer(args, port ?? (await freePort()));
  for (let attempt = 1; ; attempt++) {
    try {
      return await startProcess(args, port ?? (await freePort()), config);
    } catch (error) {
      // Another test file can take the port between finding it and binding it.
      if (attempt === 3 || !String(error).includes('Address already in use')) throw error;
    }
  }
}

async function startProcess(args: string[], port: number, config: Options['config']): Promise<TestRedis> {
  const directory = await mkdtemp(join(tmpdir(), 'toolgate-redis-'));
  const file = join(directory, 'redis.conf');
  if (config) await writeFile(file, `${config(port).join('\n')}\n`);
  const listen = config ? [file] : ['--port', String(port)];
  const settings = [...listen, '--bind', '127.0.0.1', '--dir', directory, '--save', ''];
  const child = spawn('redis-server', [...settings, ...args], { stdio: ['ignore', 'pipe', 'pipe'] });
  const closed = new Promise((resolve) => child.once('close', resolve));
  const kill = () => child.kill('SIGKILL');
  process.once('exit', kill);
  const stop = async () => {
    process.off('exit', kill);
    kill();
    await closed;
    await rm(directory, { recursive: true, force: true });
  };

  let output = '';
  const started = await new Promise<boolean>((resolve) => {
    const collect = (chunk: unknown) => {
      output += chunk;
      if (output.includes(READY) || output.includes('+monitor master')) resolve(true);
    };
    child.stdout.on('data', collect);
    child.stderr.on('data', collect);
    child.on('error', collect);
    closed.then(() => resolve(false));
  });
  if (!started) {
    await stop();
    throw new Error(`redis-server did not start:\n${output}`);
  }
  return { url: `redis://127.0.0.1:${port}`, port, stop };
}

async function startContainer(args: string[], port: number): Promise<TestRedis> {
  const { GenericContainer, Wait } = await import('testcontainers');
  const container = await new GenericContainer('redis:7-alpine')
    .withCommand(['redis-server', '--save', '', ...args])
    .withExposedPorts({ container: 6379, host: port })
    .withWaitStrategy(Wait.forLogMessage(READY))
    .start();
  return { url: `redis://${container.getHost()}:${port}`, port, stop: async () => void (await container.stop()) };
}
