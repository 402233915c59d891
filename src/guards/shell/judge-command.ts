// Judges one simple command, and then whatever it would run in its turn.

import { quote } from '../../base/text/shorten.js';
import { charge } from '../../base/work-budget.js';
import { Command } from './effects/command.js';
import type { EffectRules } from './effects/effect-rules.js';
import { judgeEffects, removesOnlyScratch, SYSTEM_FOLDER } from './effects/judge-effects.js';
import { judgeListed } from './effects/judge-files.js';
import { judgeFileArguments } from './file-arguments.js';
import type { Inspection } from './inspection.js';
import { commandLine, plainGitLine } from './patterns/strict-match.js';
import { BUILTINS } from './programs/builtins.js';
import { findActions } from './programs/find-actions.js';
import { powerfulProgram, takesInlineProgram } from './programs/inline-programs.js';
import { type Launch, type Launcher, NO_LAUNCH } from './programs/launch.js';
import { type Reading, readArguments } from './programs/read-arguments.js';
import { SHELLS } from './programs/shells.js';
import { mayLaunchTool, toolLaunch } from './programs/tool-runners.js';
import { WRAPPERS } from './programs/wrappers.js';
import { type Argument, asWritten, isKnown, literal, programName } from './syntax/argument.js';
import { enterFor } from './syntax/folders.js';
import { judgeSetting } from './syntax/variables.js';

const LAUNCHERS = new Map<string, Launcher>([...SHELLS, ...WRAPPERS, ['find', findActions], ['gfind', findActions]]);
/** A long text in a word is scanned, but not parsed again. */
const LONGEST_WORD = 32_768;
const STEPS_PER_COMMAND = 800;
const STEPS_PER_PATTERN = 10;

/** `covered` when the grant of the program that runs it is enough. */
export function judgeCommand(
  inspection: Inspection,
  words: readonly Argument[],
  input?: Argument,
  covered = false,
): void {
  const program = words[0];
  const given = words.slice(1);
  inspection.arrival = undefined;
  if (program === undefined || inspection.verdict.outcome === 'deny') return;
  const { rules } = inspection;
  charge(STEPS_PER_COMMAND + STEPS_PER_PATTERN * words.length * (rules.stops.length + rules.grants.length));
  for (const { text } of words) {
    charge(text.length);
    inspection.spend(Math.min(text.length, LONGEST_WORD) + 1);
  }
  if (!isKnown(program)) {
    inspection.notUnderstood(program.source, 'is a program that is known only at run time');
    // `"$dir"/rm` is surely an rm, and `$nothing rm` may be one.
    if (program.splits) inspection.descend(() => judgeCommand(inspection, given, input, true));
    if (!program.text.includes('/')) return;
  }
  const name = programName(program.text);
  // Git's subcommands are also programs.
  if (name.startsWith('git-') && /^git-[a-z]/.test(name))
    judgeStops(inspection, words, readArguments('git', [literal(name.slice(4)), ...given]), given);
  const isWatched = rules.stopsFor(name).length > 0;
  // The catalogue reads the arguments in its own way, so that most commands need no second reading.
  const needsReading = !rules.effects || isWatched || mayLaunchTool(name) || takesInlineProgram(name);
  const reading = needsReading ? readArguments(name, given) : undefined;
  const launch = LAUNCHERS.get(name)?.(given, input, name) ?? (reading ? toolLaunch(reading, given) : NO_LAUNCH);
  const own = reading && launch.own && launch.own.length < given.length ? readArguments(name, launch.own) : reading;
  const matched = name === 'find' ? own : reading;
  const call: Call = { words, given, input, covered, launch, name };
  if (rules.effects) judgeByEffects(inspection, rules.effects, call, isWatched ? matched : undefined);
  else if (own && matched) judgeByPatterns(inspection, call, own, matched);
  const powerful = reading && rules.otherwise !== 'allow' ? powerfulProgram(reading) : undefined;
  if (powerful) inspection.notGranted(powerful.source, `may make ${name} run a command or open a file`);
  // Only a plain `cd` surely moves this shell.
  if (inspection.arrival && !/^(?:cd|pushd|popd)$/.test(program.text)) inspection.arrival = undefined;
}

interface Call {
  words: readonly Argument[];
  /** The words after the program. */
  given: readonly Argument[];
  input: Argument | undefined;
  covered: boolean;
  name: string;
  launch: Launch;
}

/** `own` are its own arguments, and `matched` those that deny and escalate patterns are matched with. */
function judgeByPatterns(inspection: Inspection, call: Call, own: Reading, matched: Reading): void {
  const { words, given, input, covered, launch } = call;
  // An escalate pattern beats `otherwise: deny`, as an allow pattern does.
  const needsGrant = !judgeStops(inspection, words, matched, given) && !covered;
  judgeFileArguments(inspection, own, given);
  const isTransparent = judgeBuiltin(inspection, call);
  if (launch.runsFile) {
    if ((needsGrant || covered) && !isGranted(inspection, words))
      inspection.notUnderstood(asWritten(words), 'runs a script that cannot be seen, and matches no allow pattern');
  } else if (needsGrant && !isTransparent && inspection.rules.otherwise !== 'allow' && !isGranted(inspection, words)) {
    inspection.notGranted(asWritten(words), 'matches no allow pattern');
  }
  inspection.descend(() => judgeLaunch(inspection, launch, words, input, covered));
}

