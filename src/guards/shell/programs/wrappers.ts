// Programs that run the command which follows their own options.

import {
  type Argument,
  HOLE,
  hasHole,
  isKnown,
  isOneWord,
  joined,
  literal,
  rest,
  tableOf,
  written,
} from '../syntax/argument.js';
import type { Launch, Launcher } from './launch.js';
import { fromInput, logIn } from './shells.js';
import { type GivenOptions, readOptions } from './wrapper-options.js';

const APPENDED: Argument = written(HOLE, '(words from input)', { splits: true });
const UNKNOWN_OPTION = 'has an option that is not understood';

type Refine = (launch: Launch, options: GivenOptions, input: Argument | undefined) => Launch;

/** `skip` operands of its own stand before the command. */
function wrapper(known: string, { transparent = false, skip = 0 } = {}, refine?: Refine): Launcher {
  const all = `${known} --help --version`;
  return (words, input) => {
    const options = readOptions(all, words);
    const command = options.operands.slice(skip);
    const doubted = options.unknown !== undefined || !options.operands.slice(0, skip).every(isOneWord);
    const launch: Launch = {
      transparent: transparent && command.length > 0,
      own: words.slice(0, words.length - command.length),
      commands: [command],
      unknown: doubted ? UNKNOWN_OPTION : undefined,
    };
    return refine ? refine(launch, options, input) : launch;
  };
}

function find({ given }: GivenOptions, ...names: string[]): GivenOptions['given'][number] | undefined {
  return given.findLast(({ option }) => names.includes(option));
}

function valuesOf({ given }: GivenOptions, ...names: string[]): Argument[] {
  return given.flatMap(({ option, value }) => (value && names.includes(option) ? [value] : []));
}

/** Takes the `NAME=value` words off the front of the command. */
function withSettings(launch: Launch, { operands }: GivenOptions): Launch {
  const end = operands.findIndex((word) => !word.text.includes('=') || !isOneWord(word));
  const command = end < 0 ? [] : operands.slice(end);
  const settings = operands.slice(0, operands.length - command.length).map((word) => {
    const equals = word.text.indexOf('=');
    return { name: word.text.slice(0, equals), value: rest(word, equals + 1), exported: true };
  });
  return { ...launch, transparent: launch.transparent && command.length > 0, commands: [command], settings };
}

const env: Refine = (launch, options) => {
  const result = { ...withSettings(launch, options), folder: find(options, '-C', '--chdir')?.value };
  for (const { text } of valuesOf(options, '-u', '--unset')) result.settings?.push({ name: text, exported: true });
  const split = valuesOf(options, '-S', '--split-string');
  if (split.length === 0) return result;
  return {
    scripts: [joined([literal('env'), ...split, ...options.operands])],
    unknown: 'splits a string by rules of its own',
  };
};

const sudo: Refine = (launch, options, input) => {
  if (find(options, '-e', '--edit', '-l', '--list')) return {};
  const result = withSettings(launch, options);
  const elsewhere = find(options, '-i', '--login', '-R', '--chroot');
  result.folder = elsewhere ? 'unknown' : find(options, '-D', '--chdir')?.value;
  if (!find(options, '-s', '--shell', '-i', '--login')) return result;
  const command = result.commands?.[0] ?? [];
  if (command.length === 0) return { ...result, ...logIn(input) };
  // Sudo quotes all but the dollar sign for the shell that it starts.
  return command.some(({ text }) => text.includes('$'))
    ? { ...result, unknown: 'has its words expanded again' }
    : result;
};

const xargs: Refine = (launch, options, input) => {
  const { operands } = options;
  const found = input?.found && !find(options, '-a', '--arg-file', '-d', '--delimiter') ? input : undefined;
  if (operands.length === 0) return launch;
  const replace = find(options, '-I', '-i', '--replace', '-J');
  if (!replace) return { ...launch, commands: [[...operands, found ?? APPENDED]] };
  const mark = replace.value ?? literal('{}');
  if (!isKnown(mark) || mark.text === '') return { ...launch, unknown: 'replaces text that is known only at run time' };
  const command = operands.map((word) => {
    if (!word.text.includes(mark.text)) return word;
    if (found && word.text === mark.text) return found;
    const splits = word.splits || replace.option === '-J';
    return written(word.text.replaceAll(mark.text, HOLE), word.source, { ...word, splits, plain: false });
  });
  // A later -L or -n turns the replacing off.
  const appends = replace.option === '-J' || find(options, '-L', '-l', '-n', '--max-lines', '--max-args');
  return { ...launch, commands: [appends ? [...command, APPENDED] : command] };
};

const ssh: Refine = (launch, options, input) => {
  // Options may follow the host too.
  const after = readOptions(SSH_OPTIONS, options.operands.slice(1));
  const local = [options, after]
    .flatMap((each) => valuesOf(each, '-o'))
    .flatMap((value) => {
      const key = /^\W*\w*command\W*?[\s=]+/i.exec(value.text);
      return key ? [rest(value, key[0].length)] : hasHole(value) ? [value] : [];
    });
  const idle = options.operands.length === 0 || [options, after].some((each) => find(each, '-N', '-O', '-G', '-W'));
  const remote = after.operands.length > 0 ? { scripts: [joined(after.operands)] } : idle ? {} : logIn(input);
  return {
    own: launch.own,
    folder: 'unknown',
    unknown: after.unknown ? UNKNOWN_OPTION : launch.unknown,
    ...remote,
    scripts: [...local, ...(remote.scripts ?? [])],
  };
};

