// Judges one command by what the catalogue says that it does.

import { quote } from '../../../base/text/shorten.js';
import { WEB_ADDRESS } from '../file-arguments.js';
import type { Launch } from '../programs/launch.js';
import { type Argument, joined, literal, programName, settled, written } from '../syntax/argument.js';
import { isJobCount } from '../syntax/printed-values.js';
import { holdsSecret } from '../syntax/variable-names.js';
import { judgeBroadGlobs } from './broad-globs.js';
import type { Command } from './command.js';
import { type Description, describeCommand, takesPython } from './describe-command.js';
import { judgeInput, judgeModule, judgeProgram, SCRIPT_FILE } from './judge-code.js';
import { isInScratch, judgeFilter, judgeGuessed, judgeUnseenUse, judgeWorkingFolder } from './judge-files.js';
import { judgePatch, judgeValue } from './judge-values.js';
import { judgeUnknown } from './unknown-program.js';
import { judgeUnnamedFiles } from './unnamed-files.js';
import { INSTALLED } from './wrapped-commands.js';

/** Anywhere else, a program called `bash` may be anything. */
export const SYSTEM_FOLDER = /^(?:\/usr(?:\/local)?|\/opt\/homebrew)?\/bin\//;
const BATCH_FILE = /\.(?:cmd|bat)$/;
/** Any other scope may publish a package under a known tool's name. */
const OFFICIAL_PACKAGE = /^@biomejs\/biome$/;
const OWN_INPUT = /^(?:-|\/dev\/(?:stdin|fd\/\d+))$/;
/** Where a target or a text is expected, a word without these characters is only a name. */
const MAY_BE_PATH = /[./~\0]/;
/** A build label, such as `//app:test` or `//...`. */
const LABEL = /^[@\w.-]*\/\/(?:[\w/-]*:[\w.*-]+|(?:[\w-]+\/)*\.\.\.(?::[\w*-]+)?)$/;

/** `own` are the arguments that are not those of a command which it launches. */
export function judgeEffects(command: Command, own: readonly Argument[], launch: Launch): Description | undefined {
  const program = command.words[0] as Argument;
  const isBare = /^[a-z\d-]+$/.test(program.text);
  const name = isBare ? program.text : programName(program.text).replace(BATCH_FILE, '');
  const described = command.rules.catalogue(name);
  const path = isBare ? name : program.text.replace(SYSTEM_FOLDER, '');
  const isFile = !isBare && /[/\\]/.test(path) && !path.startsWith('@');
  if (isFile && (described || !INSTALLED.test(path))) {
    judgeProgram(command, program, described ? [] : own, described !== undefined);
  } else if (described === undefined || (path.startsWith('@') && !OFFICIAL_PACKAGE.test(path))) {
    judgeUnknown(command, own, 'runs a program that is not known');
  }
  let description: Description | undefined;
  if (launch.runsFile) {
    const [file, ...after] = launch.runsFile;
    if (file && launch.checksOnly) judgeValue(command, { kind: 'read', argument: file });
    else if (file) judgeProgram(command, file, after);
    command.has('read');
  } else if (described) {
    description = describeCommand(
      described,
      own.some(({ plain }) => plain) ? own.map((word) => standIn(command, name, word)) : own,
    );
    command.prefix = [isFile ? program.text : name, ...description.subcommands];
    command.hasProjectTargets = described.project_targets === true;
    judgeDescription(command, description);
    if (revealsSecret(command, name, own)) command.has('secret');
    if (name === 'echo' || name === 'printf')
      command.inspection.printed = joined(own.filter(({ text }) => !/^-\w+$|^%s(?:\\n)?$/.test(text)));
  }
  const { effects } = command;
  const writesNamedFiles = description?.values.some(({ kind }) => kind === 'write' || kind === 'delete');
  const installs = effects.includes('fetch') && !/^(?:git|gh|glab)$/.test(name);
  const changesFolder = effects.includes('run') || installs || (!writesNamedFiles && effects.includes('write'));
  if (description && (effects.includes('run') || installs)) judgeBuildOptions(command, description, installs);
  if (changesFolder || effects.includes('discard')) judgeWorkingFolder(command);
  if (description && effects.includes('run')) judgeScratchProject(command, description);
  return description;
}

/** A build in a scratch folder runs that folder's code. A program or command that it names is judged by itself. */
function judgeScratchProject(command: Command, { values }: Description): void {
  const folder = command.worksIn?.find((each) => each !== '' && isInScratch(command, literal('file'), [each]));
  if (folder === undefined || values.some(({ kind }) => /^(?:program|command|tool)$/.test(kind))) return;
  command.unknown(`runs the code in ${quote(folder)}, which is not the project's own`, [
    [...command.prefix, folder, '*'].join(' '),
  ]);
}

/** A known word in place of a run-time one that does the same. */
function standIn({ inspection }: Command, name: string, word: Argument): Argument {
  if (!word.plain) return word;
  if (isJobCount(word)) return written(settled(word).text, word.source);
  if (name !== 'kill') return word;
  // `$!` is a job that this shell started.
  const source = word.source.replaceAll('"', '');
  const isJob = (inspection.lookUp(source.slice(1))?.source ?? source) === '$!';
  return isJob && source.startsWith('$') ? written('%%', source) : word;
}

