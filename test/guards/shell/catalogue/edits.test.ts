// The case files judge reads and writes alike, so they cannot tell a tool that rewrites a file from one that reads it.
import { expect, test } from 'vitest';
import { compileShellGuard } from '../../../../src/guards/shell/shell-guard.js';

const guard = compileShellGuard({
  type: 'shell',
  effects: { read: 'allow', write: 'allow', run: 'allow' },
  writes: { allow: ['./**'], deny: ['./locked/**'] },
});

test.each([
  ['oxlint --fix-dangerously', 'oxlint'],
  ['markdownlint -f', 'markdownlint'],
  ['oxfmt', 'oxfmt --check'],
  ['postcss --replace', 'postcss'],
  ['sass --stdin', 'sass'],
  ['deno lint --fix', 'deno lint'],
  ['next lint --fix', 'next lint'],
  ['prisma format --schema', 'prisma validate --schema'],
  ['go fmt', 'go vet'],
  ['golangci-lint fmt', 'golangci-lint fmt --diff'],
  ['scalafmt', 'scalafmt --test'],
  ['detekt -ac --input', 'detekt --input'],
  ['gleam format', 'gleam format --check'],
  ['rubocop --safe-auto-correct', 'rubocop --safe'],
  ['stylua', 'stylua -c'],
  ['ty check --add-ignore', 'ty check'],
  ['pyrefly infer', 'pyrefly check'],
  ['hatch fmt', 'hatch fmt --check'],
  ['rye fmt', 'rye fmt --check'],
  ['psalm --alter', 'psalm'],
  ['srb tc -a', 'srb tc'],
  ['standardrb --fix-unsafely', 'standardrb'],
  ['dart fix --apply', 'dart fix'],
  ['cargo fmt --', 'cargo fmt --check --'],
])('%s writes the file that %s only reads', (writes, reads) => {
  const outcomes = [writes, reads].map((command) => guard(`${command} locked/a.txt`, { cwd: '/srv/app' }).outcome);
  expect(outcomes).toEqual(['deny', 'allow']);
});
