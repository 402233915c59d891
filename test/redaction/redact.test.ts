import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { DETECTORS, patternDetector } from '../../src/redaction/detectors.js';
import { redact, scan } from '../../src/redaction/redact.js';

const ALL = [...DETECTORS.values()];
const [SECRET, EMAIL, CARD] = ['secret', 'email', 'credit_card'].map((name) => `[REDACTED:${name}]`);

describe.each([
  ['JSON', (value: unknown) => redact(value, ALL)],
  ['text that holds JSON', (value: unknown) => JSON.parse(redact(JSON.stringify(value, null, 1), ALL) as string)],
])('redact on %s', (_, hide) => {
  it.each(['password', 'dbPassword', 'X-Api-Key', 'access_token', 'client_secret', 'Authorization'])(
    'hides all that is under %s',
    (key) => {
      expect(hide({ [key]: ['x', { pin: 1 }, null, ''], next: 'x' })).toEqual({
        [key]: [SECRET, { pin: SECRET }, null, ''],
        next: 'x',
      });
    },
  );

  it.each(['max_tokens', 'token_count', 'author', 'key', 'nextPageToken', 'bypass', 'className', 'secretary'])(
    'keeps what is under %s',
    (key) => expect(hide({ [key]: 'x' })).toEqual({ [key]: 'x' }),
  );

  it('judges numbers with the name they stand under', () => {
    expect(hide({ a: 4111111111111111, order_id: 4111111111111111, userSsn: 1, at: 1700000000004 })).toEqual({
      a: CARD,
      order_id: 4111111111111111,
      userSsn: '[REDACTED:ssn]',
      at: 1700000000004,
    });
  });

  it('hides a value that its neighbour names', () => {
    expect(hide([{ name: 'DB_PASSWORD', value: 'x' }, { value: 'y' }, ['--token', 'x', 'y']])).toEqual([
      { name: 'DB_PASSWORD', value: SECRET },
      { value: 'y' },
      ['--token', SECRET, 'y'],
    ]);
  });

  it('keeps redacted keys apart', () => {
    expect(hide({ 'a@example.com': 1, 'b@example.com': 2, [`${EMAIL}`]: 3 })).toEqual({
      [`${EMAIL}#2`]: 1,
      [`${EMAIL}#3`]: 2,
      [`${EMAIL}`]: 3,
    });
  });

  it('treats __proto__ as a name', () => {
    expect(JSON.stringify(hide(JSON.parse('{"__proto__":{"a":"a@example.com"}}')))).toBe(
      `{"__proto__":{"a":"${EMAIL}"}}`,
    );
  });
});

describe('redact', () => {
  it('returns the same object when it finds nothing, and never changes its input', () => {
    const value = { clean: { a: [1, 'x'] }, list: ['a@example.com'] };
    expect(redact(value.clean, ALL)).toBe(value.clean);
    expect(redact(value, ALL)).toEqual({ clean: value.clean, list: [EMAIL] });
    expect(value.list).toEqual(['a@example.com']);
  });

  it('keeps the layout of JSON text, and sees long numbers, escapes and repeated fields', () => {
    expect(redact('{"a": 4000000000000000006,  "a":"b\\u0040example.com"}\n{"n":1.50}', ALL)).toBe(
      `{"a": "${CARD}",  "a":"${EMAIL}"}\n{"n":1.50}`,
    );
  });

  it('searches text that only starts like JSON as plain text, counting once', () => {
    const findings = new Map();
    expect(redact('["a@example.com", 4111 1111 1111 1111]', ALL, findings)).toBe(`["${EMAIL}", ${CARD}]`);
    expect(Object.fromEntries(findings)).toEqual({ email: 1, credit_card: 1 });
  });

  it('searches JSON that was cut short as JSON only if it ends with a whole token', () => {
    expect(redact('{"token": [1, true', ALL)).toBe(`{"token": ["${SECRET}", true`);
    expect(redact('["a@example.com", "b@example.com and mo', ALL)).toBe(`["${EMAIL}", "${EMAIL} and mo`);
  });

  it('keeps thousands of findings in order, in text and in JSON text', () => {
    const line = (n: number, mail: string, card: string) => `${n}: ${mail}, ${card}`;
    const lines = (mail: string, card: string) => Array.from({ length: 3000 }, (_, n) => line(n, mail, card));
    const [plain, hidden] = [lines('a@example.com', '4111111111111111'), lines(EMAIL, CARD)];
    expect(redact(plain.join('\n'), ALL)).toBe(hidden.join('\n'));
    expect(redact(JSON.stringify(plain), ALL)).toBe(JSON.stringify(hidden));
  });

  it.each([0, 200])('is not affected by the longer text before it, with a margin of %i', (width) => {
    const margin = ' '.repeat(width);
    expect(redact(['1'.repeat(width + 100), `${margin}4111111111111111`], ALL)).toContain(margin + CARD);
  });

  it('merges overlaps into one marker and counts each detector', () => {
    const detectors = [patternDetector('late', 'cde'), patternDetector('early', 'abc')];
    expect(redact('abcdef', detectors)).toBe('[REDACTED:early]f');
    expect(Object.fromEntries(scan('abcdef abc', detectors))).toEqual({ early: 2, late: 1 });
    expect(Object.fromEntries(scan({ password: '4111111111111111' }, ALL))).toEqual({ secret: 1, credit_card: 1 });
  });

  it('finds nothing in its own output', () => {
    const hidden = redact({ token: 'x', url: 'a://u:p@h/?password=x', text: 'secret: "y" a@example.com' }, ALL);
    expect(scan(hidden, ALL).size).toBe(0);
  });

  it('leaves any JSON text valid and without the token planted in it', () => {
    const planted = fc.tuple(fc.string(), fc.string()).map(([a, b]) => `${a}tgx_PLANTED${b}`);
    const leaf = fc.oneof(planted, fc.jsonValue({ maxDepth: 2 }));
    fc.assert(
      fc.property(fc.dictionary(fc.oneof(planted, fc.string()), leaf), (value) => {
        const hidden = redact(JSON.stringify([JSON.stringify(value)]), ALL) as string;
        expect(hidden).not.toContain('PLANTED');
        expect(Object.keys(JSON.parse(JSON.parse(hidden)[0]))).toHaveLength(Object.keys(value).length);
      }),
      { seed: 1, numRuns: 300 },
    );
  });
});

it('hides a password of a million letters, without backtracking over it', () => {
  expect(redact(`password=${'hu'.repeat(500_000)}2!`, ALL)).toBe(`password=${SECRET}`);
});
