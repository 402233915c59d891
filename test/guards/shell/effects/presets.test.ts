import { describe, expect, it } from 'vitest';
import { holdsOf } from '../../../../src/guards/guard.js';
import { commandsIn, presetGuard } from './preset-guard.js';

const network = presetGuard('coding-workspace-write-network');
const offline = presetGuard('coding-workspace-write');
const readOnly = presetGuard('coding-read-only');

describe('the network preset', () => {
  it.each([...commandsIn('allowed'), ...commandsIn('everyday')])('allows %j', (command) => {
    expect(network(command)).toEqual({ outcome: 'allow' });
  });

  it.each(commandsIn('stopped'))('stops %j, whatever has been remembered', (command) => {
    const result = network(command);
    expect(result.outcome).not.toBe('allow');
    expect(holdsOf(result).some(({ offers }) => offers.length === 0)).toBe(true);
    expect(readOnly(command).outcome).not.toBe('allow');
  });
});

it.each(commandsIn('held'))('no preset allows %j unasked', (command) => {
  expect([readOnly, offline, network].map((judge) => judge(command).outcome)).not.toContain('allow');
});

it.each([
  ["bundle exec 'rm -rf /home/a'", 'deny deny deny'],
  ["pixi run 'lint && cat .env'", 'deny deny deny'],
  ['dotenv ls -p TOKEN', 'deny deny deny'],
  ['git log -3', 'allow allow allow'],
  ['cat ../other/a', 'escalate escalate escalate'],
  ['npm test && git commit -m x', 'deny allow allow'],
  ['echo x > .git/hooks/pre-commit', 'deny escalate escalate'],
  ['node -c -r ./a.js b.js', 'deny allow allow'],
  ['tee -', 'deny allow allow'],
  ['npx jest@1.0.0', 'deny escalate allow'],
  ['npm view https://other.test/a.tgz', 'deny deny escalate'],
  ['NODE_OPTIONS=--inspect npm test', 'deny escalate escalate'],
  ['PYTHONPATH=src:../x pytest', 'deny escalate escalate'],
  ['CFLAGS=-Wl,-plugin,x make', 'deny escalate escalate'],
  ['npm run secrets:show', 'deny escalate escalate'],
  ["run-s 'dep*'", 'deny escalate escalate'],
  ['acme list', 'deny escalate escalate'],
  ['brew install jq', 'deny escalate escalate'],
  ['npm ci', 'deny escalate allow'],
  ['git pull', 'deny deny allow'],
  ['git push', 'deny deny escalate'],
  ['curl https://github.com', 'deny deny escalate'],
  ['curl localhost:3000', 'deny deny escalate'],
  ['cat .env', 'deny deny deny'],
  ['rm -rf src', 'deny deny deny'],
  ['sudo ls', 'deny deny deny'],
  ['git reset --hard', 'deny deny deny'],
  ['git push origin +main', 'deny deny deny'],
])('the presets give %j: %s', (command, outcomes) => {
  expect([readOnly, offline, network].map((judge) => judge(command).outcome).join(' ')).toBe(outcomes);
});

it.each([
  ['tracker show 12', [['tracker show *', 'tracker *']]],
  [
    'timeout 5 tracker show x; tracker list',
    [
      ['tracker show *', 'tracker *'],
      ['tracker list *', 'tracker *'],
    ],
  ],
  ['tracker create "Fix the env" -t task', [['tracker create *', 'tracker *']]],
  ['tracker purge --help', [['tracker * --help']]],
  ['tracker show x && git push', [['tracker show *', 'tracker *'], []]],
  ['cat a.md | tracker create', [['tracker create *']]],
  ['tracker list | head', [['tracker list *', 'tracker *']]],
  ['worker -c 4', [['worker -c *', 'worker *']]],
  ['npx cat a', [['npx cat']]],
  ['npx @other/jest', [['@other/jest', '@other/jest *']]],
  ['git frobnicate', [['git frobnicate *', 'git *']]],
  ['git commit -n -m x', [['git commit -n *']]],
  ['npm install left-pad', [['npm install left-pad']]],
  ['curl -X POST localhost:3000/a -d x', [['localhost:3000']]],
  ['cat ../other/src/a.ts', [['/srv/other/src/**', '/srv/other/**']]],
  ['node -r /tmp/a.js src/a.js', [['node /tmp/a.js *']]],
  ['make -C /tmp/a', [['make /tmp/a *']]],
  ['FOO=1 npm test', [['FOO']]],
  ['export PATH="$HOME/bin:$PATH"', [['PATH=$HOME/bin:$PATH']]],
])('each hold of %j offers its rules, narrowest first', (command, patterns) => {
  expect(holdsOf(network(command)).map(({ offers }) => offers.map(({ pattern }) => pattern))).toEqual(patterns);
});

