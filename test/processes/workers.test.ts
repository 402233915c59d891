import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { lockDataDir } from '../../src/server/lock-data-dir.js';
import { cleanups } from '../support/cleanups.js';
import { ALICE } from '../support/gate.js';
import { signJwt } from '../support/jwt.js';
import { redisAvailable, startRedis } from '../support/redis.js';
import { ADMIN, spawnService, toolgate } from '../support/service.js';

const POLICY = 'tools: {limited: {roles: [dev], limits: [{calls: 25, window: 1h}]}, free: {roles: [dev]}}';
const PATIENTLY = { timeout: 20_000, interval: 100 };

/** On a connection of its own, so that the calls go round the workers. */
const ask = ({ url }, body) =>
  new Promise((resolve, reject) => {
    const headers = { authorization: `Bearer ${signJwt(ALICE)}`, 'content-type': 'application/json' };
    request(`${url}/authorize`, { method: 'POST', headers, agent: false }, async (response) =>
      resolve(JSON.parse((await response.toArray()).join(''))),
    )
      .on('error', reject)
      .end(JSON.stringify({ arguments: {}, ...body }));
  });
const askAll = (service, length, bodyOf) => Promise.all(Array.from({ length }, (_, n) => ask(service, bodyOf(n))));
const pidsOf = ({ output }) =>
  [...output.stderr.matchAll(/"worker":\d+,"pid":(\d+).*listening/g)].map(([, pid]) => +pid);
const isAlive = (pid) => {
  try {
    return !readFileSync(`/proc/${pid}/stat`, 'utf8').includes(') Z');
  } catch {
    return false;
  }
};

it.each([
  ['the embedded store', {}, 'needs Redis'],
  ['a stdout sink', { redis: { url: 'redis://127.0.0.1:1' }, audit: { sinks: [{ type: 'stdout' }] } }, 'stdout sink'],
])('refuses several workers with %s', async (_, settings, cause) => {
  await expect(spawnService(POLICY, { settings, env: { TOOLGATE_WORKERS: '2' } })).rejects.toThrow(cause);
});

