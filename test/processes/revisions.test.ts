import { writeFileSync } from 'node:fs';
import { describe, expect, it, vi } from 'vitest';
import { cleanups } from '../support/cleanups.js';
import { signJwt } from '../support/jwt.js';
import { redisAvailable, startRedis } from '../support/redis.js';
import { ADMIN, startService, toolgate } from '../support/service.js';

const GOOD = 'version: good\ntools: {pay: {roles: [dev]}}';
const BAD = 'version: bad\ntools: {pay: {roles: [dev], rules: [{id: no, when: "true", then: deny}]}}';

describe.each(['embedded', ...(redisAvailable ? ['redis'] : [])])('revisions on the %s store', (kind) => {
  it('are listed, compared, rolled back for every replica and across a restart, and released', async () => {
    const redis = kind === 'redis' ? await startRedis() : undefined;
    if (redis) cleanups.push(redis.stop);
    const env = redis ? { TOOLGATE_REDIS_URL: redis.url } : {};
    let one = await startService(GOOD, { env });
    const good = (await one.ask('pay')).policy_revision;
    writeFileSync(one.policyFile, `toolgate: 1\n${BAD}`);
    await one.server.reload();
    const replicas = redis ? [one, await startService(BAD, { env })] : [one];
    const decisions = () => Promise.all(replicas.map(async ({ ask }) => (await ask('pay')).decision));
    const admin = (method, path, body?) => one.send(method, `/admin/policy/${path}`, body, ADMIN);
    expect(await decisions()).not.toContain('allow');

    expect((await admin('PUT', `revisions/${good.slice(0, 6)}/name`, { name: 'last-good' })).body.names).toEqual([
      'last-good',
    ]);
    expect((await admin('GET', 'diff?from=last-good')).body.changes).toEqual([
      { change: 'added', path: 'tools.pay.rules[]', value: { id: 'no', when: 'true', then: 'deny' } },
      { change: 'removed', path: 'version', value: 'good' },
      { change: 'added', path: 'version', value: 'bad' },
    ]);
    expect((await admin('PUT', 'pin', { revision: 'nonsense' })).status).toBe(404);
    expect((await one.send('PUT', '/admin/policy/pin', { revision: good })).status).toBe(403);
    await admin('PUT', 'pin', { revision: 'last-good' });
    expect(await decisions()).not.toContain('deny');

    await one.server.close();
    one = await startService(BAD, { env, folder: one.folder });
    replicas[0] = one;
    expect(await decisions()).not.toContain('deny');
    expect((await one.send('GET', '/readyz')).body).toMatchObject({ policy_revision: good, policy_pinned: true });
    const { stdout } = await toolgate(['policy', 'list'], {
      env: { TOOLGATE_URL: one.url, TOOLGATE_TOKEN: signJwt(ADMIN) },
    });
    expect(stdout).toMatch(/bad .* on disk\n.*good +last-good +serving, pinned/);

    await admin('DELETE', 'pin');
    expect(await decisions()).not.toContain('allow');
    expect(one.events('policy_released')).toMatchObject([{ previous_revision: good, principal: { id: 'root' } }]);
  });
});

it.runIf(redisAvailable)('a rollback is put back when Redis returns to a time before it', async () => {
  const redis = await startRedis();
  cleanups.push(redis.stop);
  const service = await startService(GOOD, { env: { TOOLGATE_REDIS_URL: redis.url } });
  writeFileSync(service.policyFile, `toolgate: 1\n${BAD}`);
  await service.server.reload();
  await service.send('PUT', '/admin/policy/pin', { revision: 'good' }, ADMIN);
  expect((await service.ask('pay')).decision).toBe('allow');
  const writes = ['revisions:pin', 'switches:version'].map((key) => ({ op: 'delete', key }));
  await service.server.gate.store.transact({ partition: 'control', writes });
  await vi.waitFor(() => expect(service.events('store_reset')).toMatchObject([{ cause: 'rolled_back' }]), 10_000);
  await vi.waitFor(async () => expect((await service.ask('pay')).decision).toBe('allow'), 10_000);
});