const su: Launcher = (words, input) => {
  const scripts = words.flatMap((word, at) => {
    const attached = /^(?:-[a-z]*?c|--(?:session-)?com[a-z]*=?)/.exec(word.text)?.[0];
    if (attached === undefined) return [];
    return attached === word.text ? words.slice(at + 1, at + 2) : [rest(word, attached.length)];
  });
  const own = words.filter((word) => !scripts.includes(word));
  const unknown = own.every(isKnown) ? undefined : UNKNOWN_OPTION;
  return { own, unknown, folder: 'unknown', ...(scripts.length > 0 ? { scripts } : logIn(input)) };
};

const elsewhere: Refine = (launch, _, input) => ({
  ...launch,
  folder: 'unknown',
  ...(launch.commands?.[0]?.length === 0 && logIn(input)),
});

const SSH_OPTIONS = `-4 -6 -A -a -C -f -G -g -K -k -M -N -n -q -s -T -t -V -v -X -x -Y -y -B: -b: -c: -D: -E: -e: -F: -I:
  -i: -J: -L: -l: -m: -O: -o: -p: -Q: -R: -S: -W: -w:`;
const transparent = true;

export const WRAPPERS = tableOf<Launcher>({
  'env, genv': wrapper(
    '- -i -0 -v -u: -C: -S: --ignore-environment --null --unset: --chdir: --split-string:',
    { transparent },
    env,
  ),
  'timeout, gtimeout': wrapper('-v -s: -k: --signal: --kill-after: --foreground --preserve-status --verbose', {
    transparent,
    skip: 1,
  }),
  nice: wrapper('-n: --adjustment: -0 -1 -2 -3 -4 -5 -6 -7 -8 -9', { transparent }),
  ionice: wrapper('-t -c: -n: --class: --classdata: --ignore', { transparent }),
  stdbuf: wrapper('-i: -o: -e: --input: --output: --error:', { transparent }),
  nohup: wrapper('', { transparent }),
  time: wrapper(
    '-p -v -l -q -a -f: -o: --portability --verbose --quiet --append --format: --output:',
    { transparent },
    (launch, options) => (find(options, '-o', '--output') ? { ...launch, transparent: false } : launch),
  ),
  'command, builtin, noglob, nocorrect': wrapper('-p -v -V', { transparent }, (launch, options) =>
    find(options, '-v', '-V') ? {} : { ...launch, sameShell: true },
  ),
  exec: wrapper('-c -l -a:', { transparent }, (launch, options) => ({
    ...launch,
    transparent: options.given.length === 0,
    // One binary may be many programs, picked by the name it is given.
    ...(find(options, '-a') && { unknown: 'runs a program under another name' }),
  })),
  'sudo, doas': wrapper(
    `-A -b -E -e -H -i -K -k -l -n -P -S -s -V -v -C: -D: -g: -h: -p: -R: -r: -t: -T: -U: -u: --askpass --background
      --preserve-env? --edit --set-home --login --list --non-interactive --stdin --shell --validate --chdir: --group:
      --host: --prompt: --chroot: --user:`,
    {},
    sudo,
  ),
  'xargs, gxargs': wrapper(
    `-0 -o -p -r -t -x -a: -d: -E: -I: -J: -L: -n: -P: -R: -s: -e? -i? -l? --null --interactive --no-run-if-empty
      --verbose --exit --open-tty --arg-file: --delimiter: --max-args: --max-procs: --max-chars: --eof? --replace?
      --max-lines?`,
    {},
    xargs,
  ),
  ssh: wrapper(SSH_OPTIONS, { skip: 1 }, ssh),
  'su, runuser, script': su,
  watch: wrapper(
    '-b -c -e -g -p -t -w -x -d? -n: --beep --color --errexit --chgexit --precise --no-title --exec --differences? --interval:',
    {},
    (launch, options) =>
      find(options, '-x', '--exec') ? launch : { ...launch, commands: [], scripts: [joined(options.operands)] },
  ),
  flock: wrapper(
    '-s -x -e -n -o -u -F -w: -E: --shared --exclusive --nonblock --close --timeout: --wait:',
    { skip: 1 },
    (launch, { operands }) =>
      /^(?:-c|--command)$/.test(operands[1]?.text ?? '')
        ? { ...launch, commands: [], scripts: operands.slice(2, 3) }
        : launch,
  ),
  parallel: wrapper(
    '-0 -k -X -m -q -u -v -r -j: -P: -n: -N: -I: --jobs: --keep-order --null',
    {},
    (launch, { operands }) => ({
      own: launch.own,
      scripts: [joined(operands)],
      unknown: 'builds command lines at run time',
    }),
  ),
  'at, batch': (_, input) => fromInput(input),
  chroot: wrapper('--userspec: --groups: --skip-chdir', { skip: 1 }, elsewhere),
  'nsenter, unshare': wrapper(
    '-a -m -u -i -n -p -U -C -r -f -t: --target: --mount? --net? --pid? --user? --fork',
    {},
    elsewhere,
  ),
  pkexec: wrapper('--user:', {}, elsewhere),
  'taskset, chrt': wrapper('-a -c -f -r -b -i -o --cpu-list', { skip: 1 }),
  'gosu, su-exec': wrapper('', { skip: 1 }),
  'strace, ltrace': wrapper('-f -c -C -t -T -r -q -v -x -y -e: -o: -p: -s: -u: -P:'),
  setsid: wrapper('-c -f -w --ctty --fork --wait'),
  sshpass: wrapper('-e -v -p: -f: -d: -P:'),
  caffeinate: wrapper('-d -i -m -s -u -t: -w:'),
  'busybox, toybox, unbuffer, chronic, fakeroot, torsocks, proxychains, proxychains4': wrapper(''),
});
