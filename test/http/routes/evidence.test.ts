import { beforeAll, describe, expect, it } from 'vitest';
import { ALICE } from '../../support/gate.js';
import { ADMIN, startService } from '../../support/service.js';

const LEDGER = { sub: 'ledger', roles: ['toolgate:evidence'] };
const POLICY = `
tools:
  pay:
    roles: [dev]
    evidence:
      account: {key: "accounts/{args.account}"}
    rules:
      - {id: own-account, when: evidence.account.owner != principal.id, then: deny}
`;

describe('/evidence/{key}', () => {
  let service: Awaited<ReturnType<typeof startService>>;
  beforeAll(async () => {
    service = await startService(POLICY);
  });
  const put = (path, as = LEDGER, body: object = { value: { owner: 'alice' } }) =>
    service.send('PUT', `/evidence/${path}`, body, as);
  const reason = async (account, as = ALICE) => (await service.ask('pay', { account }, { as })).reason;

  it.each(['A1', 'é 50%?#', 'a%2Fb'])('takes raw and encoded slashes for one key (account %s)', async (account) => {
    const key = `accounts/${account}`;
    const spellings = [`accounts/${encodeURIComponent(account)}`, encodeURIComponent(key)];
    for (const [first, second] of [spellings, spellings.toReversed()]) {
      expect(await put(first)).toMatchObject({ status: 200, body: { key } });
      expect(await reason(account)).toBe('allowed');
      expect((await service.send('DELETE', `/evidence/${second}`, undefined, LEDGER)).status).toBe(204);
      expect(await reason(account)).toBe('evidence_unavailable');
    }
  });

  it.each([
    ['a user', ALICE],
    ['an admin', ADMIN],
    ['an agent with the role', { ...LEDGER, act: { sub: 'helper' } }],
  ])('refuses %s', async (_, as) => {
    expect((await put('accounts/B1', as)).status).toBe(403);
    expect((await service.send('DELETE', '/evidence/accounts/B1', undefined, as)).status).toBe(403);
    expect(await reason('B1')).toBe('evidence_unavailable');
  });

  it('pushes for the tenant that the query names', async () => {
    expect((await put('accounts/C1?tenant=north', { ...LEDGER, tenant: 'south' })).status).toBe(403);
    expect((await put('accounts/C1?tenant=north')).body.tenant).toBe('north');
    expect(await reason('C1', { ...ALICE, tenant: 'north' })).toBe('allowed');
    expect(await reason('C1')).toBe('evidence_unavailable');
  });

  it.each([
    ['', { value: 1 }, 'key'],
    ['a//b', { value: 1 }, 'key'],
    ['a%2F..%2Fb', { value: 1 }, 'key'],
    ['a%00', { value: 1 }, 'key'],
    ['a?tennant=north', { value: 1 }, 'tennant'],
    ['a', {}, 'value'],
    ['a', { value: 1, ttl_seconds: 0 }, 'ttl_seconds'],
  ])('names the fault in %j with %j', async (path, body, field) => {
    expect(await put(path, LEDGER, body)).toMatchObject({ status: 400, body: { field } });
  });

  it('stands in openapi.yaml with a parameter named key', async () => {
    const { text } = await service.send('GET', '/openapi.yaml');
    expect(text).toContain('/evidence/{key}:');
    expect(text).toMatch(/in: path\s+name: key/);
    expect(text).not.toContain('{*}');
  });
});
