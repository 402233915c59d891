import { expect, it } from 'vitest';
import { problemsOf } from './dialect-gate.js';

it.each([
  ['tools:\n  a: {roles: [x]}', 'add "toolgate: 1"'],
  ['tools:\n  a: {roles: [x], write: true}', 'add "toolgate: 1"'],
  ['toolgat: 1\ntools: {}', 'did you mean "toolgate"?'],
  ['{"$schema": "x", "properties": {}}', 'this is a JSON Schema'],
  ['services: {}', 'no known policy format'],
  ['[]', 'no known policy format'],
  ['{"permissions": {"allow": ["Bash(ls *)"]}}', 'toolgate import'],
])('refuses %j with the reason', (text, reason) => {
  expect(problemsOf(text)).toMatch(/^1: error: /);
  expect(problemsOf(text)).toContain(reason);
});

it('never takes a file with toolgate for another format', () => {
  expect(problemsOf('toolgate: 1\ntools:\n  a: {allowed_groups: [x]}')).toMatch(/^3: error: .*allowed_groups/);
});
