import fc from 'fast-check';
import { expect, it } from 'vitest';
import { argumentSchemaCompiler } from '../../../src/policy/arguments/argument-schema.js';

const compile = argumentSchemaCompiler();
const one = (schema: object) => (a: unknown) => compile({ type: 'object', properties: { a: schema } })({ a });
const DRAFT_7 = 'http://json-schema.org/draft-07/schema#';

it.each([
  [{ type: 'number' }, 5, '5', 'must be of type number'],
  [{ multipleOf: 0.01 }, 0.07, 1.000000000001, 'must be a multiple of 0.01'],
  [
    { uniqueItems: true },
    [1, '1', [1]],
    [
      { x: 1, y: 2 },
      { y: 2, x: 1 },
    ],
    'must not repeat an item',
  ],
  [{ enum: ['x', 'y'] }, 'x', 'secret', 'must be one of "x", "y"'],
  [{ const: { constructor: {} } }, { constructor: {} }, { valueOf: 1 }, 'must be one of the allowed values'],
  [{ anyOf: [{ type: 'string' }, { type: 'null' }] }, null, 1, 'must be of type string, or must be of type null'],
  [{ format: 'email', 'x-order': 1, example: 'a' }, 'a@b.co', 'a'.repeat(2e6), 'must match format "email"'],
  [{ format: 'date-time' }, '2026-01-01T00:00:00Z', '2026-02-30T00:00:00Z', 'must match format "date-time"'],
  [{ format: 'url' }, 'https://example.com/a', `http://${':'.repeat(1e6)}`, 'must match format "url"'],
  [{ format: 'byte' }, 'aGk=', 'aGk=\n!!!', 'must match format "byte"'],
  [{ format: 'starts_with', pattern: '^x.*' }, 'xy', 'y', 'must match pattern "^x.*"'],
  [{ pattern: '^(a+)+$' }, 'aa', `${'a'.repeat(999)}!`, 'must match pattern "^(a+)+$"'],
])('checks %j', (schema, good, bad, fault) => {
  expect(one(schema)(good)).toBeUndefined();
  expect(one(schema)(bad)).toBe(`argument a ${fault}`);
});

it('neither fills in defaults nor sees inherited properties', () => {
  const args = {};
  expect(compile({ properties: { a: { default: 1 } }, required: ['toString'] })(args)).toBe(
    'argument toString is required',
  );
  expect(args).toEqual({});
});

it('checks a property named __proto__ or constructor like any other', () => {
  const check = compile(JSON.parse('{"properties":{"__proto__":{"type":"string"}},"additionalProperties":false}'));
  expect(check(JSON.parse('{"__proto__":"x"}'))).toBeUndefined();
  expect(check(JSON.parse('{"__proto__":1}'))).toBe('argument __proto__ must be of type string');
  const closed = compile({
    anyOf: [{ properties: { a: true } }, { patternProperties: { '^b': true } }],
    unevaluatedProperties: false,
  });
  expect(closed({ a: 1, b: 1 })).toBeUndefined();
  expect(closed({ constructor: 1 })).toBe('argument constructor is not allowed');
});

it('reads each draft by its own rules', () => {
  expect(compile({ $schema: DRAFT_7, items: [{ type: 'string' }] })([1])).toContain('[0] must be of type string');
  expect(compile({ prefixItems: [{ type: 'string' }] })([1])).toContain('[0] must be of type string');
  expect(() => compile({ $schema: DRAFT_7, prefixItems: [{}] })).toThrow('unknown keyword "prefixItems"');
});

it('follows local references, and keeps the ids of two tools apart', () => {
  const $id = 'https://example.com/args';
  const tool = (type: string) =>
    compile({
      $id,
      $defs: { v: { $anchor: 'v', type } },
      properties: { a: { $ref: '#/$defs/v' }, b: { $ref: '#v' }, next: { $ref: '#' } },
    });
  expect(tool('string')({ next: { a: 1 } })).toBe('argument next.a must be of type string');
  expect(tool('number')({ b: 1, next: { a: 1 } })).toBeUndefined();
  expect(() => compile({ $ref: $id })).toThrow('is not in this schema');
});

