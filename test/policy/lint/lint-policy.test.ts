import { describe, expect, it } from 'vitest';
import { scopeOf } from '../../../src/decision/scope.js';
import { KNOWN_VARIABLES } from '../../../src/policy/lint/variables.js';
import { policyOf } from '../../support/gate.js';

const warningsOf = (...files) => policyOf(...files).warnings.map(({ message }) => message);
const errorsOf = (...files) => {
  try {
    policyOf(...files);
  } catch (error) {
    return error.problems.map(({ line, message }) => `${line}: ${message}`);
  }
  return [];
};
const saying = (...parts) => parts.map((part) => expect.stringContaining(part));
const SCHEMA = {
  properties: {
    amount: { type: 'number', maximum: 500 },
    mode: { type: 'string', enum: ['single', 'bulk'] },
    files: { type: 'array', items: { $ref: '#/$defs/file' } },
    extra: { type: 'object' },
    'a.b': {},
  },
  $defs: { file: { properties: { path: { type: 'string' } } } },
};
const tool = (entry) => ({ tools: { pay: { roles: ['dev'], arguments: SCHEMA, ...entry } } });
const rule = (when, then = 'deny') => ({ id: then, when, then });
const VALUE = { type: 'value', allow: ['x'] };

describe('errors', () => {
  it('lists those of the schema, CEL, guards and variables in one run, in order', () => {
    const text = `tools:
  a:
    rolse: [x]
    rules:
      - 5
      - {id: r, when: "args.n >", then: dney}
      - {id: s, when: "'x' in principal.rolse", then: deny}
    guards:
      p: {type: value, min: 2, max: 1}
      q: {type: pth}
    arguments: {typ: object}`;
    expect(errorsOf(text)).toEqual(
      saying('4: unknown key', '6: tools.a', '7: syntax', '"deny"?', '"roles"?', '10: min is', '"path"?', '"type"?'),
    );
  });

  it.each([
    'limits: [{calls: 5, windw: 1h}]',
    'limits: [{calls: 5, window: 5}]',
    'limits: [7]',
    'rules: [{id: r, wen: "true", then: deny}]',
    'when_tainted: {unles_vouched: [a], vouched_values: [b]}',
    'output: {trust: untrustd, source: web_content}',
    'output: {redact: [[], ssn]}',
    'evidence: {e: {ky: k}}, rules: [{id: r, when: evidence.e.x, then: deny}]',
    'evidnce: {e: {key: k}}, rules: [{id: r, when: evidence.e.x, then: deny}]',
  ])('reports the one mistake in %s once', (entry) => {
    expect(errorsOf(`tools: {a: {${entry}}}`)).toHaveLength(1);
  });

  it('reports a fault in an anchor once', () => {
    expect(errorsOf('tools: {a: &a {rules: [{id: r, when: "(", then: deny}]}, b: *a}')).toHaveLength(1);
  });

  it.each([
    ['has(session.taintd)', 'did you mean "tainted"?'],
    ['principal.roles.size > 1', 'principal.roles has no field "size"'],
    ['now.hour > 1', 'of type timestamp'],
    ['tool.constructor == 1', 'its fields are name'],
    ['evidence.acount.frozen', 'did you mean "account"?'],
    ['evidence.other.frozen', 'no entry for this tool defines'],
  ])('refuses %s', (when, cause) => {
    const others = 'tools: {"p*": {evidence: {account: {key: k}}}, "q*": {evidence: {other: {key: k}}}}';
    expect(errorsOf(tool({ rules: [rule(when)] }), others)).toEqual(saying(cause));
  });

  it('keeps the arguments out of vouched_by, though a rule has the same text', () => {
    const entry = { rules: [rule('args.mode')], when_tainted: { unless_vouched: ['mode'], vouched_by: ['args.mode'] } };
    expect(errorsOf(tool(entry))).toEqual(saying('unknown variable "args"'));
  });

  it('knows exactly the fields that a decision supplies', () => {
    const scope = scopeOf({ call: {}, facts: {}, tool: {}, principal: {} });
    for (const name of ['principal', 'session', 'tool']) {
      expect(Object.keys(KNOWN_VARIABLES[name].properties).sort()).toEqual(Object.keys(scope(name)).sort());
    }
  });
});

