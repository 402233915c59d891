// Starts the servers to measure, each on a free loopback port. Linux only: it reads /proc.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { CERBOS_POLICY, ISSUER, PUBLIC_KEY, TOOLS } from './workload.mjs';

export const CERBOS_VERSION = '0.55.0';
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const root = mkdtempSync(join(tmpdir(), 'toolgate-bench-'));
const children = new Set();
process.on('SIGINT', () => process.exit(130)).on('SIGTERM', () => process.exit(143));
process.on('exit', () => {
  for (const child of children) child.kill('SIGKILL');
  rmSync(root, { recursive: true, force: true, maxRetries: 5 });
});

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

function folderWith(files) {
  const folder = mkdtempSync(join(root, 'target-'));
  mkdirSync(join(folder, 'policies'));
  for (const [name, value] of Object.entries(files)) {
    writeFileSync(join(folder, name), typeof value === 'string' ? value : JSON.stringify(value));
  }
  return folder;
}

async function start(port, command, args, { cwd = root, env, beside } = {}) {
  const child = spawn(command, args, {
    cwd,
    env: { PATH: process.env.PATH, ...env },
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  children.add(child);
  child.unref();
  for (let tries = 0; ; tries++) {
    const socket = connect({ host: '127.0.0.1', port });
    const up = await once(socket, 'connect').catch(() => false);
    socket.destroy();
    if (up) break;
    if (child.exitCode !== null || tries > 600) throw new Error(`${command} did not start.`);
    await sleep(100);
  }
  const proc = (pid, file) => readFileSync(`/proc/${pid}/${file}`, 'utf8');
  const pids = () => [child.pid, ...(proc(child.pid, `task/${child.pid}/children`).match(/\d+/g) ?? [])];
  const total = (read) => pids().reduce((sum, pid) => sum + read(pid), 0);
  const status = (field) => total((pid) => Number(new RegExp(`${field}:\\s+(\\d+)`).exec(proc(pid, 'status'))[1]));
  return {
    port,
    folder: cwd,
    redis: beside,
    residentMb: () => status('VmRSS') / 1024,
    peakMb: () => status('VmHWM') / 1024,
    /** Of all its threads and workers, and of its Redis. */
    cpuMicros() {
      const ticks = total((pid) => {
        const fields = proc(pid, 'stat').split(') ')[1].split(' ');
        return Number(fields[11]) + Number(fields[12]);
      });
      return ticks * 10_000 + (beside?.cpuMicros() ?? 0);
    },
    async stop() {
      child.ref();
      child.kill('SIGTERM');
      await once(child, 'exit');
      children.delete(child);
      await beside?.stop();
    },
  };
}

/** With the append-only file on, as docker/redis.conf has it. */
async function startRedis() {
  const port = await freePort();
  const args = [
    '--port',
    String(port),
    '--bind',
    '127.0.0.1',
    '--save',
    '',
    '--appendonly',
    'yes',
    '--auto-aof-rewrite-percentage',
    '0',
  ];
  return start(port, 'redis-server', args, { cwd: folderWith({}) });
}

export async function startToolgate(store, { tools = TOOLS, settings, nodeFlags = [] } = {}) {
  const redis = store === 'redis' ? await startRedis() : undefined;
  const port = await freePort();
  const cwd = folderWith({
    'key.pem': PUBLIC_KEY,
    'policies/policy.json': { toolgate: 1, tools },
    'settings.json': {
      port,
      policies: 'policies',
      log_level: 'warn',
      issuers: [{ ...ISSUER, public_key_file: 'key.pem' }],
      redis: redis && { url: `redis://127.0.0.1:${redis.port}` },
      ...settings,
    },
  });
  const args = [...nodeFlags, here('../../../dist/cli/main.js'), 'serve', '--config', 'settings.json'];
  const target = await start(port, process.execPath, args, { cwd, beside: redis });
  if (settings?.workers > 1) await untilServedBy(port, settings.workers);
  return target;
}

/** The port opens with the first worker. */
async function untilServedBy(port, workers) {
  for (let tries = 0; tries < 600; tries++, await sleep(100)) {
    const metrics = await (await fetch(`http://127.0.0.1:${port}/metrics`)).text();
    if (metrics.match(/^toolgate_policy_info\{/gm)?.length === workers) return;
  }
  throw new Error('The workers did not start.');
}

export async function startEcho() {
  const port = await freePort();
  return start(port, process.execPath, [here('echo.mjs'), String(port)]);
}

/** Installed here and not as a dependency: it is 100 MB, and only this benchmark needs it. */
export async function startCerbos() {
  const name = `cerbos-linux-${process.arch}`;
  const home = here(`../../../node_modules/.cache/cerbos-${CERBOS_VERSION}`);
  const binary = join(home, 'node_modules', '@cerbos', name, name);
  if (!existsSync(binary)) {
    mkdirSync(home, { recursive: true });
    const install = [
      'install',
      '--prefix',
      home,
      '--ignore-scripts',
      '--no-audit',
      '--no-fund',
      `@cerbos/${name}@${CERBOS_VERSION}`,
    ];
    execFileSync('npm', install, { stdio: ['ignore', 'ignore', 'inherit'] });
  }
  const [port, grpcPort] = [await freePort(), await freePort()];
  const cwd = folderWith({
    'policies/transfer.json': CERBOS_POLICY,
    'cerbos.yaml': {
      server: { httpListenAddr: `127.0.0.1:${port}`, grpcListenAddr: `127.0.0.1:${grpcPort}` },
      storage: { driver: 'disk', disk: { directory: 'policies' } },
      telemetry: { disabled: true },
    },
  });
  const target = await start(port, binary, ['server', '--config=cerbos.yaml', '--log-level=error'], {
    cwd,
    env: { CERBOS_NO_TELEMETRY: '1' },
  });
  // Its HTTP side listens before it has reached its own gRPC side.
  await sleep(1000);
  return target;
}
