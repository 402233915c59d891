import { describe, expect, it } from 'vitest';
import { authorizeBatch } from '../../../src/gate/authorize/authorize-batch.js';
import { toPrincipal } from '../../../src/identity/to-principal.js';
import { StoreUnavailableError } from '../../../src/store/store.js';
import { ALICE, policyOf, testGate } from '../../support/gate.js';

const limited = (limit: object) => ({
  tools: { 't*': { roles: ['*'], limits: [{ calls: 1, window: '1m', ...limit }] } },
});

describe('limits', () => {
  it('slide exactly, and say when there is room', async () => {
    const { ask, clock } = testGate(limited({ calls: 2 }));
    await ask('t');
    clock.now += 20_000;
    await ask('t');
    expect(await ask('t')).toMatchObject({ reason: 'rate_limited', retry_after_seconds: 40 });
    clock.now += 39_999;
    expect((await ask('t')).decision).toBe('deny');
    clock.now += 1;
    expect([(await ask('t')).decision, (await ask('t')).decision]).toEqual(['allow', 'deny']);
  });

  const first = { sub: 'a', iss: 'i', tenant: 'x', azp: 'bot' };
  it.each([
    ['user', { sessionId: 'other' }, { as: { ...first, sub: 'b' } }],
    ['user', { as: { ...first, azp: 'other' } }, { as: { ...first, tenant: 'y' } }],
    ['user', {}, { as: { ...first, iss: 'j' } }],
    ['session', {}, { sessionId: 'other' }],
    ['session', {}, { as: { ...first, sub: 'b' } }],
    ['agent', { as: { ...first, sub: 'b' } }, { as: { ...first, azp: 'other' } }],
    ['tenant', { as: { ...first, sub: 'b', azp: 'other' } }, { as: { ...first, tenant: 'y' } }],
  ])('per %s are shared with %j but not %j', async (per, same, apart) => {
    const { ask } = testGate(limited({ per }));
    await ask('t1', {}, { as: first });
    expect((await ask('t2', {}, { as: first, ...same })).reason).toBe('rate_limited');
    expect((await ask('t2', {}, { as: first, ...apart })).reason).toBe('allowed');
  });

  it('per global are shared by everyone', async () => {
    const { ask } = testGate(limited({ per: 'global' }));
    await ask('t', {}, { as: first });
    expect((await ask('t')).reason).toBe('rate_limited');
  });

  it('keep their count when the maximum is edited', async () => {
    const { ask, gate } = testGate(limited({}));
    await ask('t');
    gate.policyFromFiles = policyOf(limited({ calls: 2 }));
    expect([(await ask('t')).decision, (await ask('t')).decision]).toEqual(['allow', 'deny']);
  });

  it('count a call once when two files state the same limit', async () => {
    const { ask } = testGate([limited({ calls: 2 }), limited({ calls: 5 })]);
    expect([await ask('t'), await ask('t'), await ask('t')].map((a) => a.decision)).toEqual(['allow', 'allow', 'deny']);
  });

  it('beat an escalate, which itself spends nothing, like a dry run', async () => {
    const { ask } = testGate([limited({}), 'tools: {t_held: {approval: {required: true}}}']);
    expect((await ask('t_held')).decision).toBe('escalate');
    expect(await ask('t', {}, { dryRun: true })).toMatchObject({ decision: 'allow', token: undefined });
    expect((await ask('t')).decision).toBe('allow');
    expect((await ask('t_held')).reason).toBe('rate_limited');
    expect((await ask('t', {}, { dryRun: true })).reason).toBe('rate_limited');
  });
});

describe('call_id', () => {
  it('charges parallel retries once, and lets one of their tokens redeem', async () => {
    const { ask, redeem } = testGate(limited({}));
    const answers = await Promise.all(Array.from({ length: 10 }, () => ask('t', { a: 1 }, { callId: 'c' })));
    expect(answers.map((a) => a.decision)).toEqual(Array(10).fill('allow'));
    const redeemed = await Promise.all(answers.map(({ token }) => redeem(token, 't', { a: 1 })));
    expect(redeemed.filter(({ valid }) => valid)).toHaveLength(1);
    expect((await ask('t', { a: 1 }, { callId: 'c' })).reason).toBe('call_replayed');
  });

  it('cannot be saved up past its window, or retried at a higher cost', async () => {
    const { ask, clock } = testGate([limited({}), 'tools: {t: {limits: [{sum: context.cost, max: 5, per: session}]}}']);
    await ask('t', {}, { callId: 'old' });
    expect((await ask('t', {}, { callId: 'old', context: { cost: 500 } })).reason).toBe('budget_exceeded');
    clock.now += 60_000;
    await ask('t', {}, { callId: 'new' });
    expect((await ask('t', {}, { callId: 'old' })).reason).toBe('rate_limited');
  });

  it('does not cover another call, and does not outlive its grant', async () => {
    const { ask, gate } = testGate(limited({}));
    await ask('t', { a: 1 }, { callId: 'c' });
    expect((await ask('t', { a: 2 }, { callId: 'c' })).reason).toBe('rate_limited');
    gate.policyFromFiles = policyOf('tools: {}');
    expect((await ask('t', { a: 1 }, { callId: 'c' })).reason).toBe('unknown_tool');
  });
});

describe('when a part fails', () => {
  it('a call whose audit event cannot be written gets no token and is not charged', async () => {
    const { ask, audit } = testGate(limited({}));
    audit.failing = true;
    await expect(ask('t', {}, { callId: 'c' })).rejects.toThrow('disk full');
    audit.failing = false;
    expect((await ask('t')).decision).toBe('allow');
    expect((await ask('t', {}, { callId: 'c' })).reason).toBe('rate_limited');
  });

  it('a batch keeps the tokens that it has paid for, and denies and audits the rest', async () => {
    const { gate, events } = testGate(limited({ calls: 2 }));
    gate.store.transactInOrder = (all) =>
      all.map((t, index) => (index === 0 ? gate.store.transact(t) : Promise.reject(new StoreUnavailableError('down'))));
    const call = { tool: 't', arguments: {}, sessionId: 's', context: {} };
    const answers = await authorizeBatch(gate, toPrincipal(ALICE), [call, call, call]);
    expect(answers.map((a) => a.reason)).toEqual(['allowed', 'service_unavailable', 'service_unavailable']);
    expect(events.map((event) => event.decision_id)).toEqual(answers.map((a) => a.decision_id));
  });
});
