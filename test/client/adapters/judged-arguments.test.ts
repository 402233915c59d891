import { expect, test } from 'vitest';
import { judgedArguments } from '../../../src/client/adapters/judged-arguments.js';

test('values that JSON would hide are shown to the policy', () => {
  const input = { to: new Set(['a']), by: new Map([['b', 1]]), at: new Date(0), n: 5n, big: 2n ** 64n };
  const big = '18446744073709551616';
  expect(judgedArguments(input)).toEqual({ to: ['a'], by: { b: 1 }, at: '1970-01-01T00:00:00.000Z', n: 5, big });
  expect(judgedArguments('ls')).toEqual({ input: 'ls' });
});

test.each([Number.NaN, /a/, () => 1, new (class Account {})()])('%s is refused by name', (to) => {
  expect(() => judgedArguments({ to })).toThrow('"to" has no JSON form');
});
