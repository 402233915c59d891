// The promises of docs/faults.md, as assertions on a running replica.
import { expect, vi } from 'vitest';
import { ADMIN, type spawnService } from '../support/service.js';

export type Replica = Awaited<ReturnType<typeof spawnService>>;

export const POLICY = `
tools:
  read: {effect: read, roles: [dev]}
  browse: {effect: read, roles: [dev], output: {trust: untrusted}}
  send: {roles: [dev]}
  wipe: {roles: [dev]}
  once: {roles: [dev], limits: [{calls: 1, window: 1h}]}
  pay: {roles: [dev], limits: [{calls: 20, window: 1h}]}
`;

export const user = (sub: string) => ({ sub, roles: ['dev'] });
export const eventually = (check) => vi.waitFor(check, { timeout: 10_000, interval: 50 });
export const statusOf = async (replica, path: string) => (await replica.send('GET', path, undefined, null)).status;
export const redeem = (replica, token: string, tool: string, as?: object) =>
  replica.send('POST', '/tokens/redeem', { token, tool, arguments: {} }, as);
export const kill = (replica, target: string) =>
  replica.send('POST', '/admin/kill-switches', { scope: 'tool', target, reason: 'drill' }, ADMIN);

export async function expectRefusal(replica, code: string, as?: object | string) {
  const started = performance.now();
  const calls = Array.from({ length: 10 }, () =>
    replica.send('POST', '/authorize', { tool: 'read', arguments: {} }, as),
  );
  for (const { status, body, headers } of await Promise.all(calls)) {
    expect([status, body.decision, body.code, headers.get('retry-after')]).toEqual([503, 'deny', code, '1']);
  }
  expect(performance.now() - started).toBeLessThan(2000);
}

export async function expectOutage(replica, code: string, as?: object | string) {
  await expectRefusal(replica, code, as);
  expect([await statusOf(replica, '/readyz'), await statusOf(replica, '/healthz')]).toEqual([503, 200]);
}

export async function expectRecovery(replica, as?: object | string) {
  await eventually(async () => expect(await statusOf(replica, '/readyz')).toBe(200));
  expect((await replica.ask('read', {}, { as })).decision).toBe('allow');
}
