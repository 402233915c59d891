import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { importAgentSettings } from '../../../../src/policy/dialects/agents/import-agent-settings.js';
import { imported } from './imported.js';

const opencode = (permission, more = {}) => imported({ 'opencode.json': { permission, ...more } });

const patch = (...paths) => ({
  patchText: ['*** Begin Patch', ...paths.map((path) => `*** Delete File: ${path}`), '*** End Patch'].join('\n'),
});

it.each([
  ['src/a.ts', 'allow'],
  ['../other/a.ts', 'escalate'],
])("under OpenCode's defaults, a patch of %s gets %s", async (path, decision) => {
  expect(await opencode({}).decide('apply_patch', patch(path))).toBe(decision);
});

describe('OpenCode permissions', () => {
  const project = opencode({
    bash: { '*': 'ask', 'rm *': 'allow', 'git *': 'allow', 'git push *': 'deny', 'rm*': 'deny', 'cat *': 'allow' },
    edit: { '*': 'deny', 'docs/*.md': 'allow', 'src/*': 'ask' },
    webfetch: { '*': 'ask', 'https://example.com/*': 'deny', 'https://example.com/docs/*': 'allow' },
    'jira_*': 'deny',
    'jira_get*': 'allow',
    external_directory: { '/srv/lib/*': 'allow', '~/.ssh/*': 'deny' },
  });

  it.each([
    ['bash', { command: 'git status' }, 'allow'],
    ['bash', { command: 'git status && git push' }, 'deny'],
    ['bash', { command: 'rm a' }, 'deny'],
    ['bash', { command: 'make' }, 'escalate'],
    ['bash', { command: 'cat /etc/hosts' }, 'escalate'],
    ['bash', { command: 'git status', workdir: '/etc' }, 'escalate'],
    ['write', { filePath: '/app/docs/a/b.md' }, 'allow'],
    ['edit', { filePath: '/app/src/a/b.ts' }, 'escalate'],
    ['edit', { filePath: '/app/SRC/b.ts' }, 'deny'],
    ['apply_patch', { patchText: '' }, 'deny'],
    ['apply_patch', {}, 'deny'],
    ['apply_patch', patch('docs/a.md'), 'allow'],
    ['patch', patch('docs/a.md', 'src/a.ts'), 'escalate'],
    ['apply_patch', patch('docs/a.md', 'b.ts'), 'deny'],
    ['read', { filePath: '/app/a.ts' }, 'allow'],
    ['read', { filePath: '/app/api/.env.local' }, 'deny'],
    ['read', { filePath: '/app/.env.example' }, 'allow'],
    ['read', { filePath: '/etc/hosts' }, 'escalate'],
    ['read', { filePath: '/srv/lib/a/b' }, 'allow'],
    ['grep', { pattern: 'a', path: '/home/alice/.ssh' }, 'deny'],
    ['webfetch', { url: 'https://example.com/docs/a' }, 'allow'],
    ['webfetch', { url: 'https://example.com/admin' }, 'deny'],
    ['webfetch', { url: 'https://example.org/' }, 'escalate'],
    ['jira_get_issue', {}, 'allow'],
    ['jira_delete', {}, 'deny'],
    ['todowrite', {}, 'allow'],
  ])('%s %j: %s', async (tool, args, wanted) => {
    expect(await project.decide(tool, args)).toBe(wanted);
  });

  it('reads comments, and names the lines of an allow that a deny beats', async () => {
    const text =
      '\ufeff// mine\r\n{"permission": {"bash": {\r\n"git *": "deny", /* but */\r\n"git log *": "allow",\r\n}}}';
    const { decide, warnings } = imported({ 'opencode.jsonc': text });
    expect(warnings).toEqual([expect.stringMatching(/^4: "git log \*" cannot override "git \*" on line 3/)]);
    expect(await decide('bash', { command: 'git log' })).toBe('deny');
  });

  it('takes one action for everything, and the older switches', async () => {
    expect(await opencode('ask').decide('read', { filePath: '/app/a' })).toBe('escalate');
    expect(await opencode('allow').decide('read', { filePath: '/etc/.env' })).toBe('allow');
    const { decide } = opencode({}, { tools: { write: false, 'jira_*': false } });
    expect([await decide('edit', { filePath: '/app/a' }), await decide('jira_get')]).toEqual(['deny', 'deny']);
  });

  it('keeps a restriction on write, which OpenCode ignores', async () => {
    const { decide, warnings } = opencode({ write: 'deny' });
    expect([await decide('write', { filePath: '/app/a' }), await decide('edit', { filePath: '/app/a' })]).toEqual([
      'deny',
      'allow',
    ]);
    expect(warnings).toHaveLength(1);
  });

  it('merges files key by key, so that a repeated allow does not move past a deny', async () => {
    const { decide } = imported({
      'global/opencode.json': { permission: { bash: { 'git *': 'ask', 'git push *': 'deny' } } },
      'opencode.json': { permission: { bash: { 'git *': 'allow' } } },
    });
    expect([await decide('bash', { command: 'git log' }), await decide('bash', { command: 'git push' })]).toEqual([
      'allow',
      'deny',
    ]);
  });

  it('does not deny the project for lying in a denied folder', async () => {
    const { decide } = opencode({ external_directory: { '~/*': 'deny' } });
    const read = (filePath) => decide('read', { filePath }, { cwd: '/home/a/app' });
    expect([await read('/home/a/app/x'), await read('/home/a/x')]).toEqual(['allow', 'deny']);
  });

  it('stops the third equal call under doom_loop', async () => {
    const { decide } = opencode({ doom_loop: 'deny' });
    const decisions = [];
    for (const query of ['a', 'a', 'b', 'a']) decisions.push(await decide('websearch', { query }, { dryRun: false }));
    expect(decisions).toEqual(['allow', 'allow', 'allow', 'deny']);
  });

  it.each([
    ['{"permission": {"bash": "denny"}}', 'did you mean "deny"'],
    ['{"permission": {"bash": "deny", "bash": "allow"}}', 'duplicate key'],
    ['{"permission": {"jira_get": {"A-*": "deny"}}}', 'cannot be translated'],
    ['{"permission": {"edit": {"../*": "deny"}}}', 'cannot be translated'],
    ['{"permissions": [{"action": "shell"}]}', 'OpenCode 2'],
    ['{"permissions": {"bash": "deny"}}', 'did you mean "permission"'],
    ['{"permission": {"bash": "deny"', 'not valid JSON'],
    ['{"agent": {"a*": {}}}', 'name of a profile'],
  ])('refuses %s', (text, cause) => {
    expect(imported({ 'opencode.json': text }).errors).toEqual([expect.stringContaining(cause)]);
  });

  it('narrows one agent and no other, and says that it cannot widen one', async () => {
    const review = {
      permission: {
        '*': 'deny',
        read: 'allow',
        webfetch: 'allow',
        bash: { 'git diff *': 'allow', 'git log *': 'ask' },
      },
    };
    const { decide, warnings } = opencode({ webfetch: 'deny' }, { agent: { review, old: { disable: true } } });
    const as = { agent: 'review' };
    const run = (command) => decide('bash', { command }, as);
    expect([await run('git diff a'), await run('git log'), await run('git diff; make')]).toEqual([
      'allow',
      'escalate',
      'deny',
    ]);
    expect([
      await decide('read', { filePath: '/app/a' }, as),
      await decide('read', { filePath: '/etc/a' }, as),
    ]).toEqual(['allow', 'deny']);
    expect([await decide('jira_get', {}, as), await decide('webfetch', {}, as)]).toEqual(['deny', 'deny']);
    expect([await decide('bash', { command: 'make' }), await decide('todowrite', {}, { agent: 'old' })]).toEqual([
      'allow',
      'deny',
    ]);
    expect(warnings).toEqual([expect.stringContaining('can only be narrowed')]);
  });
});

