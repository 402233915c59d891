// How many commands the shell guard decides unasked, and how fast. They are parsed, never run.
// Run `npm run build` first, then `node test/bench/shell-guard.mjs PATH`. PATH is a file with one command a line, or
// a folder of `.jsonl` files whose lines are recorded calls with `arguments.command` and `cwd`.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { load } from 'js-yaml';
import { parse } from 'unbash';
import { compileShellGuard } from '../../dist/guards/shell/shell-guard.js';

const [path] = process.argv.slice(2);
if (path === undefined) {
  console.error('usage: node test/bench/shell-guard.mjs FILE|FOLDER');
  process.exit(2);
}

function linesOf(file) {
  return readFileSync(file, 'utf8').split('\n').filter(Boolean);
}

function recordedCommands(folder) {
  return readdirSync(folder)
    .filter((name) => name.endsWith('.jsonl'))
    .flatMap((name) => linesOf(join(folder, name)).map((line) => JSON.parse(line)))
    .filter((call) => typeof call.arguments?.command === 'string' && call.tool !== 'apply_patch')
    .map((call) => ({ command: call.arguments.command, context: { cwd: call.cwd } }));
}

const calls = statSync(path).isDirectory()
  ? recordedCommands(path)
  : linesOf(path).map((command) => ({ command, context: { cwd: '/work' } }));
if (calls.length === 0) {
  console.error(`${path} holds no commands`);
  process.exit(2);
}
const deny = ['rm -rf *', 'git push --force *', 'git reset --hard *', 'sudo *', 'mkfs *', 'dd *'];
const preset = new URL('../../policies/coding-workspace-write-network/policy.yaml', import.meta.url);
const policies = {
  'otherwise: allow': {},
  'with six deny patterns': { deny },
  'with path rules too': { deny, paths: { allow: ['**'], deny: ['**/.env'] } },
  'the network preset': load(readFileSync(preset, 'utf8').replace(/\{<<.*/, '{}')).tools.$shell.guards.command,
};
/** Counted in calls, so that a small set of commands is measured as warm as a large one. */
const WARM_UP_CALLS = 12_000;

function medianMicroseconds(work) {
  for (let done = 0; done < WARM_UP_CALLS; done += calls.length) for (const call of calls) work(call);
  const times = calls.map((call) => {
    const start = performance.now();
    work(call);
    return (performance.now() - start) * 1000;
  });
  return times.sort((a, b) => a - b)[times.length >> 1];
}

const parsing = medianMicroseconds(({ command }) => parse(command));
for (const [name, settings] of Object.entries(policies)) {
  const guard = compileShellGuard({ type: 'shell', otherwise: 'allow', ...settings });
  const judge = ({ command, context }) => guard(command, context);
  const decided = calls.filter((call) => judge(call).outcome !== 'escalate').length;
  const median = medianMicroseconds(judge);
  const share = ((100 * decided) / calls.length).toFixed(1);
  console.log(
    `${name}: ${share}% of ${calls.length} decided, median ${median.toFixed(1)} µs, ${(median / parsing).toFixed(1)} times parsing alone`,
  );
}