describe('warnings', () => {
  it.each([
    [{ rules: [rule('args.amont > 1')] }, '"amont" is not in the schema; did you mean "amount"?'],
    [{ guards: { 'files[].pth': VALUE } }, '"files.pth" is not'],
    [{ limits: [{ calls: 1, window: '1h', key: 'args.to' }] }, '"to" is not'],
    [{ when_tainted: { unless_vouched: ['to'] } }, '"to" is not'],
    [{ evidence: { e: { key: 'k/{args.to}' } } }, '"to" is not'],
    [{ roles: [] }, 'grants nobody'],
    [{ roles: undefined }, 'grants nobody'],
    [{ rules: [rule('1 == 1')] }, 'never allowed'],
    [{ limits: [{ calls: 0, window: '1h' }] }, 'never allowed'],
    [{ risk: 'high' }, 'high-risk write'],
    [{ risk: 'critical', limits: [{ calls: 1, window: '1h', then: 'warn' }] }, 'high-risk write'],
    [{ rules: [rule('false && args.amount > 1')] }, 'always false'],
    [{ rules: [rule('args.amount > 10 && 5 > args.amount')] }, 'always false'],
    [{ rules: [rule('context.a == "x" && context.a in ["y", "z"]')] }, 'always false'],
    [{ rules: [rule('session.tainted && !session.tainted')] }, 'always false'],
    [{ rules: [rule('args.amount > 500')] }, 'args.amount is never > 500'],
    [{ rules: [rule('args.amount == "5"')] }, 'is never "5"'],
    [{ rules: [rule('args.mode == "blk"')] }, 'did you mean "bulk"?'],
    [{ rules: [rule('"web_contnt" in session.sources')] }, 'did you mean "web_content"?'],
    [{ rules: [rule('tool.name == "other"')] }, 'can never match'],
    [{ rules: [rule('args.amount + 1')] }, 'not true or false'],
    [{ rules: [rule('session.tainted && args.amount')] }, 'args.amount is not true or false'],
    [{ rules: [rule('args.files.filter(f, f.path == "")')] }, 'not true or false'],
    [{ rules: [rule('args.mode > 5')] }, 'is of type string'],
    [{ rules: [rule('args.amount > 10'), rule('args.amount > 100', 'escalate')] }, 'can never escalate'],
    [{ guards: { mode: { type: 'shell', allow: ['git status *'], deny: ['git *'] } } }, 'deny "git *" covers it'],
    [{ guards: { mode: { type: 'path', root: '/w', allow: ['a/b/*.md'], deny: ['a/**'] } } }, 'never applies'],
    [{ effect: 'read', when_tainted: { unless_seen: ['mode'] } }, 'add then: escalate'],
    [{ effect: 'read', memory: { max_age: '1h' } }, 'has no key'],
  ])('warns of %j', (entry, message) => expect(warningsOf(tool(entry))).toEqual(saying(message)));

  it.each([
    { rules: [rule('args.extra.any == 1 || principal.claims.any == 2')] },
    { arguments: { ...SCHEMA, additionalProperties: true }, guards: { other: VALUE } },
    { arguments: { anyOf: [SCHEMA.$defs.file, { required: ['b'] }] }, guards: { path: VALUE, b: VALUE } },
    { guards: { 'files[].path': VALUE, 'a.b': VALUE, Mode: VALUE } },
    { rules: [rule('has(args.amount) && args.amount >= 500'), rule('args.amount > 100', 'escalate')] },
    { rules: [rule('args.amount > 1 && args.amount < 2 && args.mode != "bulk"')] },
    { rules: [rule('"a" in principal.roles && !("b" in principal.roles)')] },
    { rules: [rule('true', 'escalate')], risk: 'high' },
    { risk: 'high', effect: 'read' },
    { risk: 'high', approval: { required: true } },
    { guards: { mode: { type: 'path', root: '/w', allow: ['**', 'a/b'], deny: ['*', '**/.env'] } } },
    { guards: { mode: { type: 'value', allow: ['a*'], deny: ['a?'] } } },
    { when_tainted: { unless_seen: ['mode'] }, memory: { max_age: '1h' } },
    { effect: 'read', when_tainted: { unless_seen: ['mode'], then: 'deny' } },
  ])('is silent on %j', (entry) => expect(warningsOf(tool(entry))).toEqual([]));

  it.each([
    ['"p*": {guards: {amont: {type: value}}}', ['"amont" is not']],
    ['"p*": {guards: {to: {type: value}}}, post: {roles: [x]}', []],
    ['"*y": {roles: []}', ['never allowed', 'grants nobody']],
    ['"q*": {risk: high}', ['grants nobody']],
    ['"q*": {risk: low}, "*z": {roles: [x]}', []],
    ['"*": {risk: high}', ['"pay" is a high-risk']],
    ['"*": {limits: [{calls: 1, window: 1h}]}, pay: {risk: high}', []],
    ['"p*": {evidence: {e: {key: a}}}, "*y": {evidence: {e: {key: b}}}', ['differently', 'differently']],
    ['"p*": {evidence: {e: {key: a}}}, "*y": {evidence: {e: {key: a}}}', []],
  ])('looks across files at %s', (tools, messages) => {
    expect(warningsOf(tool({}), `tools: {${tools}}`)).toEqual(saying(...messages));
  });

  it("warns of a profile's allow under a wider deny", () => {
    expect(warningsOf('agents: {a: {permission: {"*": deny, bash: allow}}}')).toEqual(saying('allow "bash" never'));
    expect(warningsOf('agents: {a: {permission: {"*": allow, bash: deny}}}')).toEqual([]);
  });
});
