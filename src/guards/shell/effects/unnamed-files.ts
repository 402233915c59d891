// Judges the files that a command writes although none of its words names them.

import { posix } from 'node:path';
import { judgeFile } from '../file-arguments.js';
import {
  type Argument,
  hasHole,
  literal,
  rest,
  setOf,
  settled,
  spellings,
  withText,
  written,
} from '../syntax/argument.js';
import { inFolder } from '../syntax/folders.js';
import type { Command } from './command.js';
import type { Description, Value } from './describe-command.js';
import { isInScratch } from './judge-files.js';

const COPIERS = setOf('cp mv ln install rsync git');
const COMPRESSED = /[._-](?:gz|z|bz2?|xz|lzma|lz4?|zst|br)$/i;
const WILD_ENDING = /\.[^./*?[]{0,8}[*?[][^./]{0,32}$/;
/** The guard cannot look, so it takes any other name for a folder's. */
const FILE_NAME = /[^/.]\.[a-z][a-z\d]{0,5}$/;
/** Folders have these endings too: `app.old`, `conf.d`, `example.com`. What comes before one decides. */
const FOLDER_ENDING =
  /\.(?:old|new|bak|backup|orig|save|saved|copy|prev|tmp|temp|v\d+|d|git|app|bundle|lproj)$|(?:\.[\w-]+){0,3}\.(?:com|org|net|io|dev)$/;

export function judgeUnnamedFiles(command: Command, { values, effects }: Description): void {
  const decompresses = effects.some(({ effect }) => effect === 'decompresses');
  for (const { kind, argument } of values) {
    if (kind === 'suffix') judgeBackups(command, argument, values);
    if (kind !== 'write' || !decompresses) continue;
    const ending = argument.glob !== undefined && WILD_ENDING.test(argument.text) ? WILD_ENDING : COMPRESSED;
    if (ending.test(argument.text)) judgeDerived(command, argument, (name) => name.replace(ending, ''));
  }
  const [program = '', subcommand, action] = command.prefix;
  if (values.length === 0 || !COPIERS.has(program)) return;
  if (subcommand === 'clone' || (subcommand === 'submodule' && action === 'add')) judgeClone(command, values);
  else judgeTransfer(command, values);
}

function judgeDerived(command: Command, file: Argument, derive: (name: string) => string): void {
  for (const each of spellings(file)) {
    if (!hasHole(each)) judgeWritten(command, derive(each.glob ?? each.text), each.glob !== undefined);
  }
}

/** `sed -i.bak` keeps the old file under a longer name. A star in the suffix stands for the file's name. */
function judgeBackups(command: Command, suffix: Argument, values: readonly Value[]): void {
  const { text } = settled(suffix);
  if (/[*/\0]/.test(text)) command.unknown('names its backups in a way that could replace any file');
  for (const { kind, argument } of values) {
    if (kind === 'read' || kind === 'write') judgeDerived(command, argument, (name) => name + text);
  }
}

/** A clone fills the folder that it is given, or else one with the name of the repository. */
function judgeClone(command: Command, values: readonly Value[]): void {
  const folders = values.filter(({ kind }) => kind === 'write');
  for (const { argument } of folders) judgeContents(command, argument);
  for (const { kind, argument } of values) {
    if (kind !== 'remote') continue;
    const name = argument.text.split(/[/:\\]/).findLast((part) => part !== '' && part !== '.git') ?? '';
    if (folders.length === 0)
      judgeDerived(command, withText(argument, name), (text) => text.replace(/\.git$/, '') || '.');
  }
}

function judgeTransfer(command: Command, values: readonly Value[]): void {
  const [program = '', subcommand, action] = command.prefix;
  const verb = subcommand === 'worktree' && action === 'move' ? 'mv' : (subcommand ?? program);
  const takesAway = /^(?:ln|mv|rm)$/.test(verb);
  const changed = values.filter(({ kind }) => kind === 'write');
  const named = (changed.find(({ ofOption }) => ofOption) ?? changed.at(-1))?.argument;
  const target = program === 'ln' && changed.length === 1 ? literal('.') : named;
  // With `-T`, what is in a folder lands in the target itself.
  if (target && command.words.some(({ text }) => /^-[a-zA-Z]*T|^--no-t/.test(text))) judgeContents(command, target);
  for (const { kind, argument } of values) {
    if (argument === target || !(takesAway ? /^(?:write|arg)$/ : /^(?:read|delete|write)$/).test(kind)) continue;
    if (takesAway) judgeContents(command, argument);
    if (target === undefined) continue;
    for (const each of spellings(target)) judgeCopy(command, argument, each);
    if (program === 'ln') judgeLink(command, argument, target);
    if (takesAway && entersScratch(command, argument, target))
      command.has('discard', ', since a folder that is moved or linked into a scratch folder can be removed there');
  }
}

function entersScratch(command: Command, source: Argument, target: Argument): boolean {
  if (FILE_NAME.test(source.text.replace(FOLDER_ENDING, '')) || isInScratch(command, source)) return false;
  // The target may be the scratch folder itself.
  const inside = withText(target, `${target.text}/_`);
  return (command.folders ?? ['']).some((folder) => isInScratch(command, inside, [folder]));
}

/** `cp a/b dir` writes `dir/b`. */
function judgeCopy(command: Command, source: Argument, target: Argument): void {
  const name = rest(source, source.text.replace(/(?<!\/)\/+$/, '').lastIndexOf('/') + 1);
  if (hasHole(name) || hasHole(target)) return;
  // `a/.`, and for rsync and BSD's cp `a/`, stand for all that is in the folder.
  if (/(?:^|\/)\.{0,2}$/.test(source.text)) judgeContents(command, target);
  if (/^\.{0,2}\/*$/.test(name.text)) return;
  judgeWritten(command, `${target.text}/${name.text}`, source.glob !== undefined || target.glob !== undefined);
}

/** Whatever is directly in the folder may be written. */
function judgeContents(command: Command, folder: Argument): void {
  if (!hasHole(folder)) judgeWritten(command, `${folder.text}/*`, true);
}

/** A relative link leads on from the folder that holds it, not from where `ln` runs. */
function judgeLink(command: Command, source: Argument, link: Argument): void {
  if (hasHole(source) || hasHole(link)) return;
  for (const folder of [link.text, posix.dirname(link.text)]) {
    judgeContents(command, literal(inFolder(folder, source.text)));
  }
}

function judgeWritten({ inspection, rules, folders }: Command, text: string, isGlob: boolean): void {
  if (rules.write)
    judgeFile(inspection, rules.write.guessed, written(text, text, { glob: isGlob ? text : undefined }), folders);
}