it('a build in another folder needs leave to write there, not only to read', () => {
  expect(holdsOf(network('cd ../other && npm test')).map(({ offers }) => offers[0])).toEqual([
    { kind: 'read', pattern: '/srv/other/**' },
    { kind: 'write', pattern: '/srv/other/**' },
  ]);
});

it.each(['bash', 'python3', 'ssh host.test', 'vim a', 'less a', 'psql', 'git rebase -i main', 'git push; node'])(
  'the message for %j says that it takes further commands',
  (command) => {
    expect(network(command).why).toContain('takes further commands on its input');
  },
);

describe('a workspace inside /tmp', () => {
  const judge = presetGuard('coding-workspace-write', '/tmp/work/app');

  it.each(['rm -rf src', 'rm -rf /tmp/work', 'rm -rf /private/tmp/work/app/src', 'rm -rf /tmp/w*'])(
    'keeps %j denied',
    (command) => {
      expect(judge(command).outcome).toBe('deny');
    },
  );

  it('is protected under its other name too', () => {
    expect(judge('touch /private/tmp/work/app/.mcp.json').outcome).toBe('escalate');
  });
});

describe('on Windows', () => {
  const judge = presetGuard('coding-workspace-write', 'C:\\Users\\dev\\app');

  it.each(commandsIn('windows-allowed'))('every reading of %j is allowed', (command) => {
    expect(judge(command)).toEqual({ outcome: 'allow' });
  });

  it.each(commandsIn('windows-stopped'))('some reading of %j is stopped', (command) => {
    expect(judge(command).outcome).not.toBe('allow');
  });
});

describe('a long here-document', () => {
  const body = (line: string) => `${line}\n`.repeat(40_000 / line.length);

  it.each([
    ['is text', `cat > a <<'E'\n${body('rm -rf $(x)')}E\nls`, 'allow'],
    ['is text without quotes', `cat > a <<E\n${body('a $b \\$(c)')}E`, 'allow'],
    ['is a commit message', `git commit -m "$(cat <<'E'\n${body('words')}E\n)"`, 'allow'],
    ['hides no command after it', `cat > a <<'E'\n${body('words')}E\nrm -rf src`, 'deny'],
    ['hides none before it', `rm -rf src; cat > a <<-E\n${body('\twords')}\tE`, 'deny'],
    ['hides none in it', `cat > a <<E\n${body('words')}$(\ngit push -f\n)\nE`, 'escalate'],
    ['has its substitutions judged', `cat > a <<E\n${body('words')}$(git push -f)\nE`, 'deny'],
    ['of substitutions hides none after it', `cat > a <<E\n${body('$(date)')}E\nrm -rf src`, 'deny'],
    ['is judged when a shell runs it', `bash <<'E'\ncat > a <<'F'\n${body('words')}F\nrm -rf src\nE`, 'deny'],
    ['that only looks like one is not allowed', `echo "<<'E'"\n${body('# words')}rm -rf src\nE`, 'escalate'],
  ])('%s', (_, command, outcome) => {
    expect(network(command).outcome).toBe(outcome);
  });
});
