import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compilePolicy } from '../../src/policy/compile-policy.js';
import { importSources } from '../../src/policy/dialects/import-sources.js';
import { scratch, toolgate } from '../support/service.js';

const FILES = {
  'gateway.yaml': 'tools:\n  wiki_read: {allowed_groups: [ops], write: false}\n',
  'lock.json': '{"name": "ping", "agentlock": {"allowed_roles": ["ops"], "requires_auth": false}}',
  'settings.json': '{"permissions": {"allow": ["Bash(ls *)"]}}',
};
const sources = (...names: string[]) => names.map((file) => ({ file, text: FILES[file] }));
const compiled = (text: string) => compilePolicy([{ file: 'out.yaml', text }]);

describe('toolgate import', () => {
  it('prints the same revision as the originals, with warnings on stderr and as comments', async () => {
    const { code, stdout, stderr } = await toolgate(['import', 'gateway.yaml', 'lock.json'], { cwd: scratch(FILES) });
    expect(code).toBe(0);
    expect(compiled(stdout).revision).toBe(compilePolicy(sources('gateway.yaml', 'lock.json')).revision);
    expect(stderr).toMatch(/^lock.json:1:\d+: warning: requires_auth/m);
    expect(stdout).toContain('# Warning: lock.json:1: requires_auth');
  });

  it('writes a new file, and never replaces one', async () => {
    const cwd = scratch(FILES);
    const run = (output: string) =>
      toolgate(['import', 'settings.json', '--roles', 'dev', '--output', output], { cwd });
    const [fresh, taken] = await Promise.all([run('out.yaml'), run('gateway.yaml')]);
    expect(fresh).toMatchObject({ code: 0, stdout: '' });
    expect(compiled(readFileSync(join(cwd, 'out.yaml'), 'utf8')).entries[0].document.roles).toEqual(['dev']);
    expect(taken).toMatchObject({ code: 1, stderr: expect.stringContaining('it exists') });
    expect(readFileSync(join(cwd, 'gateway.yaml'), 'utf8')).toBe(FILES['gateway.yaml']);
  });

  it('needs --roles for agent settings, and refuses it where it would do nothing', () => {
    expect(() => importSources(sources('settings.json'), {})).toThrow('add --roles');
    expect(() => importSources(sources('gateway.yaml'), { roles: ['dev'] })).toThrow('name their own roles');
  });

  it("keeps a file's name inside its comment", () => {
    const { text } = importSources([{ file: 'a\nversion: x\r#.yaml', text: FILES['gateway.yaml'] }], {});
    expect(compiled(text).versions).toEqual([]);
  });
});
