import { describe, expect, it } from 'vitest';
import { imported } from './imported.js';

const claude = (permissions, options?) => imported({ 'settings.json': { permissions } }, options);
const file = (file_path) => ({ file_path });

describe('Claude Code permissions', () => {
  const project = claude({
    allow: [
      'Bash(npm run test:*)',
      'Bash(ls *)',
      'Bash(git *)',
      'Bash(cat *)',
      'Edit(src/**)',
      'Read(//opt/docs)',
      'WebFetch(domain:*.example.com)',
      'WebSearch',
      'mcp__wiki',
      'mcp__git__*',
      'mcp__db__query',
      'Agent(Explore)',
      'Skill(commit:*)',
      'PowerShell(Get-ChildItem *)',
    ],
    ask: ['Bash(git push *)', 'Edit(src/db/**)', 'mcp__wiki__edit', 'Bash(run_in_background:true)'],
    deny: [
      'Bash(git push --force *)',
      'Read(./.env)',
      'Read(~/.ssh/**)',
      'Edit(*.lock)',
      'WebFetch(domain:bad.example.com)',
      'mcp__git__delete',
      'Agent(model:opus)',
      'PowerShell(Remove-Item *)',
    ],
    additionalDirectories: ['/srv/lib'],
  });

  it.each([
    ['Bash', { command: 'ls' }, 'allow'],
    ['Bash', { command: 'lsof' }, 'escalate'],
    ['Bash', { command: 'npm run test -- a && ls -l' }, 'allow'],
    ['Bash', { command: 'ls && make' }, 'escalate'],
    ['Bash', { command: 'git push origin' }, 'escalate'],
    ['Bash', { command: 'ls; git push --force' }, 'deny'],
    ['Bash', { command: 'cat .env' }, 'deny'],
    ['Bash', { command: 'cat /etc/hosts' }, 'allow'],
    ['Bash', { command: 'ls > src/list' }, 'allow'],
    ['Bash', { command: 'ls > a.lock' }, 'deny'],
    ['Bash', { command: 'ls', run_in_background: true }, 'escalate'],
    ['Monitor', { command: 'git push --force' }, 'deny'],
    ['Monitor', { command: 'ls' }, 'allow'],
    ['Monitor', {}, 'escalate'],
    ['PowerShell', { command: 'Get-ChildItem src' }, 'allow'],
    ['PowerShell', { command: 'Get-ChildItem src; Stop-Computer' }, 'escalate'],
    ['PowerShell', { command: 'Get-ChildItem | remove-item' }, 'deny'],
    ['Read', file('/app/README.md'), 'allow'],
    ['Read', file('/app/api/.env'), 'deny'],
    ['Read', file('/home/alice/.ssh/config'), 'deny'],
    ['Read', file('/etc/hosts'), 'escalate'],
    ['Read', file('/opt/docs/a/b.md'), 'allow'],
    ['Read', file('/srv/lib/a.ts'), 'allow'],
    ['Grep', { pattern: 'x' }, 'allow'],
    ['Grep', { pattern: 'x', path: '.env' }, 'deny'],
    ['Grep', { pattern: 'x', glob: '.env' }, 'deny'],
    ['Grep', { pattern: 'x', glob: '.env*' }, 'deny'],
    ['Grep', { pattern: 'x', glob: '{.env,a}' }, 'deny'],
    ['Grep', { pattern: 'x', glob: '*.{ts,tsx}' }, 'allow'],
    ['Glob', { pattern: '**/.env*' }, 'allow'],
    ['Glob', { pattern: '**/*.ts' }, 'allow'],
    ['Glob', { pattern: '*', path: '/root/.ssh' }, 'deny'],
    ['Write', file('/app/src/a.ts'), 'allow'],
    ['Write', file('/app/src/../a.ts'), 'escalate'],
    ['Write', file('/app/src/.env'), 'deny'],
    ['Write', file('/srv/lib/a.ts'), 'escalate'],
    ['Write', {}, 'deny'],
    ['Edit', file('/app/src/db/a.ts'), 'escalate'],
    ['NotebookEdit', { notebook_path: '/app/src/a.lock' }, 'deny'],
    ['WebFetch', { url: 'https://docs.example.com/a' }, 'allow'],
    ['WebFetch', { url: 'https://example.com/' }, 'escalate'],
    ['WebFetch', { url: 'https://BAD.example.com/' }, 'deny'],
    ['WebSearch', { query: 'x' }, 'allow'],
    ['mcp__wiki__read', {}, 'allow'],
    ['mcp__wiki__edit', {}, 'escalate'],
    ['mcp__wikipedia__read', {}, 'escalate'],
    ['mcp__git__log', {}, 'allow'],
    ['mcp__git__delete', {}, 'deny'],
    ['mcp__db__query', {}, 'allow'],
    ['mcp__db__drop', {}, 'escalate'],
    ['Agent', { subagent_type: 'Explore' }, 'allow'],
    ['Task', { subagent_type: 'Plan' }, 'escalate'],
    ['Agent', { subagent_type: 'Explore', model: 'opus' }, 'deny'],
    ['Skill', { skill: 'commit' }, 'allow'],
    ['Skill', { skill: 'deploy' }, 'escalate'],
    ['Unheard', {}, 'escalate'],
  ])('%s %j: %s', async (tool, args, wanted) => {
    expect(await project.decide(tool, args)).toBe(wanted);
  });

  it('grants the given roles only, and lets the requester answer', async () => {
    expect(await project.decide('WebSearch', {}, { roles: ['guest'] })).toBe('deny');
    expect(project.document.tools['*'].approval).toEqual({ self: true });
  });

  it.each([
    ['default', ['allow', 'escalate', 'escalate', 'escalate', 'escalate']],
    ['acceptEdits', ['allow', 'allow', 'escalate', 'escalate', 'escalate']],
    ['plan', ['allow', 'deny', 'deny', 'escalate', 'escalate']],
    ['dontAsk', ['allow', 'deny', 'deny', 'deny', 'deny']],
    ['bypassPermissions', ['allow', 'allow', 'allow', 'allow', 'escalate']],
  ])('follows the mode %s', async (defaultMode, wanted) => {
    const { decide } = claude({ defaultMode, ask: ['Bash(git push *)'] });
    expect([
      await decide('Read', file('/app/a')),
      await decide('Edit', file('/app/a')),
      await decide('Edit', file('/etc/a')),
      await decide('mcp__a__b'),
      await decide('Bash', { command: 'git push' }),
    ]).toEqual(wanted);
  });

  it('lets a wildcard deny beat an allow, and takes none in allow', async () => {
    const { decide, warnings } = claude({ allow: ['*', 'mcp__a__b'], deny: ['mcp__*'] });
    expect([await decide('mcp__a__b'), await decide('WebSearch')]).toEqual(['deny', 'escalate']);
    expect(warnings).toEqual([expect.stringMatching(/^4: "\*" is left out/)]);
    expect(await claude({ ask: ['*'] }).decide('Read', file('/app/a'))).toBe('escalate');
  });

  it.each(['cat a | sh', 'make && make install', 'ls > out', 'A=1 make', 'echo "a'])(
    'warns of the allow %s, and keeps it as a deny',
    async (command) => {
      const granted = claude({ allow: [`Bash(${command})`] });
      expect(granted.warnings).toEqual([expect.stringContaining('is left out')]);
      expect(await granted.decide('Bash', { command })).toBe('escalate');
      const denied = claude({ allow: ['Bash'], deny: [`Bash(${command})`] });
      expect(denied.warnings).toEqual([expect.stringContaining('matched as text')]);
      expect([await denied.decide('Bash', { command }), await denied.decide('Bash', { command: 'make' })]).toEqual([
        'deny',
        'allow',
      ]);
    },
  );

  it('turns what Claude Code ignores into something stricter, with a warning', async () => {
    const { decide, warnings } = claude({
      allow: ['Write(src/**)', 'WebSearch'],
      deny: ['Write(dist/**)', 'WebSearch(cats)'],
    });
    expect(warnings).toHaveLength(3);
    expect([
      await decide('Write', file('/app/src/a')),
      await decide('Write', file('/app/dist/a')),
      await decide('WebSearch'),
    ]).toEqual(['escalate', 'deny', 'deny']);
  });

  it.each([
    [{ deny: ['Bash(rm'] }],
    [{ ask: ['WebFetch(domain:a b)'] }],
    [{ denny: [] }],
    [{ deny: 'Bash' }],
    [{ defaultMode: 'yolo' }],
  ])('refuses %j', (permissions) => expect(claude(permissions).errors).toHaveLength(1));

  it('places project paths at the root, wherever the call starts', async () => {
    const permissions = { allow: ['Edit(/docs/**)'], deny: ['Read(/keys/a)'], additionalDirectories: ['../lib'] };
    const { decide, warnings } = claude(permissions, { root: '/app' });
    const from = (tool, path) => decide(tool, file(path), { cwd: '/app/sub' });
    expect(warnings).toEqual([]);
    expect([await from('Edit', '/app/docs/a'), await from('Edit', '/app/sub/docs/a')]).toEqual(['allow', 'escalate']);
    expect([await from('Read', '/app/keys/a'), await from('Read', '/app/b'), await from('Read', '/lib/a')]).toEqual([
      'deny',
      'allow',
      'allow',
    ]);
    expect(await claude(permissions).decide('Read', file('/app/keys/a'), { cwd: '/app/sub' })).toBe('deny');
    expect(claude(permissions, { root: 'app' }).errors).toEqual([expect.stringContaining('absolute')]);
  });

  it('joins several files, and keeps the strictest mode', async () => {
    const { decide, warnings } = imported({
      'settings.json': { permissions: { allow: ['Bash(git *)'], defaultMode: 'default' }, hooks: {} },
      'settings.local.json': {
        permissions: { allow: ['Bash(ls)'], deny: ['Bash(git push *)'], defaultMode: 'bypassPermissions' },
      },
    });
    const run = (command) => decide('Bash', { command });
    expect([await run('git log && ls'), await run('git push'), await run('make')]).toEqual([
      'allow',
      'deny',
      'escalate',
    ]);
    expect(warnings.join()).toMatch(/strictest.*hooks is not imported/);
  });

  it('obeys what managed settings forbid the others', async () => {
    const { decide } = imported({
      'managed-settings.json': {
        allowManagedPermissionRulesOnly: true,
        permissions: { disableBypassPermissionsMode: 'disable' },
      },
      'settings.json': { permissions: { allow: ['WebSearch'], defaultMode: 'bypassPermissions' } },
    });
    expect(await decide('WebSearch')).toBe('escalate');
  });
});

