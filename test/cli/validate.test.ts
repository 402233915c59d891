import { expect, it } from 'vitest';
import { scratch, toolgate } from '../support/service.js';

const run = (files, ...args) => toolgate(['validate', '.', ...args], { cwd: scratch(files) });
const RISKY = { 'p.yml': 'toolgate: 1\ntools:\n  a: {roles: [x], risk: high}\n' };

it('prints the errors of every file in order on stdout, and a summary', async () => {
  const { code, stdout, stderr } = await run({
    'a.yaml': 'toolgate: 1\ntools:\n  a: {rules: [{id: r, when: "(", then: deny}]}\n  b: {rolls: [x]}\n',
    'b.json': '{"toolgate": 1, "toolgate": 1}',
  });
  expect({ code, stderr }).toEqual({ code: 1, stderr: '' });
  expect(stdout.match(/^\S+ error/gm)).toEqual(['a.yaml:3:23: error', 'a.yaml:4:7: error', 'b.json:1:17: error']);
  expect(stdout).toMatch(/Not valid: 3 errors\.\n?$/);
});

it('passes with a warning, unless it is strict', async () => {
  const [plain, strict] = await Promise.all([run(RISKY), run(RISKY, '--strict', '--format', 'json')]);
  expect(plain).toMatchObject({ code: 0, stdout: expect.stringMatching(/^p.yml:3:19: warning.*1 warning\./s) });
  expect(strict.code).toBe(1);
  expect(JSON.parse(strict.stdout)).toMatchObject({ valid: false, errors: 0, warnings: 1, problems: [{ line: 3 }] });
});
