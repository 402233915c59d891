import Type from 'typebox';
import { expect, it } from 'vitest';
import { documentChecker } from '../../../src/base/schema/check-document.js';
import { DURATION_HINT } from '../../../src/base/text/duration.js';
import { parseYaml } from '../../../src/base/yaml/yaml.js';

const closed = (properties) => Type.Object(properties, { additionalProperties: false });
const guard = Type.Union([
  closed({ type: Type.Literal('path'), root: Type.String() }),
  closed({ type: Type.Literal('url'), secure: Type.Optional(Type.Boolean()) }),
]);
const fields = {
  version: Type.String(),
  roles: Type.Array(Type.String(), { minItems: 1 }),
  on: Type.Boolean(),
  risk: Type.Union([Type.Literal('low'), Type.Literal('high')]),
  window: Type.String({ format: 'duration' }),
  guards: Type.Record(Type.String(), Type.Union([guard, Type.Array(guard)])),
  limit: Type.Union([
    closed({ calls: Type.Integer({ minimum: 1 }) }),
    closed({ sum: Type.String(), max: Type.Number() }),
  ]),
  free: Type.Unknown(),
  format: Type.Literal(1),
};
const checker = documentChecker(
  closed(Object.fromEntries(Object.entries(fields).map(([k, v]) => [k, Type.Optional(v)]))),
);
const check = (text: string) => checker(parseYaml('p.yaml', text).documents[0]);

it('reads unquoted scalars as the type that is wanted in each place', () => {
  const text =
    'version: 1.10\nroles: [123, &n no, true]\non: *n\nguards: {a: [{type: url, secure: Yes}]}\nfree: [yes, 1.10]';
  expect(check(text).value).toEqual({
    version: '1.10',
    roles: ['123', 'no', 'true'],
    on: false,
    guards: { a: [{ type: 'url', secure: true }] },
    free: ['yes', 1.1],
  });
});

it.each([
  ['role: [a]', 'unknown key "role"; did you mean "roles"?'],
  ['risk: hihg', 'risk must be low or high; did you mean "high"?'],
  ['on: "yes"', 'on must be true or false'],
  ['format: "1"', 'format must be 1, without quotes'],
  ['roles:', 'roles is empty; it must be a list'],
  ['roles: []', 'roles must not be empty'],
  ['window: 90', `window is ambiguous without a unit; ${DURATION_HINT}`],
  ['guards: {a: {type: path}}', 'guards.a needs the key "root"'],
  ['guards: {a: {type: path, rot: /}}', 'unknown key "rot" in guards.a; did you mean "root"?'],
  ['guards: {a: [{type: pth}]}', 'guards.a[0].type must be path or url; did you mean "path"?'],
  ['guards: {__proto__: {}}', 'guards.__proto__ needs the key "type": path or url'],
  ['guards: {"a\\n/b": 1}', 'guards["a\\n/b"] must be a mapping of keys to values or a list'],
  ['limit: {calls: 0}', 'limit.calls must be at least 1'],
  ['limit: {sum: x, max: 1,000}', 'limit.max must be a number'],
  ['[1]', 'the document must be a mapping of keys to values'],
])('gives one plain error for %s', (text, message) => {
  expect(check(text).problems.map((problem) => problem.message)).toEqual([message]);
});

it('lists every error in the order of the file', () => {
  const { value, problems } = check('risk: x\nguards:\n  a: {type: path}\n  b: {type: url, secure: 2}\nzzz: 1');
  expect(value).toBeUndefined();
  expect(problems.map(({ line, column }) => `${line}:${column}`)).toEqual(['1:1', '3:3', '4:18', '5:1']);
});