function judgeByEffects(inspection: Inspection, rules: EffectRules, call: Call, matched: Reading | undefined): void {
  const { words, given, input, covered, launch, name } = call;
  let isMatched = false;
  const stopped =
    matched &&
    inspection.aside(() => {
      isMatched = judgeStops(inspection, words, matched, given);
    });
  const command = new Command(inspection, rules, words, input, () => isMatched || isGranted(inspection, words));
  // In `env $words` there may be no command at all.
  const isTransparent = judgeBuiltin(inspection, call) && !launch.commands?.[0]?.[0]?.splits;
  // What a runner may take for the name of a script is not an unknown program.
  const isDescribed = !isTransparent && (!covered || rules.catalogue(name) !== undefined);
  const description = isDescribed ? judgeEffects(command, launch.own ?? given, launch) : undefined;
  if (stopped && (!description || !removesOnlyScratch(command, description))) inspection.report(stopped);
  if (typeof launch.folder === 'object') judgeListed(command, launch.folder);
  // The file may set any variable.
  if (launch.runsFile && launch.sameShell) inspection.values = undefined;
  if (command.commands.length === 0 && command.scripts.length === 0) {
    if (launch !== NO_LAUNCH) inspection.descend(() => judgeLaunch(inspection, launch, words, input, false));
    return;
  }
  // The catalogue knows where a tool's command starts, so that it need not be guessed.
  const guesses = command.commands.length > 0 ? undefined : launch.covered;
  const scripts = command.scripts.filter(({ text }) => !launch.scripts?.some((script) => script.text === text));
  inspection.descend(() => {
    judgeLaunch(inspection, guesses === launch.covered ? launch : { ...launch, covered: guesses }, words, input, false);
    for (const { words, folders, maybe } of command.commands) {
      inspection.apart(folders, () => judgeCommand(inspection, words, input, maybe));
    }
    for (const script of scripts)
      inspection.apart(command.worksIn, () => inspection.judgeScript(inspection, script, true));
  });
}

/** Applies what a builtin does to the shell. Returns whether the command adds no power of its own. */
function judgeBuiltin(inspection: Inspection, { words, given, name, launch }: Call): boolean {
  const isSettled = BUILTINS.get(name)?.(inspection, given, name) === true;
  return (isSettled || launch.transparent === true) && words[0]?.text.replace(SYSTEM_FOLDER, '') === name;
}

/** Whether a deny or escalate pattern surely matches. */
function judgeStops(
  inspection: Inspection,
  words: readonly Argument[],
  reading: Reading,
  given: readonly Argument[],
): boolean {
  const stops = inspection.rules.stopsFor(reading.program);
  if (stops.length === 0) return false;
  let written: string | undefined;
  const line = (): string => (written ??= commandLine([literal(reading.program), ...given]));
  for (const { outcome, pattern, matches } of stops) {
    const match = matches(reading, line);
    if (match === 'no') continue;
    const [part, found] = [asWritten(words), `the ${outcome} pattern ${JSON.stringify(pattern)}`];
    if (match === 'yes') {
      inspection.report({ outcome, why: `${quote(part)} matches ${found}` });
      return true;
    }
    inspection.notUnderstood(part, `could match ${found} at run time`);
  }
  return false;
}

function isGranted({ rules }: Inspection, words: readonly Argument[]): boolean {
  const program = words[0]?.text ?? '';
  const lines = program === 'git' ? [commandLine(words), plainGitLine(words)] : [commandLine(words)];
  return lines.some((line) => rules.grants.some((matches) => matches(program, line)));
}

function judgeLaunch(
  inspection: Inspection,
  launch: Launch,
  words: readonly Argument[],
  input: Argument | undefined,
  covered: boolean,
): void {
  const { folder, injectable, unknown, sameShell } = launch;
  const { rules } = inspection;
  if (unknown) inspection.notUnderstood(asWritten(words), unknown);
  if (launch.readsCommands || (launch.logsIn && (inspection.hasInput || rules.effects)))
    inspection.takesCommands(asWritten(words));
  if (injectable) {
    // Under a policy that bars no command, there is none that it could slip past.
    const report = rules.stops.length > 0 || rules.effects ? 'notUnderstood' : 'notGranted';
    inspection[report](injectable.source, 'is known only at run time and could make find run a command');
  }
  for (const setting of launch.settings ?? []) judgeSetting(inspection, setting);
  const visit = (): void => {
    for (const command of launch.commands ?? []) judgeCommand(inspection, command, input, covered);
    for (const start of launch.covered ?? []) judgeCommand(inspection, words.slice(start + 1), input, true);
    for (const script of launch.scripts ?? []) {
      inspection.judgeScript(inspection, script, sameShell ? inspection.script.posix : !launch.bash);
    }
  };
  if (sameShell) visit();
  else if (folder === 'unknown') inspection.apart(undefined, visit);
  else inspection.apart(folder ? enterFor(words, inspection.folders, folder) : inspection.folders, visit);
}
