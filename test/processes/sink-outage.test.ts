import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, it, onTestFinished, vi } from 'vitest';
import { freePort } from '../support/free-port.js';
import { spawnService } from '../support/service.js';

const POLICY = 'tools: {read: {roles: [dev]}}';

async function decide(service, batches: number) {
  const calls = Array(100).fill({ tool: 'read', arguments: {} });
  const ids = [];
  while (ids.length < batches * 100) {
    const { body } = await service.send('POST', '/authorize/batch', { calls });
    ids.push(...body.decisions.map((answer) => answer.decision_id));
  }
  return ids;
}

it('delivers every decision, in order, after an outage with a kill -9 in it', async () => {
  const port = await freePort();
  const env = { TOOLGATE_AUDIT_HTTP_URL: `http://127.0.0.1:${port}/` };
  const first = await spawnService(POLICY, { env });
  const answered = await decide(first, 3);
  await first.stop('SIGKILL');
  const second = await spawnService(POLICY, { env, folder: first.folder });
  answered.push(...(await decide(second, 3)));
  const lag = async () => Number(/sink_lag_events\{.*\} (\d+)/.exec((await second.send('GET', '/metrics')).text)[1]);
  expect(await lag()).toBeGreaterThan(600);

  let received = '';
  const receiver = createServer(async (request, response) => {
    const body = await text(request);
    received += body;
    response.end();
  }).listen(port, '127.0.0.1');
  onTestFinished(() => void receiver.close());
  await vi.waitFor(async () => expect(await lag()).toBe(0), 20_000);
  await second.stop('SIGTERM');
  expect(received).toBe(second.auditText());
  expect(second.events('decision').map((event) => event.decision_id)).toEqual(answered);
});

it('keeps answering while nobody reads its standard output, and loses no line', async () => {
  const service = await spawnService(POLICY, { settings: { audit: { sinks: [{ type: 'stdout' }] } } });
  service.child.stdout.pause();
  expect(await decide(service, 6)).toHaveLength(600);
  service.child.stdout.resume();
  expect(await service.stop('SIGTERM')).toEqual([0, null]);
  await vi.waitFor(() => expect(service.output.stdout).toBe(service.auditText()), 5000);
});