/** A build or a request may need a secret. Any other command would print it, store it or send it to a registry. */
function revealsSecret({ effects, input }: Command, name: string, own: readonly Argument[]): boolean {
  if (!own.some(holdsSecret) && !(input && holdsSecret(input))) return false;
  return (
    name !== 'test' &&
    name !== '[' &&
    !effects.includes('run') &&
    !effects.includes('network') &&
    !effects.includes('publish')
  );
}

/** Builds and installers have more options than any list holds, so their values are judged by what they look like. */
function judgeBuildOptions(command: Command, { values, loose }: Description, installs: boolean): void {
  for (const { kind, argument, ofOption } of values) {
    if (ofOption && (kind === 'arg' || kind === 'read' || kind === 'module') && OWN_INPUT.test(argument.text))
      command.unknown('takes its instructions from its input, where they cannot be seen');
    const isName = kind === 'text' || kind === 'target' || kind === 'script';
    if (kind !== 'arg' && !isName) continue;
    if (installs && WEB_ADDRESS.test(argument.text)) judgeValue(command, { kind: 'url', argument });
    else if (loose.includes(argument) && (!isName || mayBePath(argument))) judgeUnseenUse(command, argument);
  }
}

function mayBePath({ text }: Argument): boolean {
  return !/\s/.test(text) && MAY_BE_PATH.test(text) && !LABEL.test(text);
}

function judgeDescription(command: Command, description: Description): void {
  const { values, effects, doubt, unknownSubcommand } = description;
  const isMarked = (mark: string): boolean => effects.some(({ effect }) => effect === mark);
  if (doubt && !command.inspection.isProbing) command.inspection.notUnderstood(doubt.word.source, doubt.why);
  for (const value of values) if (value.kind === 'folder') judgeValue(command, value);
  // The most telling effect is reported first.
  for (const { effect, option } of effects.toReversed()) {
    if (effect === 'unknown') judgeRisky(command, option);
    else if (effect === 'interactive') judgeSession(command, description, option);
    else if (effect === 'patches') judgePatchOf(command, description);
    else if (effect === 'unpacks') judgeUnpacking(command);
    else if (effect === 'edits') command.has('write');
    else if (effect !== 'recursive' && effect !== 'decompresses' && effect !== 'loads') command.has(effect);
  }
  const edits = isMarked('edits');
  const loads = isMarked('loads');
  for (const value of values) {
    const { kind, argument } = value;
    if (kind === 'program' && argument.text === '-') judgeInput(command, takesPython(description));
    else if (kind !== 'folder') judgeValue(command, value);
    if (loads && kind === 'arg' && SCRIPT_FILE.test(argument.text.replace(/(?:::.*|:\d+)$/s, '')))
      judgeModule(command, argument);
    if (!edits) continue;
    if (kind === 'read' || kind === 'list') judgeValue(command, { kind: 'write', argument });
    else if (kind === 'arg') judgeGuessed(command, 'write', argument);
    else if (kind === 'glob') judgeFilter(command, argument, 'write');
  }
  if (isMarked('recursive') && !removesOnlyScratch(command, description)) command.has('discard');
  judgeUnnamedFiles(command, description);
  judgeBroadGlobs(command, values);
  if (unknownSubcommand) judgeUnknown(command, unknownSubcommand, 'has a subcommand that is not known');
  if (
    command.effects.includes('network') &&
    command.rules.urls &&
    !values.some(({ kind }) => /^(?:url|host|remote)$/.test(kind))
  ) {
    command.unknown('uses the network, and names no host that URL rules could judge', command.prefixes());
  }
  if (command.effects.length === 0 && !unknownSubcommand) command.has('read');
}

function judgeRisky(command: Command, option: string | undefined): void {
  if (option === undefined) command.unknown('does something that cannot be told from its words', command.prefixes());
  else command.unknown(`has the risky option ${quote(option)}`, [[...command.prefix, option, '*'].join(' ')]);
}

function judgeSession(command: Command, description: Description, option: string | undefined): void {
  // A program that an option keeps open goes on reading after its here-document.
  if (option === undefined) judgeInput(command, takesPython(description));
  else command.inspection.takesCommands(command.source);
}

function judgeUnpacking(command: Command): void {
  command.has('write');
  if (!isInScratch(command, literal('file'), command.worksIn))
    command.unknown('writes files whose names cannot be seen');
}

function judgePatchOf(command: Command, { values }: Description): void {
  if (values.some(({ kind, argument }) => kind === 'patch' && argument.text !== '-')) return;
  const inline = command.prefix.length === 1 && /^apply_?patch$/.test(command.prefix[0] ?? '') ? values[0] : undefined;
  judgePatch(command, inline?.argument ?? command.input);
}

/** Such a removal loses no work, so that patterns against `rm -rf` pass it by. */
export function removesOnlyScratch(command: Command, { values, effects, doubt }: Description): boolean {
  const removed = values.filter(({ kind }) => kind === 'delete');
  if (doubt || removed.length === 0 || !effects.some(({ effect }) => effect === 'recursive')) return false;
  return removed.every(({ argument }) => isInScratch(command, argument));
}