it('keeps two patterns apart, and compiles equal schemas once', () => {
  const schema = () => ({ properties: { a: { pattern: '^a' }, b: { pattern: '^b' } } });
  expect(compile(schema())({ a: 'a', b: 'a' })).toContain('argument b');
  expect(compile(schema())).toBe(compile(schema()));
});

it('finds a repeat among very many objects', () => {
  const items = Array.from({ length: 30_000 }, (_, id) => ({ id }));
  expect(one({ uniqueItems: true })(items)).toBeUndefined();
  expect(one({ uniqueItems: true })([{ id: 1 }, ...items])).toContain('must not repeat');
});

it.each([
  [{ $defs: { a: { maxLenght: 1 } } }, '$defs.a.maxLenght: unknown keyword "maxLenght"; did you mean "maxLength"?'],
  [{ constructor: 1 }, 'unknown keyword'],
  [{ format: 'emial' }, 'did you mean "email"?'],
  [{ format: 'ulid' }, 'unknown format'],
  [{ type: 'string', maximum: 5 }, 'has no effect'],
  [{ then: { required: ['a'] } }, '"then" without "if"'],
  [{ type: 'strng' }, 'type: must be one of'],
  [{ properties: { a: { required: true } } }, 'properties.a.required: must be of type array'],
  [{ pattern: 'a(?=b)' }, 'lookaround'],
  [{ $async: true }, 'not supported'],
  [{ $schema: 'https://example.com/mine' }, 'unknown draft'],
])('refuses to compile %j', (schema, cause) => {
  expect(() => compile(schema)).toThrow(cause);
});

it.each([
  [{ enum: [] }],
  [{ $ref: '#/$defs/gone' }],
  [{ $ref: '#/$defs/a', $defs: { a: { $ref: '#/$defs/b' }, b: { $ref: '#/$defs/a' } } }],
  [{ patternProperties: { '(': {} } }],
  [{ nullable: true }],
  [{ minContains: 1 }],
  [{ properties: { '\ud800': { type: 'string' } } }],
])('refuses %j at load, and not on first use', (schema) => {
  expect(() => compile(schema)).toThrow();
});

it('can generate the code of every schema that it accepts', () => {
  const { schema } = fc.letrec((tie) => {
    const inner = fc.oneof({ maxDepth: 2 }, fc.boolean(), tie('schema'));
    const name = fc.constantFrom('a', '$id', '$ref', '__proto__', 'constructor', '%', 'a/b', '', '\ud800');
    const named = fc.dictionary(name, inner, { maxKeys: 2 });
    const keywords = {
      type: fc.constantFrom('object', 'string', ['array', 'null']),
      enum: fc.array(fc.constantFrom(1, 'a', null), { maxLength: 2 }),
      format: fc.constantFrom('email', 'int32', 'path'),
      required: fc.uniqueArray(name, { maxLength: 2 }),
      $ref: fc.constantFrom('#/$defs/a', '#/$defs/constructor', '#/$defs/__proto__'),
      properties: named,
      $defs: named,
      items: inner,
      propertyNames: inner,
      oneOf: fc.array(inner, { maxLength: 2 }),
    };
    const pair = fc.oneof(...Object.entries(keywords).map(([key, value]) => fc.tuple(fc.constant(key), value)));
    return { schema: fc.array(pair, { maxLength: 3 }).map(Object.fromEntries) };
  });
  const accepted = fc.sample(schema, { seed: 7, numRuns: 400 }).flatMap((one) => {
    try {
      return [{ one, check: compile(one) }];
    } catch {
      return [];
    }
  });
  expect(accepted.length).toBeGreaterThan(100);
  expect(accepted.filter(({ check }) => check(0)?.includes('could not be checked'))).toEqual([]);
});
