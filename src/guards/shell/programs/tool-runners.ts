// Commands that developer tools run for their caller: after a subcommand, in an option, or in git's configuration.

import { type Argument, HOLE, joined, rest, tableOf, written } from '../syntax/argument.js';
import { type Launch, NO_LAUNCH } from './launch.js';
import { SYNTAX } from './program-syntax.js';
import type { Reading } from './read-arguments.js';

/** The subcommands that run what follows. `_` stands for an operand, such as a container. */
const RUNNERS = tableOf<readonly string[]>({
  'npx, pnpx, bunx, uvx, xcrun, valgrind, xvfb-run, cross-env, dotenv, systemd-run, firejail': [''],
  npm: ['exec', 'x'],
  'pnpm, yarn': ['exec', 'dlx'],
  'uv, poetry, pipenv, pdm, hatch, conda, pipx': ['run'],
  'bundle, rbenv, pyenv, asdf, mise': ['exec'],
  direnv: ['exec _'],
  'docker, podman': ['exec _', 'run _', 'compose exec _', 'compose run _', 'container exec _', 'container run _'],
  'kubectl, oc': ['exec _'],
  git: ['bisect run'],
});
const GIT_COMMAND_KEY =
  /^(?:pager\..*|.*\.(?:pager|editor|sshcommand|fsmonitor|askpass|external|textconv|command|cmd|program|helper|clean|smudge|process|driver|uploadpack|receivepack))$/i;

const LAUNCHING = new Set([
  ...RUNNERS.keys(),
  ...[...SYNTAX].flatMap(([name, { command }]) => (command.size > 0 ? [name] : [])),
  'fd',
  'fdfind',
]);

/** For any other program, `toolLaunch` finds nothing. */
export function mayLaunchTool(program: string): boolean {
  return LAUNCHING.has(program);
}

export function toolLaunch(reading: Reading, words: readonly Argument[]): Launch {
  const { program, subcommand, values, operands } = reading;
  const scripts = values.filter(({ kind }) => kind === 'command').map(({ argument }) => argument);
  const covered: number[] = [];
  for (const path of RUNNERS.get(program) ?? []) covered.push(...startsAfter(path, reading, words));
  const launch: Launch = { scripts, covered };
  for (const { option, argument, global } of values) {
    if (!global || (option !== '-c' && option !== '--config-env')) continue;
    const key = argument.text.replace(/=.*/s, '');
    const value = rest(argument, key.length + 1);
    const runs = GIT_COMMAND_KEY.test(key);
    if (/^(?:alias|include|includeif|help)\.|\0/i.test(key) || (runs && option !== '-c')) {
      launch.unknown = 'can change what a git command means';
    }
    if (value.text.startsWith('!')) scripts.push(rest(value, 1));
    else if (runs && !/^(?:|cat|true|false)$/.test(value.text)) scripts.push(value);
  }
  for (const word of subcommand === 'grep' ? words : []) {
    const pager = /^(?:-[a-zA-Z]*?O|--op[a-z-]*=)(?=.)/.exec(word.text)?.[0];
    if (pager) scripts.push(rest(word, pager.length));
  }
  const foreach = subcommand === 'submodule' ? words.findIndex(({ text }) => text === 'foreach') : -1;
  if (foreach >= 0) {
    const start = words.findIndex(({ text }, at) => at > foreach && !text.startsWith('-'));
    if (start >= 0) scripts.push(joined(words.slice(start)));
  }
  if (program === 'npx' || (program === 'npm' && /^(?:exec|x)$/.test(operands[0]?.argument.text ?? ''))) {
    const call = words.findIndex(({ text }) => text === '-c' || text === '--call');
    const tool = operands.slice(program === 'npm' ? 1 : 0).find(({ maybeValue }) => !maybeValue)?.argument;
    if (call >= 0 && !words.slice(0, call).some((word) => word === tool))
      scripts.push(...words.slice(call + 1, call + 2));
  }
  if (program === 'fd' || program === 'fdfind') {
    const start = words.findIndex(({ text }) => /^(?:-[a-zA-Z]*[xX]|--exec(?:-batch)?)$/.test(text));
    if (start >= 0) launch.commands = [[...words.slice(start + 1), written(`./${HOLE}`, '(found paths)')]];
  }
  return scripts.length > 0 || covered.length > 0 || launch.commands || launch.unknown ? launch : NO_LAUNCH;
}

/** Every place where the command could start, since it is not known which of the tool's options take values. */
function startsAfter(path: string, { operands }: Reading, words: readonly Argument[]): number[] {
  if (path !== '' && !operands.some(({ argument }) => path.startsWith(argument.text))) return [];
  const steps = path.split(' ').filter(Boolean);
  const starts: number[] = [];
  let counts = [0];
  for (const { argument, maybeValue } of operands) {
    if (counts.length === 0) break;
    if (counts.includes(steps.length)) starts.push(words.indexOf(argument, starts.at(-1)));
    const advanced = counts.filter((count) => steps[count] === '_' || steps[count] === argument.text);
    const skipped = maybeValue || argument.text.includes('=');
    counts = [...new Set([...(skipped ? counts : []), ...advanced.map((count) => count + 1)])];
  }
  return starts;
}
