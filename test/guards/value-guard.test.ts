import { expect, it } from 'vitest';
import { compileValueGuard } from '../../src/guards/value-guard.js';

it.each([
  [{ allow: ['ops', 'team-*'] }, 'team-a', 'allow'],
  [{ allow: ['ops'] }, 'Ops', 'deny'],
  [{ allow: ['5'] }, 5, 'deny'],
  [{ allow: [5, false] }, false, 'allow'],
  [{ allow: ['*'] }, {}, 'deny'],
  [{ deny: ['prod'], otherwise: 'allow' }, ' PROD ', 'deny'],
  [{ deny: [5], otherwise: 'allow' }, '05', 'deny'],
  [{ deny: ['5'], otherwise: 'allow' }, 5, 'deny'],
  [{ allow: ['*'], escalate: ['all-*'] }, 'all-hands', 'escalate'],
  [{ min: 1, max: 100 }, 100, 'allow'],
  [{ min: 1, max: 100 }, 0, 'deny'],
  [{ max: 100, otherwise: 'escalate' }, 101, 'escalate'],
  [{ max: 100, otherwise: 'escalate' }, '1', 'deny'],
  [{ max: 100, otherwise: 'allow' }, 101, 'deny'],
  [{ max: 100, deny: [500], otherwise: 'escalate' }, 500, 'deny'],
  [{ max_bytes: 4 }, 'éé', 'allow'],
  [{ max_bytes: 4 }, 'ééa', 'deny'],
])('the value guard %j on %j is %s', (settings, value, outcome) => {
  expect(compileValueGuard({ type: 'value', ...settings })(value, {}).outcome).toBe(outcome);
});
