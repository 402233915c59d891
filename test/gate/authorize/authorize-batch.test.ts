import fc from 'fast-check';
import { expect, it, vi } from 'vitest';
import { authorizeBatch } from '../../../src/gate/authorize/authorize-batch.js';
import { toPrincipal } from '../../../src/identity/to-principal.js';
import { ALICE, policyOf, testGate } from '../../support/gate.js';

const POLICY = {
  tools: {
    '{pay,ask,browse,mail,held}': { roles: ['*'], limits: [{ calls: 9, window: '1h' }] },
    pay: { rules: [{ id: 'large', when: 'args.n > 1', then: 'deny' }], limits: [{ calls: 3, window: '1m' }] },
    ask: { limits: [{ calls: 1, window: '2m', then: 'escalate' }] },
    browse: { effect: 'read', output: { trust: 'untrusted' } },
    mail: { when_tainted: { then: 'deny' } },
    held: { approval: { required: true } },
  },
};
const callOf = ({ tool, n = 0, ...rest }) => ({ tool, arguments: { n }, sessionId: 's', context: {}, ...rest });
const batch = ({ gate }, calls) => authorizeBatch(gate, toPrincipal(ALICE), calls.map(callOf));

it('answers and logs as the same calls do one after the other', async () => {
  const call = fc.record({
    tool: fc.constantFrom('pay', 'pay', 'pay', 'ask', 'browse', 'mail', 'held', 'unknown'),
    n: fc.nat(2),
    callId: fc.constantFrom(undefined, 'a', 'b'),
    redeem: fc.boolean(),
    dryRun: fc.constantFrom(false, false, false, true),
  });
  const brief = ({ type, decision, reason, rule, redeemed }) => ({ type, decision, reason, rule, redeemed });
  const policy = policyOf(POLICY);
  const same = async (calls) => {
    const [together, singly] = [testGate({}), testGate({})];
    together.gate.policyFromFiles = singly.gate.policyFromFiles = policy;
    const expected = [];
    for (const { tool, arguments: args, ...rest } of calls.map(callOf))
      expected.push(await singly.ask(tool, args, rest));
    expect((await batch(together, calls)).map(brief)).toEqual(expected.map(brief));
    expect(together.events.map(brief)).toEqual(singly.events.map(brief));
  };
  await fc.assert(fc.asyncProperty(fc.array(call, { maxLength: 25, size: 'max' }), same), { seed: 21, numRuns: 80 });
});

it.each([
  ['as one transaction while all fit', 3, [1, 0]],
  ['in order when they cannot all fit', 20, [0, 1]],
])('commits in one trip: %s', async (_, calls, trips) => {
  const stage = testGate(POLICY);
  const spies = ['transact', 'transactInOrder'].map((name) => vi.spyOn(stage.gate.store, name));
  await batch(stage, Array(calls).fill({ tool: 'pay' }));
  expect(spies.map(({ mock }) => mock.calls.length)).toEqual(trips);
});

it('gives the earlier calls what is left of a limit', async () => {
  const stage = testGate(POLICY);
  await stage.ask('pay', { n: 0 });
  const answers = await batch(stage, Array(3).fill({ tool: 'pay' }));
  expect(answers.map(({ reason }) => reason)).toEqual(['allowed', 'allowed', 'rate_limited']);
});

it('warns each call of its own total', async () => {
  const stage = testGate({ tools: { pay: { roles: ['*'], limits: [{ calls: 4, window: '1m', warn_at: 0.75 }] } } });
  await stage.ask('pay');
  const answers = await batch(stage, Array(3).fill({ tool: 'pay' }));
  expect(answers.map(({ warnings }) => warnings?.[0].slice(0, 14))).toEqual([
    undefined,
    'This is call 3',
    'This is call 4',
  ]);
});

it('takes every commit back if the events cannot be written', async () => {
  const stage = testGate(POLICY);
  const calls = ['a', 'b', 'c'].map((callId) => ({ tool: 'pay', callId, redeem: true }));
  stage.audit.failing = true;
  await expect(batch(stage, calls)).rejects.toThrow('disk full');
  stage.audit.failing = false;
  expect((await batch(stage, calls)).map(({ redeemed }) => redeemed)).toEqual([true, true, true]);
});

it('issues tokens that redeem after a restore', async () => {
  const stage = testGate(POLICY);
  const board = { ...(await stage.gate.switchboard.current()), restoredAt: stage.clock.now - 1 };
  Object.assign(stage.gate.switchboard, { current: () => board, latest: () => board });
  const [{ token }] = await batch(stage, [{ tool: 'pay' }]);
  expect(await stage.redeem(token, 'pay', { n: 0 })).toMatchObject({ valid: true });
});
