import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { redisAvailable, startRedis } from '../support/redis.js';
import { ADMIN, spawnService } from '../support/service.js';

const POLICY =
  'tools: {limited: {roles: [dev], limits: [{calls: 25, window: 1h}]}, free: {roles: [dev]}, held: {roles: [dev], approval: {required: true}}}';

describe.runIf(redisAvailable)('two processes on one Redis', () => {
  let redis: Awaited<ReturnType<typeof startRedis>>;
  let replicas: Awaited<ReturnType<typeof spawnService>>[];
  beforeAll(async () => {
    redis = await startRedis();
    replicas = await Promise.all([0, 1].map(() => spawnService(POLICY, { env: { TOOLGATE_REDIS_URL: redis.url } })));
  });
  afterAll(() => redis.stop());
  const spread = (length, send) => Promise.all(Array.from({ length }, (_, index) => send(replicas[index % 2], index)));

  it('allow exactly 25 of 300 parallel calls', async () => {
    const reasons = (await spread(300, ({ ask }) => ask('limited'))).map(({ reason }) => reason);
    expect(reasons.filter((reason) => reason === 'allowed')).toHaveLength(25);
    expect(reasons.filter((reason) => reason === 'rate_limited')).toHaveLength(275);
  });

  it('redeem a token once in 100 parallel tries', async () => {
    const { token } = await replicas[0].ask('free', {}, { call_id: 'c' });
    const tries = await spread(100, ({ send }) =>
      send('POST', '/tokens/redeem', { token, tool: 'free', arguments: {} }),
    );
    expect(tries.filter(({ status }) => status === 200)).toHaveLength(1);
    expect(tries.filter(({ body }) => body.reason === 'token_replayed')).toHaveLength(99);
  });

  it('hold a switch from one at once on the other, while it is busy', async () => {
    const [one, other] = replicas;
    let busy = true;
    const traffic = (async () => {
      while (busy) await other.ask('free');
    })();
    for (let round = 0; round < 3; round++) {
      const { token } = await other.ask('free');
      const { body } = await one.send('POST', '/admin/kill-switches', { scope: 'all', reason: 'Drill.' }, ADMIN);
      expect((await other.ask('free')).reason).toBe('kill_switch');
      expect((await other.send('POST', '/tokens/redeem', { token, tool: 'free', arguments: {} })).body.reason).toBe(
        'kill_switch',
      );
      await one.send('DELETE', `/admin/kill-switches/${body.id}`, undefined, ADMIN);
    }
    busy = false;
    await traffic;
  });

  it('wake a waiter with the answer from the other, and give one token for 60 parallel uses', async () => {
    const [one, other] = replicas;
    const { id } = (await one.ask('held')).approval;
    const waiting = one.send('GET', `/approvals/${id}?wait=300`);
    await other.send('POST', `/approvals/${id}/approve`, {}, { sub: 'boss', roles: ['toolgate:approver'] });
    expect((await waiting).body.status).toBe('approved');
    const uses = await spread(60, ({ ask }) => ask('held', {}, { approval_id: id }));
    expect(uses.filter(({ token }) => token)).toHaveLength(1);
    expect(uses.filter(({ reason }) => reason === 'approval_invalid')).toHaveLength(59);
  });

  it('leave no transient key without an expiry, and no token in the clear', async () => {
    const { token } = await replicas[0].ask('free');
    const client = new Redis(redis.url);
    const keys = await client.keys('*');
    const lives = await Promise.all(keys.map((key) => client.pttl(key)));
    client.disconnect();
    expect(keys.filter((key, index) => lives[index] === -1 && !/switches|format|epoch|revision/.test(key))).toEqual([]);
    expect(keys.join()).not.toContain(token.slice(-32));
  });
});
