import { expect, it } from 'vitest';
import { toPrincipal } from '../../src/identity/to-principal.js';

const read = (claims: object, settings?: Parameters<typeof toPrincipal>[1]) =>
  toPrincipal({ sub: 'alice', ...claims }, settings);

it('needs only a subject', () => {
  expect(read({})).toStrictEqual({
    issuer: '',
    id: 'alice',
    roles: [],
    delegated: false,
    deviceCompliant: false,
    authMethods: [],
    claims: { sub: 'alice' },
  });
});

it.each([
  [{ roles: ['a', 'b'], groups: ['b', 'c'] }, { roles: ['a', 'b', 'c'] }],
  [{ roles: 'not toolgate:admin', scope: 'pay' }, { roles: ['not toolgate:admin'] }],
  [
    { roles: ['a', ['b'], 1], groups: { c: true } },
    { roles: ['a'], rolesIncomplete: true },
  ],
  [{ hasgroups: true }, { rolesIncomplete: true }],
  [{ tenant: 'a', tid: 'b' }, { tenant: 'a' }],
  [{ tenant: null, tid: 'b' }, { tenant: 'b' }],
  [
    { act: { sub: 'bot' }, azp: 'app' },
    { agent: 'bot', delegated: true },
  ],
  [
    { act: { act: { sub: 'earlier' } }, azp: 'app' },
    { agent: 'app', delegated: true },
  ],
  [{ act: null }, { delegated: true }],
  [
    { azp: 'a', client_id: 'b' },
    { agent: 'a', delegated: false },
  ],
  [
    { device_compliant: true, amr: ['mfa'] },
    { deviceCompliant: true, authMethods: ['mfa'] },
  ],
  [{ device_compliant: 'true' }, { deviceCompliant: false }],
  [{ device_compliant: [true] }, { deviceCompliant: false }],
  [{ email: 'a@b.test', email_verified: true }, { email: 'a@b.test' }],
])('reads %j', (claims, wanted) => {
  expect(read(claims)).toMatchObject(wanted);
});

it.each([false, 'false', 0])('has no email when email_verified is %j', (email_verified) => {
  expect(read({ email: 'a@b.test', email_verified }).email).toBeUndefined();
});

it.each([
  { sub: 1 },
  { sub: '' },
  { sub: 'a\ud800' },
  { sub: 'a\0b' },
  { sub: 'x'.repeat(513) },
  { tenant: 1, tid: 'b' },
  { tenant: '' },
  { email: ['a@b.test'] },
  { act: 'bot', azp: 'app' },
  { act: { sub: 1 }, azp: 'app' },
])('refuses a mistyped name rather than guess (%#)', (claims) => {
  expect(() => read(claims)).toThrow(/claim must be a string/);
});

it('hides earlier actors from rules and mappings', () => {
  const act = { sub: 'bot', act: { sub: 'earlier' } };
  const principal = read({ act }, { claims: { agent: { path: ['act', 'act', 'sub'] } } });
  expect(principal.agent).toBeUndefined();
  expect(principal.claims.act).toEqual({ sub: 'bot' });
});

it('takes a claim name as written, and never from a prototype', () => {
  expect(read({ a: { b: ['nested'] }, 'a.b': ['flat'] }, { claims: { roles: 'a.b' } }).roles).toEqual(['flat']);
  expect(read({}, { claims: { tenant: 'constructor' } }).tenant).toBeUndefined();
  expect(read(JSON.parse('{"__proto__": {"roles": ["admin"]}}')).roles).toEqual([]);
});

it('does not fall back to sub when the mapped id is absent', () => {
  expect(() => read({}, { claims: { id: 'oid' } })).toThrow('no "oid" claim');
});

it('counts a mapped value as a compliant device', () => {
  const settings = { claims: { device_compliant: { path: ['device', 'state'], equals: 'managed' } } };
  const compliant = (state: unknown) => read({ device: { state } }, settings).deviceCompliant;
  expect(['managed', ['known', 'managed'], 'unmanaged', true].map(compliant)).toEqual([true, true, false, false]);
});

it('ignores a group overage when groups are not a source of roles', () => {
  const overage = { hasgroups: true, _claim_names: { groups: 'src1' } };
  expect(read(overage, { claims: { roles: 'roles' } }).rolesIncomplete).toBeUndefined();
});

it('grants a mapped service role by the mapped names alone', () => {
  const service_roles = { 'toolgate:admin': ['sec'], 'toolgate:auditor': 'toolgate:admin', 'toolgate:pep': [] };
  const roles = (...held: string[]) => read({ roles: held }, { service_roles }).roles;
  expect(roles('sec')).toEqual(['sec', 'toolgate:admin']);
  expect(roles('toolgate:admin')).toEqual(['toolgate:auditor']);
  expect(roles('toolgate:pep', 'toolgate:approver')).toEqual(['toolgate:approver']);
});
