import { expect, it } from 'vitest';
import { holdsOf } from '../../../src/guards/guard.js';
import { compilePathGuard } from '../../../src/guards/path/path-guard.js';
import { outcomeTable, words } from '../outcome-table.js';

const cwd = '/home/kim/code/app';
const guard = compilePathGuard({
  type: 'path',
  allow: ['**', '$scratch', '$agent-notes'],
  escalate: ['$steering'],
  deny: ['$secrets'],
  outside: 'escalate',
});

outcomeTable('named sets', (path) => guard(path, { cwd }), {
  allow: words(`src/a.ts .env.example .dev.vars.example /tmp/a /private/tmp/a ~/.claude/plans/a.md
    /home/kim/.gemini/tmp/app/plans/a.md .github/ISSUE_TEMPLATE/bug.md .claude/worktrees/a/src/b.ts src/secrets.ts
    locales/auth.json docs/agent.md id_rsa.pub.bak a.ts~ docker/sample.env`),
  escalate: words(`opencode.jsonc .circleci/config.yml Jenkinsfile .pre-commit-config.yaml .github/actions/a/action.yml
    api/CLAUDE.md .claude/worktrees/a/.claude/settings.json .worktrees/a/.mcp.json ~/.claude/settings.json
    ~/.claude/plans/../settings.json $X/.claude/plans/a.md ~/.gemini/tmp/bin/rg
    api/.codex/config.toml api/opencode.json QWEN.md Jenkinsfile.prod .lintstagedrc.json app.code-workspace`),
  deny: words(`.dev.vars .npmrc prod.tfvars a/service-account-1.json /tmp/.env ~/.codex/auth.json
    /Users/kim/.local/state/toolgate/token auth.json android/key.properties gcp-credentials.json secrets.prod.yaml
    config/prod.secret.exs a.pem.BAK .aws.old/config id_rsa~`),
});

it.each([
  ['../lib/src/a.ts', 'write', '/home/kim/code/lib/src/** /home/kim/code/lib/** /home/kim/code/**'],
  ['../lib', 'read', '/home/kim/code/lib/** /home/kim/code/**'],
  ['/usr/include/a.h', 'read', '/usr/include/**'],
  ['~/.cargo/registry/a.rs', 'read', '~/.cargo/registry/** ~/.cargo/**'],
  ['~/.cargo/bin/a', 'write', ''],
  ['/usr/local/bin/a', 'write', ''],
  ['/home/kim/notes.txt', 'read', ''],
  ['/home/kim/notes', 'write', ''],
  ['/home/kim', 'read', ''],
  ['/etc/ssl/a.cnf', 'read', ''],
  ['/a.txt', 'read', ''],
  ['../lib/.github/workflows/a.yml', 'write', ''],
  ['../{a,b}/c.ts', 'write', ''],
])('a hold on %s offers to %s under: %s', (path, kind, folders) => {
  const [hold] = holdsOf(guard(path, { cwd, readOnly: kind === 'read' }));
  expect(hold?.offers).toEqual(
    folders
      .split(' ')
      .filter(Boolean)
      .map((pattern) => ({ kind, pattern })),
  );
});
