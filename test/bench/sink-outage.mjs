// Decisions with the sink down and a kill -9 halfway, then the sink comes back. Exits 1 if an event is missing.
// Usage: npm run build && node test/bench/sink-outage.mjs [DECISIONS]
import { spawn } from 'node:child_process';
import { createHmac, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const DECISIONS = Number(process.argv[2] ?? 100_000);
const BIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const folder = mkdtempSync(join(tmpdir(), 'toolgate-bench-'));
writeFileSync(join(folder, 'policy.yaml'), 'toolgate: 1\ntools: {read: {roles: [dev]}}');

const secret = randomBytes(32).toString('hex');
const claims = {
  iss: 'bench',
  aud: 'toolgate',
  sub: 'alice',
  roles: ['dev'],
  exp: Math.floor(Date.now() / 1000) + 3600,
};
const signed = [{ alg: 'HS256', typ: 'JWT' }, claims]
  .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
  .join('.');
const authorization = `Bearer ${signed}.${createHmac('sha256', secret).update(signed).digest('base64url')}`;

const awaited = new Set();
const seen = { events: 0, out_of_sequence: 0, bytes: 0, firstAt: 0 };
const receiver = createServer(async (request, response) => {
  seen.firstAt ||= performance.now();
  const body = await text(request);
  seen.bytes += body.length;
  for (const line of body.trimEnd().split('\n')) {
    const event = JSON.parse(line);
    if (event.seq !== ++seen.events) seen.out_of_sequence++;
    awaited.delete(event.decision_id);
  }
  response.end();
});
await once(receiver.listen(0, '127.0.0.1'), 'listening');
const { port } = receiver.address();
await once(receiver.close(), 'close');

async function start() {
  const env = {
    TOOLGATE_PORT: '0',
    TOOLGATE_HOST: '127.0.0.1',
    TOOLGATE_POLICIES: join(folder, 'policy.yaml'),
    TOOLGATE_DATA_DIR: join(folder, 'data'),
    TOOLGATE_JWT_ISSUER: claims.iss,
    TOOLGATE_JWT_AUDIENCE: claims.aud,
    TOOLGATE_JWT_SECRET: secret,
    TOOLGATE_AUDIT_HTTP_URL: `http://127.0.0.1:${port}/`,
  };
  const child = spawn(process.execPath, [BIN, 'serve'], { env, stdio: ['ignore', 'ignore', 'pipe'] });
  const exited = once(child, 'exit');
  let said = '';
  const url = await new Promise((resolve, reject) => {
    child.stderr.on('data', (chunk) => {
      said += chunk;
      const found = /listening at (http:[^"]+)"/.exec(said);
      if (found) resolve(found[1]);
    });
    exited.then(() => reject(new Error(said)));
  });
  return { url, kill: () => child.kill('SIGKILL') && exited };
}

async function measure({ url }) {
  const metrics = await (await fetch(`${url}/metrics`, { headers: { authorization } })).text();
  const value = (name) => Number(new RegExp(`^\\w*${name}\\S* (\\S+)$`, 'm').exec(metrics)?.[1]);
  const mib = (name) => Math.round(value(name) / 2 ** 20);
  return {
    lag: value('sink_lag_events'),
    rss_mib: mib('resident_memory_bytes'),
    heap_mib: mib('heap_size_used_bytes'),
  };
}

async function decide({ url }, upTo) {
  const body = JSON.stringify({ calls: Array(100).fill({ tool: 'read', arguments: { path: 'reports/q3.txt' } }) });
  const headers = { authorization, 'content-type': 'application/json' };
  let asked = awaited.size;
  const caller = async () => {
    while (asked < upTo) {
      asked += 100;
      const { decisions } = await (await fetch(`${url}/authorize/batch`, { method: 'POST', headers, body })).json();
      for (const { decision_id } of decisions) awaited.add(decision_id);
    }
  };
  await Promise.all(Array.from({ length: 25 }, caller));
}

let service = await start();
try {
  const rows = {};
  for (let tenth = 1; tenth <= 10; tenth++) {
    await decide(service, (DECISIONS * tenth) / 10);
    rows[`${awaited.size} decisions`] = await measure(service);
    if (tenth !== 5) continue;
    await service.kill();
    service = await start();
    rows['after kill -9'] = await measure(service);
  }
  const backAt = performance.now();
  receiver.listen(port, '127.0.0.1');
  const samples = [await measure(service)];
  while (samples.at(-1).lag > 0 && performance.now() - backAt < 120_000)
    samples.push(await sleep(100).then(() => measure(service)));
  const peak = (key) => Math.max(...samples.map((sample) => sample[key]));
  rows['peak while catching up'] = { rss_mib: peak('rss_mib'), heap_mib: peak('heap_mib') };
  console.table(rows);
  console.log({
    missing: awaited.size,
    events: seen.events,
    repeated_or_out_of_order: seen.out_of_sequence,
    mib: Math.round(seen.bytes / 2 ** 20),
    back_off_ms: Math.round(seen.firstAt - backAt),
    catch_up_ms: Math.round(performance.now() - seen.firstAt),
  });
  if (awaited.size > 0 || seen.out_of_sequence > 0) process.exitCode = 1;
} finally {
  await service.kill();
  receiver.close();
  rmSync(folder, { recursive: true, force: true });
}