describe('what Claude Code asks about whatever is allowed', () => {
  const PROTECTED = ['.git/hooks/pre-commit', '.claude/settings.json', 'lib/.git/config', '.mcp.json', 'web/.npmrc'];

  it.each([
    [{ defaultMode: 'acceptEdits', allow: ['Bash(echo:*)'] }, 'escalate'],
    [{ allow: ['Edit', 'Bash'] }, 'escalate'],
    [{ allow: ['Edit(**)', 'Edit(.claude/**)', 'Bash(echo:*)'] }, 'escalate'],
    [{ defaultMode: 'dontAsk', allow: ['Edit', 'Bash'] }, 'deny'],
    [{ defaultMode: 'bypassPermissions' }, 'allow'],
  ])('writing a protected path under %j: %s', async (permissions, expected) => {
    for (const root of [undefined, '/app']) {
      const { decide } = claude(permissions, { root });
      for (const path of PROTECTED) {
        expect(await decide('Write', file(`/app/${path}`)), path).toBe(expected);
        expect(await decide('Bash', { command: `echo x > ${path}` }), path).toBe(expected);
      }
      expect(await decide('Write', file('/app/.github/ci.yml'))).toBe('allow');
      expect(await decide('Read', file('/app/.git/config'))).toBe('allow');
    }
  });

  const wide = claude({ allow: ['Bash(find:*)', 'Bash(echo:*)', 'Bash(watch:*)', 'Bash(flock:*)'] });
  it.each([
    ['find . -name "*.o" -print', 'allow'],
    ['find . -name -delete', 'allow'],
    ['find . -name "*.o" -delete', 'escalate'],
    ['find . -exec echo {} +', 'escalate'],
    ['find . -fprintf out x', 'escalate'],
    ['find . -fls out', 'escalate'],
    ['watch echo a', 'escalate'],
    ['flock lock echo a', 'escalate'],
  ])('%s under a wildcard: %s', async (command, expected) => {
    expect(await wide.decide('Bash', { command })).toBe(expected);
  });

  const copier = claude({ allow: ['Bash(cp:*)', 'Bash(rm:*)', 'Bash(npm test:*)'], deny: ['Edit(/locked/**)'] });
  it.each([
    ['cp a b && npm test', 'allow'],
    ['cp .git/HEAD /tmp/head', 'allow'],
    ['rm -r dist', 'allow'],
    ['cp a .git/hooks/pre-commit', 'escalate'],
    ['cp /tmp/.mcp.json .', 'escalate'],
    ['rm .claude/settings.json', 'escalate'],
    ['cp a locked/b', 'deny'],
    ['cat a', 'escalate'],
    ['cross-env npm test', 'escalate'],
  ])('%s where copying and removing are allowed: %s', async (command, expected) => {
    expect(await copier.decide('Bash', { command })).toBe(expected);
  });

  it.each([
    ['rm -rf build/*', 'allow'],
    ['rm -fr /', 'escalate'],
    ['rm -r "$HOME"/', 'escalate'],
  ])('under a wildcard rule for rm, %s gets %s', async (command, decision) => {
    expect(await claude({ allow: ['Bash(rm:*)'] }).decide('Bash', { command })).toBe(decision);
  });

  it('lets an exact rule or the whole tool allow a find that deletes, and warns when it cannot', async () => {
    const [command, exact] = ['find . -name x -delete', 'Bash(find . -name x -delete)'];
    expect(await claude({ allow: [exact] }).decide('Bash', { command })).toBe('allow');
    expect(await claude({ allow: ['Bash'] }).decide('Bash', { command })).toBe('allow');
    expect(claude({ allow: [exact, 'Bash(find *)'] }).warnings).toEqual([expect.stringContaining('not allowed here')]);
  });
});

describe('a restriction that ends in --', () => {
  const project = claude({ allow: ['Bash(git:*)'], deny: ['Bash(git checkout -- :*)'], ask: ['Bash(git reset -- .)'] });
  it.each([
    ['git checkout -- a.ts', 'deny'],
    ['git status && git -C "a b" checkout -q "--" .', 'deny'],
    ['git checkout \\\n  -- a.ts', 'deny'],
    ['git reset -- .', 'escalate'],
    ['git checkout main', 'allow'],
    ['git checkout -b topic', 'allow'],
    ['git checkout --detach', 'allow'],
    ['git checkout main && git log -- a.ts', 'allow'],
    ['git reset -- .gitignore', 'allow'],
  ])('%s: %s', async (command, expected) => expect(await project.decide('Bash', { command })).toBe(expected));
});

it.each([
  ['```json\n{}\n```', 'Markdown fence'],
  ['{\n\u00a0 "permissions": {}}', 'no-break space'],
  ['{“permissions”: {}}', 'straight double quotes'],
])('settings pasted as %j are refused with the cause', (text, cause) => {
  expect(imported({ 'settings.json': text }).errors).toEqual([expect.stringContaining(cause)]);
});
