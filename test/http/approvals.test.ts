import { beforeAll, expect, it } from 'vitest';
import { signJwt } from '../support/jwt.js';
import { ADMIN, startService, toolgate } from '../support/service.js';

const BOSS = { sub: 'boss', roles: ['toolgate:approver'] };
let service: Awaited<ReturnType<typeof startService>>;
beforeAll(async () => {
  const policy = 'tools:\n  pay:\n    roles: [dev]\n    approval: {required: true}';
  service = await startService(policy, { settings: { public_url: 'https://gate.example.com/' } });
});

it('a waiter on the embedded store gets the answer, and the exact arguments', async () => {
  const { body } = await service.send(
    'POST',
    '/authorize',
    '{"tool":"pay","arguments":{"__proto__":{"to":"x"},"toJSON":1}}',
  );
  const { id, url } = body.approval;
  expect(url).toBe(`https://gate.example.com/console#/approvals/${id}`);
  expect((await service.send('GET', `/approvals/${id}?wait=0.05`)).body.status).toBe('pending');
  const waiting = service.send('GET', `/approvals/${id}?wait=300`);
  expect((await service.send('POST', `/approvals/${id}/approve`)).status).toBe(403);
  expect((await service.send('POST', `/approvals/${id}/approve`, undefined, BOSS)).status).toBe(200);
  expect((await waiting).body.status).toBe('approved');
  expect((await waiting).text).toContain('"arguments":{"__proto__":{"to":"x"},"toJSON":1}');
  expect((await service.send('POST', `/approvals/${id}/reject`, {}, BOSS)).status).toBe(409);
});

it('the command line lists, shows and rejects, with no raw control character', async () => {
  const { approval } = await service.ask('pay', { note: '\x1b[2J\u202e\x9b' });
  const env = { TOOLGATE_URL: service.url, TOOLGATE_TOKEN: signJwt(BOSS) };
  const [listed, shown] = await Promise.all([
    toolgate(['approvals', 'list'], { env }),
    toolgate(['approvals', 'show', approval.id], { env }),
  ]);
  expect(listed.stdout).toContain(approval.id);
  expect(shown.stdout).toContain('\\u001b[2J\\u202e\\u009b');
  expect((await toolgate(['approvals', 'reject', approval.id, '--comment', 'No.'], { env })).stdout).toContain(
    'reject by boss: No.',
  );
});

it('an admin sees the policy, and each check of a call as someone else', async () => {
  expect((await service.send('GET', '/admin/policy', undefined, ADMIN)).body.tools).toMatchObject([
    { name: 'pay', entries: [0] },
  ]);
  const explain = async (principal) =>
    (await service.send('POST', '/admin/policy/explain', { principal, tool: 'pay', arguments: {} }, ADMIN)).body;
  const { decision, checks } = await explain({ sub: 'x' });
  expect(decision).toBe('deny');
  expect(checks.find(({ name }) => name === 'roles').findings[0].location).toMatch(/policy.yaml:4$/);
  expect(checks.at(-1).outcome).toBe('skipped');
  expect((await explain({ sub: 'x', roles: ['dev'] })).decision).toBe('escalate');
  expect((await explain({})).field).toBe('principal');
  expect((await service.send('GET', '/approvals', undefined, BOSS)).body.approvals).toEqual([]);
});

it("an auditor of one tenant is not shown every tenant's activity", async () => {
  const status = async (claims) =>
    (await service.send('GET', '/admin/activity', undefined, { sub: 'a', roles: ['toolgate:auditor'], ...claims }))
      .status;
  expect([await status({}), await status({ tenant: 'emea' })]).toEqual([200, 403]);
});
