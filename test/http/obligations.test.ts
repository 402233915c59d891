import { beforeAll, expect, it, vi } from 'vitest';
import { Toolgate } from '../../src/client/index.js';
import { ALICE, policyOf } from '../support/gate.js';
import { signJwt } from '../support/jwt.js';
import { startService } from '../support/service.js';

let service: Awaited<ReturnType<typeof startService>>;
beforeAll(async () => {
  service = await startService(`
tools:
  "*": {roles: [dev], sandbox: {memory_mb: 512, timeout: 1m}}
  bash: {checkpoint: true, sandbox: {mode: workspace-write, memory_mb: 2048, timeout: 1500ms, env: [CI]}}
  once: {limits: [{calls: 1, window: 1h}]}
`);
});

it('come back from authorize and from redeem, and are audited', async () => {
  const obligations = {
    sandbox: { mode: 'workspace-write', network: false, memory_mb: 512, timeout_seconds: 1.5, env: ['CI'] },
    checkpoint: true,
  };
  const answer = await service.ask('bash');
  const redeemed = await service.send('POST', '/tokens/redeem', { token: answer.token, tool: 'bash', arguments: {} });
  expect([answer.obligations, redeemed.body.obligations, service.events('decision').at(-1).obligations]).toEqual(
    Array(3).fill(obligations),
  );
});

it('are refused, with nothing spent, by the SDK, the hooks and AuthZEN', async () => {
  const tool = vi.fn(() => 'ran');
  const once = new Toolgate({ url: service.url, token: signJwt(ALICE) }).protect('once', tool);
  await expect(once({})).rejects.toMatchObject({ code: 'obligation_unmet' });

  const event = {
    hook_event_name: 'PreToolUse',
    session_id: 's',
    cwd: '/w',
    tool_name: 'once',
    tool_input: {},
    tool_use_id: 'a',
  };
  const hooked = await service.send('POST', '/hooks/claude-code', event);
  expect(hooked.body.hookSpecificOutput).toMatchObject({
    permissionDecision: 'deny',
    permissionDecisionReason: expect.stringContaining('obligation_unmet'),
  });

  const evaluate = async (name, context) =>
    (
      await service.send('POST', '/access/v1/evaluation', {
        subject: { type: 'user', id: 'alice' },
        action: { name },
        resource: { type: 'r', id: '1' },
        context,
      })
    ).body;
  expect(await evaluate('once')).toMatchObject({ decision: false, context: { reason: 'obligation_unmet' } });
  expect(await evaluate('other', { honours: ['sandbox'] })).toMatchObject({
    decision: true,
    context: { obligations: { sandbox: { mode: 'read-only' } } },
  });

  expect(tool).not.toHaveBeenCalled();
  expect(await once({}, { honours: ['sandbox'] })).toBe('ran');
});

it.each([
  [{ mode: 'workspace-write' }, { mode: 'read-only' }, { mode: 'read-only' }],
  [{ network: true }, {}, { network: true }],
  [{ network: true }, { network: false }, { network: false }],
  [{ readable: ['/opt', '/srv'] }, { readable: ['/opt/tools', '/optional'] }, { readable: ['/opt/tools'] }],
  [{ writable: ['/cache'] }, { mode: 'read-only' }, { writable: undefined }],
  [{ env: ['A', 'B'] }, { env: ['B', 'C'] }, { env: ['B'] }],
])('of %j and %j, the tighter counts', (one, other, merged) => {
  for (const [a, b] of [
    [one, other],
    [other, one],
  ]) {
    const policy = policyOf({ tools: { '*': { sandbox: a }, t: { sandbox: b } } });
    expect(policy.tools.lookup('t').obligations.sandbox).toMatchObject(merged);
  }
});

it.each([{ readable: ['cache'] }, { writable: ['/a/../etc'] }, { env: ['A=1'] }])(
  'the sandbox %j is refused',
  (sandbox) => {
    expect(() => policyOf({ tools: { t: { sandbox } } })).toThrow(/write a/);
  },
);
