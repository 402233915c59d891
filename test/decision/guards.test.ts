import fc from 'fast-check';
import { expect, it } from 'vitest';
import { policyOf, testGate } from '../support/gate.js';

const { ask } = testGate(`
tools:
  "*": {roles: [dev]}
  write:
    guards:
      "files[].path": {type: path, root: /work, allow: ["**"], escalate: ["ci/**"]}
      backup: {type: path, root: /work, allow: ["**"], nullable: true}
  run: {guards: {command: {type: shell, deny: ["git push *"], otherwise: allow}}}
  any:
    guards:
      path: {type: path, root: /work, allow: ["**"]}
      url: {type: url, allow: ["*"]}
      host: {type: host, allow: ["*"]}
      shell: {type: shell, otherwise: allow}
      sql: {type: sql, dialect: postgres, read_only: true}
      email: {type: email, allow: ["*"]}
      value: {type: value, allow: ["*"]}
`);

it.each([
  ['an absent argument passes', 'write', {}, 'allow'],
  ['every item passes', 'write', { files: [{ path: 'a' }, { path: ['b', 'c'] }, {}] }, 'allow'],
  ['the worst item counts', 'write', { files: [{ path: 'ci/a' }, { path: '../b' }] }, 'deny'],
  ['an item can escalate', 'write', { files: [{ path: 'a' }, { path: 'ci/a' }] }, 'escalate'],
  ['an object in place of the list is judged', 'write', { files: { path: '../b' } }, 'deny'],
  ['text in place of an object is denied', 'write', { files: ['../b'] }, 'deny'],
  ['a key in another case is judged', 'write', { Files: [{ PATH: '../b' }] }, 'deny'],
  ['a dotted key is judged', 'write', { 'files.path': '../b' }, 'deny'],
  ['null is the wrong type', 'write', { files: [{ path: null }] }, 'deny'],
  ['unless the guard says otherwise', 'write', { backup: null }, 'allow'],
  ['a list of commands is judged one by one', 'run', { command: ['ls -l', 'git push'] }, 'deny'],
  ['a list of words is judged as one command too', 'run', { command: ['git', 'push'] }, 'deny'],
])('%s', async (_name, tool, args, decision) => expect((await ask(tool, args)).decision).toBe(decision));

it('names the guard and the item', async () => {
  expect(await ask('write', { files: [{ path: 'a' }, { path: '../b' }] })).toMatchObject({
    reason: 'guard_denied',
    rule: 'guards.files[].path',
    message: expect.stringContaining('files[1].path'),
  });
});

it('reports a bad pattern at its place', () => {
  const text = 'tools:\n  a:\n    guards:\n      to:\n        type: email\n        deny:\n          - example.com';
  expect(() => policyOf(text)).toThrow(/policy-0.yaml:8:13/);
});

it('no JSON makes a guard throw', () => {
  const name = fc.constantFrom('path', 'url', 'host', 'shell', 'sql', 'email', 'value');
  const value = fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.string({ unit: 'binary' }), fc.string());
  const property = fc.asyncProperty(
    name,
    value,
    async (key, given) => (await ask('any', { [key]: given })).reason !== 'rule_error',
  );
  return fc.assert(property, { seed: 11, numRuns: 1000 });
});

it('a filter is judged whole and in parts', async () => {
  const guard = { type: 'path', glob: true, root: '/w', deny: ['**/pay roll.csv', '**/.env'], otherwise: 'allow' };
  const filtered = testGate({ tools: { find: { roles: ['dev'], guards: { glob: guard } } } });
  const decisions = [];
  for (const glob of ['pay roll.csv', '*.ts .env', '*.ts *.js'])
    decisions.push((await filtered.ask('find', { glob })).decision);
  expect(decisions).toEqual(['deny', 'deny', 'allow']);
});