describe.runIf(redisAvailable && process.platform === 'linux')('two workers', { timeout: 60_000 }, () => {
  let url: string;
  let services = 0;
  beforeAll(async () => {
    const redis = await startRedis();
    cleanups.push(() => redis.stop());
    url = redis.url;
  });
  async function start({ prefix = `workers${services++}`, folder = undefined, workers = 2 } = {}) {
    const service = await spawnService(POLICY, {
      folder,
      settings: { workers, instance: 'one', redis: { url, prefix } },
    });
    // The later workers are still starting.
    expect((await service.send('GET', '/metrics')).status).toBe(200);
    if (workers > 1) await vi.waitFor(() => expect(pidsOf(service)).toHaveLength(workers), PATIENTLY);
    const config = ['--config', join(service.folder, 'settings.json')];
    return { ...service, prefix, config, data: join(service.folder, 'data') };
  }

  it('share a port and its limits, and are searched and scraped as one service', async () => {
    const service = await start();
    const reasons = (await askAll(service, 100, () => ({ tool: 'limited' }))).map(({ reason }) => reason);
    expect(reasons.filter((reason) => reason === 'allowed')).toHaveLength(25);
    expect(reasons.filter((reason) => reason === 'rate_limited')).toHaveLength(75);

    const { body } = await service.send('GET', '/admin/audit?type=decision&replicas=all&limit=200', undefined, ADMIN);
    expect(body.events).toHaveLength(100);
    expect(new Set(body.events.map(({ instance }) => instance))).toEqual(new Set(['one', 'one-w2']));

    const { text } = await service.send('GET', '/metrics');
    const counts = [...text.matchAll(/^toolgate_decisions_total\{.*worker="(\d)".*\} (\d+)$/gm)];
    expect(new Set(counts.map(([, worker]) => worker))).toEqual(new Set(['1', '2']));
    expect(counts.reduce((sum, [, , count]) => sum + Number(count), 0)).toBe(100);
    expect(text).toMatch(/^toolgate_request_duration_seconds_count\{.*worker="2"/m);
    expect(text).toMatch(/^process_start_time_seconds\{worker="2"/m);

    service.child.kill('SIGHUP');
    expect((await ask(service, { tool: 'free' })).reason).toBe('allowed');
    expect(await service.stop('SIGTERM')).toEqual([0, null]);
    const verified = await toolgate(['audit', 'verify', service.data]);
    expect([verified.code, verified.stdout.match(/is whole/g).length]).toEqual([0, 2]);
    const second = join(service.data, 'workers', '2', 'audit');
    expect((await toolgate(['audit', 'query', service.data])).stderr).toContain(dirname(second));
    const file = join(
      second,
      readdirSync(second).find((name) => name.endsWith('.jsonl')),
    );
    writeFileSync(file, readFileSync(file, 'utf8').replace('"limited"', '"changed"'));
    const edited = await toolgate(['audit', 'verify', service.data]);
    expect(edited).toMatchObject({ code: 1, stderr: expect.stringContaining('it was edited') });

    const fewer = await start({ ...service, workers: 1 });
    expect(fewer.output.stderr).toMatch(/"workers":\[2\].*no longer run/);
  });

  it("never pass off one worker's log as the service's", async () => {
    const service = await start();
    for (let n = 0; n < 6; n++) await ask(service, { tool: 'free', session_id: `s${n}` });
    const options = ['--type', 'decision', '--url', service.url, '--token', signJwt(ADMIN)];
    const sessionsOf = async (...args) => (await toolgate(['audit', ...args, ...options])).stdout.match(/(?<==)s\d/g);
    expect(await sessionsOf('query')).toEqual(['s0', 's1', 's2', 's3', 's4', 's5']);
    expect(await sessionsOf('tail', '-n', '4')).toEqual(['s2', 's3', 's4', 's5']);
    const followed = await toolgate(['audit', 'tail', '-f', ...options]);
    expect(followed).toMatchObject({ code: 1, stderr: expect.stringContaining('several workers') });
    expect((await service.send('GET', '/admin/audit?after=1', undefined, ADMIN)).status).toBe(400);
  });

  it('end without an error on Ctrl-C, also while one of them is loading', async () => {
    const { child, output } = await spawnService(POLICY, { settings: { workers: 2, redis: { url, prefix: 'early' } } });
    const children = () => readFileSync(`/proc/${child.pid}/task/${child.pid}/children`, 'utf8').trim().split(' ');
    await vi.waitFor(() => expect(children()).toHaveLength(2), { ...PATIENTLY, interval: 5 });
    // Stopped meanwhile, so that each worker gets the terminal's signal before the supervisor's.
    child.kill('SIGSTOP');
    for (const pid of [child.pid, ...children()]) process.kill(Number(pid), 'SIGINT');
    child.kill('SIGCONT');
    await vi.waitFor(() => expect(child.exitCode).not.toBeNull(), PATIENTLY);
    expect(child.exitCode, output.stderr).toBe(0);
  });

  it.each([
    ['SIGKILL', 'SIGKILL'],
    ['SIGTERM', 'exit code 0'],
  ])('all stop, with an error, when one of them gets %s', async (signal, ending) => {
    const service = await start();
    const [first, second] = pidsOf(service);
    process.kill(second, signal);
    await vi.waitFor(() => expect(service.child.exitCode).toBe(1), PATIENTLY);
    expect(service.output.stderr).toContain(`Worker 2 ended with ${ending}`);
    expect(isAlive(first)).toBe(false);
    expect(service.events().at(-1)).toMatchObject({ type: 'checkpoint', cause: 'shutdown' });
  });

  it('all stop when one of them dies during a scrape', async () => {
    const service = await start();
    const [first, second] = pidsOf(service);
    const socket = connect(Number(new URL(service.url).port), '127.0.0.1').on('error', () => {});
    const get = (path) => socket.write(`GET ${path} HTTP/1.1\r\nhost: toolgate\r\n\r\n`);
    get('/healthz');
    await once(socket, 'data');
    // The supervisor then finds the request for a scrape before it learns of the death.
    service.child.kill('SIGSTOP');
    get('/metrics');
    await sleep(200);
    process.kill(second, 'SIGKILL');
    await vi.waitFor(() => expect(isAlive(second)).toBe(false), PATIENTLY);
    socket.destroy();
    service.child.kill('SIGCONT');
    await vi.waitFor(() => expect(service.child.exitCode, service.output.stderr.slice(-200)).toBe(1), PATIENTLY);
    expect(service.output.stderr).toContain('Worker 2 ended with SIGKILL');
    expect(isAlive(first)).toBe(false);
  });

  it('do not start beside a running service, and do not outlive their supervisor', async () => {
    const service = await start();
    await expect(start(service)).rejects.toThrow('in use by another Toolgate process');
    await service.stop('SIGKILL');
    await vi.waitFor(() => expect(pidsOf(service).filter(isAlive)).toEqual([]), PATIENTLY);
  });

  it("are backed up together, and a restore learns from every worker's log", async () => {
    const service = await start();
    const callOf = (n) => ({ tool: 'free', call_id: `call-${n}`, redeem: true });
    await askAll(service, 20, callOf);
    const backup = join(service.folder, 'backup');
    expect((await toolgate(['backup', backup, ...service.config])).code).toBe(0);
    await service.stop('SIGTERM');

    // The lock stands for a worker that is still draining after the first has ended.
    const unlock = await lockDataDir(join(service.data, 'workers', '2'));
    expect((await toolgate(['restore', backup, ...service.config])).stderr).toContain('in use by another');
    await unlock();

    // Another prefix stands for a Redis that has lost those calls.
    const emptied = await start({ folder: service.folder });
    await emptied.stop('SIGTERM');
    rmSync(service.data, { recursive: true });
    const restored = await toolgate(['restore', backup, '--format', 'json', ...service.config]);
    expect(JSON.parse(restored.stdout).closed_calls).toBe(20);
    expect((await toolgate(['audit', 'verify', service.data])).code).toBe(0);

    const after = await start(emptied);
    expect(new Set((await askAll(after, 20, callOf)).map(({ reason }) => reason))).toEqual(new Set(['call_replayed']));
    const { body } = await after.send('GET', '/admin/audit?type=store_restored&replicas=all', undefined, ADMIN);
    expect(body.events.map(({ instance }) => instance).sort()).toEqual(['one', 'one-w2']);
  });
});