describe('against a plain last-match-wins model', () => {
  const SEVERITY = { allow: 0, ask: 1, escalate: 1, deny: 2 };
  const action = fc.constantFrom('allow', 'ask', 'deny');
  const COMMANDS = [
    'git',
    'git push',
    'git push -q',
    'git push origin',
    'git log',
    'GIT log',
    'ls',
    'ls a',
    'lsof',
    'rm a',
  ];
  const FILES = [
    'a.md',
    'a.ts',
    'src/a.ts',
    'src/a.md',
    'SRC/a.ts',
    'src/db/a.ts',
    'lib/src/a.ts',
    '.env',
    'src/.env.example',
  ];
  const NAMES = ['a', 'ab', 'b', 'ba'];
  const patterns = (...choices) =>
    fc.oneof(
      action,
      fc.array(fc.tuple(fc.constantFrom('*', ...choices), action), { maxLength: 5 }).map(Object.fromEntries),
    );
  const paths = patterns(
    '*.md',
    'src/*',
    'src/*.ts',
    'src/db/*',
    '*/a.ts',
    's*.ts',
    'a.??',
    'src?a.ts',
    '*.env*',
    'src/a.ts',
    'src',
  );
  const block = fc
    .array(
      fc.oneof(
        fc.tuple(fc.constantFrom('*', 'x_*', 'x_a', '*_b', 'e*'), action),
        fc.tuple(
          fc.constant('bash'),
          patterns('git *', 'git push', 'git push *', 'git*', '* a', 'ls *', 'ls*', 'l?', 'git log'),
        ),
        fc.tuple(fc.constantFrom('edit', 'read'), paths),
        fc.tuple(fc.constant('task'), patterns('a*', '*b', '?', 'ab')),
      ),
      { maxLength: 6 },
    )
    .map(Object.fromEntries);
  const CALLS = [
    ...COMMANDS.map((command) => ['bash', 'bash', command, { command }]),
    ...FILES.map((path) => ['write', 'edit', path, { filePath: `/app/${path}` }]),
    ...FILES.map((path) => ['read', 'read', path, { filePath: `/app/${path}` }]),
    ...NAMES.map((name) => ['task', 'task', name, { subagent_type: name }]),
    ...['x_a', 'x_b', 'y_b', 'y_c'].map((name) => [name, name, '*', {}]),
  ];
  const DEFAULTS = { '*': 'allow', read: { '*.env': 'deny', '*.env.*': 'deny', '*.env.example': 'allow' } };

  const fits = (pattern, text) =>
    new RegExp(
      `^${pattern
        .replaceAll('.', '\\.')
        .replaceAll('?', '.')
        .replaceAll('*', '.*')
        .replace(/ \.\*$/, '( .*)?')}$`,
    ).test(text);
  const model = (blocks, permission, text) =>
    blocks
      .flatMap(Object.entries)
      .filter(([key]) => fits(key, permission))
      .flatMap(([, value]) => (typeof value === 'string' ? [['*', value]] : Object.entries(value)))
      .findLast(([pattern]) => fits(pattern, text))[1];

  it('is never more permissive, and is exact for names', async () => {
    const property = fc.asyncProperty(block, block, async (global, own) => {
      const { decide } = opencode(global, { agent: { one: { permission: own } } });
      for (const [tool, permission, text, args] of CALLS) {
        const [wanted, got] = [
          SEVERITY[model([DEFAULTS, global], permission, text)],
          SEVERITY[await decide(tool, args)],
        ];
        if (['bash', 'write', 'read'].includes(tool)) expect(got, `${tool} ${text}`).toBeGreaterThanOrEqual(wanted);
        else expect(got, `${tool} ${text}`).toBe(wanted);
        const forAgent = SEVERITY[await decide(tool, args, { agent: 'one' })];
        expect(forAgent, `agent: ${tool} ${text}`).toBeGreaterThanOrEqual(
          SEVERITY[model([DEFAULTS, global, own], permission, text)],
        );
      }
    });
    await fc.assert(property, { seed: 7, numRuns: 40 });
  }, 60_000);
});

it('refuses settings that are nested too deeply to read', () => {
  const imported = importAgentSettings([{ file: 'opencode.json', text: '['.repeat(50_000) }], { roles: ['dev'] });
  expect(JSON.stringify(imported)).toContain('nested too deeply');
});
