import { execFileSync } from 'node:child_process';
import { renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { metered, workBudget } from '../../../src/base/work-budget.js';
import { compileGuard } from '../../../src/guards/compile-guard.js';
import { readPatch } from '../../../src/guards/patch/read-patch.js';
import { scratch } from '../../support/service.js';

const RULES = {
  type: 'patch',
  allow: ['**'],
  deny: ['**/.env'],
  escalate: ['.github'],
  otherwise: 'escalate',
} as const;
const judge = (patch, settings = {}) => compileGuard({ ...RULES, ...settings })(patch, { cwd: '/w' });
const codex = (...lines) => ['*** Begin Patch', ...lines, '*** End Patch'].join('\n');
const diff = (old, added = old) => `--- ${old}\n+++ ${added}\n@@ -1 +1 @@\n-a\n+b\n`;

describe('a Codex patch', () => {
  it('lists what is added, changed, moved and deleted', () => {
    const patch = codex(
      '*** Add File: a b.txt',
      '+*** Delete File: text',
      '*** Update File: old',
      '*** Move to: new',
      '@@ def f():',
      '--- a comment',
      '+++ b',
      '*** End of File',
      '*** Delete File: /w/gone',
    );
    expect(readPatch(patch)).toEqual({ paths: ['a b.txt', 'old', 'new', '/w/gone'] });
  });

  it.each([
    ['blank lines round it', `\n ${codex('*** Delete File: a')} \n\n`],
    ['Windows line ends', codex('*** Update File: a', '*** Move to: b').replaceAll('\n', '\r\n')],
    ['a here-document round it', `<<'EOF'\n${codex('*** Delete File: a')}\nEOF\n`],
    ["a diff's hunk header", codex('*** Update File: a', '@@ -1,2 +1,2 @@', '-a', '+b')],
    [
      'a diff as the new text',
      codex(
        '*** Add File: a.patch',
        ...diff('a/.env')
          .split('\n')
          .map((line) => `+${line}`),
      ),
    ],
  ])('is allowed with %s', (_, patch) => expect(judge(patch)).toEqual({ outcome: 'allow' }));

  it.each([
    ['*** Add File: .env'],
    ['*** Add File:.env'],
    ['*** Add File: .env:a'],
    ['*** Delete File: src/../../x'],
    ['*** Update File: /etc/hosts'],
    ['*** Update File: a', '*** Move to: .env'],
    ['*** Update File: .env', '*** Move to: a'],
    ['*** Add File: a', '+x', '  *** Delete File: .env  '],
    ['*** Add File: a', '\u0085*** Delete File: .env\u0085'],
    ['*** Add File: a', '*** End Patch', '*** Begin Patch', '*** Delete File: .env'],
    ['*** Add File: .github/x', '*** Add File: .env'],
    ['*** Add File: a', diff('a/.env')],
  ])('is denied for %j %j', (...lines) => expect(judge(codex(...lines)).outcome).toBe('deny'));

  it.each([
    codex(),
    codex('*** Environment ID: remote', '*** Add File: a'),
    codex('*** Add File: a', '*** Copy to: b'),
    '*** Begin Patch\n*** Add File: a\n+x',
    `cd /etc && apply_patch <<EOF\n${codex('*** Add File: a')}\nEOF`,
  ])('is not understood as %j', (patch) => expect(judge(patch).outcome).toBe('escalate'));

  it('is refused where only the other format is taken', () => {
    expect(judge(diff('a/x'), { format: 'codex' }).outcome).toBe('escalate');
    expect(judge(codex('*** Add File: a'), { format: 'diff' }).outcome).toBe('escalate');
  });
});

describe('a diff', () => {
  it('lists the files that git says it changed', () => {
    const text = (name) => `${name}\n`.repeat(20);
    const cwd = scratch({ 'old name': text(1), gone: text(2), source: text(3), 'a b': '-- x\n', 'é"': 'a' });
    const env = { PATH: process.env.PATH, HOME: cwd, GIT_CONFIG_NOSYSTEM: '1' };
    const git = (...args) => execFileSync('git', args, { cwd, env, encoding: 'utf8' });
    const tree = () => git('add', '-A') + git('write-tree').trim();
    git('init', '-q');
    const before = tree();
    renameSync(join(cwd, 'old name'), join(cwd, 'new é name'));
    rmSync(join(cwd, 'gone'));
    const written = { copy: text(3), 'a b': '++ y\n', 'é"': 'b', 'empty file': '', binary: '\0\u0001' };
    for (const [name, content] of Object.entries(written)) writeFileSync(join(cwd, name), content);
    const { paths, unclear } = readPatch(git('diff', '-C', '-C', '--binary', before, tree()));
    expect(unclear).toBeUndefined();
    expect(paths.sort()).toEqual(['old name', 'new é name', 'gone', 'source', ...Object.keys(written)].sort());
  });

  it.each([
    [diff('a/src/x', 'b/src/x'), undefined, ['src/x']],
    [diff('/dev/null', 'b/x\t2025-01-01 00:00:00.000000000 +0000'), undefined, ['x']],
    [diff('old/src/x'), undefined, ['old/src/x', 'src/x']],
    [diff('a/src/x'), 0, ['a/src/x']],
    [diff('a/src/lib/x'), 2, ['lib/x']],
    [diff('a/src/x'), 'all', ['x']],
    [`diff --git a/x b/x\n${diff('a/x', '/dev/null')}`, 1, ['x', 'dev/null']],
    [`diff --git a/x b/x\n${diff('a/x', 'b/x 2025-01-01')}`, 1, ['x', 'x 2025-01-01']],
    [diff('a/my file'), 1, ['my', 'my file']],
    [`Subject: rename from x\n---\n x | 1 +\n\n${diff('a/x')}-- \n2.39\n`, 1, ['x']],
  ] as const)('reads %j with strip %s', (text, strip, paths) => {
    expect(readPatch(text, { strip })).toEqual({ paths });
  });

  it.each([
    ['its old name', diff('a/.env', 'b/x')],
    ['its new name', diff('a/x', 'b/.env')],
    ['an escaped name', diff('"a/\\056env"')],
    ['a name before a date', diff('a/.env 2025-01-01 00:00:00')],
    ['an absolute name', diff('/etc/hosts')],
    ['a name after two slashes', diff('a//etc/hosts')],
    ['an Index line', `Index: a/.env\n${diff('a/x')}`],
    ['a rename', 'diff --git a/x b/y\nrename from x\nrename to .env\n'],
    ['a copy', 'diff --git a/x b/y\ncopy from .env\ncopy to y\n'],
    ['a change of mode', 'diff --git a/.env b/.env\nold mode 100644\nnew mode 100755\n'],
    ['an indented diff', diff('a/x') + diff('a/.env').replace(/^/gm, '  ')],
    ['a header after counts that are too high', diff('a/x').replace('-1 +1', '-1,9 +1,9') + diff('a/.env')],
    ['a lone header', `${diff('a/x')}+++ b/.env\n@@ -1 +1 @@\n-a\n+b\n`],
    ['Windows line ends', diff('a/.env').replaceAll('\n', '\r\n')],
  ])('is denied for %s', (_, text) => expect(judge(text).outcome).toBe('deny'));

  it.each([
    ['a new link', 'diff --git a/x b/x\nnew file mode 120000\n'],
    ['a link with another spelling of its mode', 'diff --git a/x b/x\nnew file mode 0120644\n'],
    ['a changed link', `diff --git a/x b/x\nindex 1..2 120000\n${diff('a/x')}`],
    ['names that run together', 'diff --git a/x y b/z w\nnew file mode 100644\n'],
    ['a hunk with no file', `@@ -1 +1 @@\n-a\n+b\n${diff('a/x')}`],
    ['a context diff', '*** a/x\n--- b/x\n***************\n'],
    ['an ed script', 'Index: a/x\n1a\ntext\n.\n'],
    ['plain text', 'hello'],
    ['a protected file under an unknown prefix', diff('x/.github/ci.yml')],
  ])('is held for %s', (_, text) => {
    expect(judge(text).outcome).toBe('escalate');
    expect(judge(text, { otherwise: 'allow' }).outcome).toBe('escalate');
  });

  it('may delete a link', () => {
    expect(judge('diff --git a/x b/x\ndeleted file mode 120000\nindex 1..0\n').outcome).toBe('allow');
  });
});

it('offers a grant for each folder outside the root, and none for what it does not understand', () => {
  const { holds } = judge(codex('*** Add File: /srv/a/x.md', '*** Add File: /srv/b/x.md', '*** Other'), {
    outside: 'escalate',
  });
  expect(holds.map(({ offers }) => offers[0])).toEqual([
    { kind: 'write', pattern: '/srv/a/**' },
    { kind: 'write', pattern: '/srv/b/**' },
    undefined,
  ]);
});

it('denies what is not text', () => expect(judge({}).outcome).toBe('deny'));

it('charges little for content', () => {
  const patch = codex('*** Add File: a', ...Array(1000).fill(`+${'x'.repeat(39)}`));
  const budget = workBudget(Number.POSITIVE_INFINITY);
  metered(budget, () => judge(patch));
  expect(budget.spent / patch.length).toSatisfy((steps) => steps > 1 && steps < 5);
});
