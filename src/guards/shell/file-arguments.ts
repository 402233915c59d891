// Applies path rules to every argument that could name a file.

import { workspaceOf } from '../path/locate.js';
import type { PathJudge } from '../path/path-guard.js';
import type { Inspection } from './inspection.js';
import { WITH_SUBCOMMANDS, WITHOUT_FILES } from './programs/program-syntax.js';
import { type Reading, scriptOperand } from './programs/read-arguments.js';
import {
  type Argument,
  couldBecomeOption,
  hasHole,
  isKnown,
  isOneWord,
  rest,
  spellings,
  withText,
  written,
} from './syntax/argument.js';
import { either, enterFor, type Folders, fromGitBash, inFolder, isAbsolute } from './syntax/folders.js';

export const STREAM = /^(?:-|\s*|\/dev\/(?:null|zero|u?random|std(?:in|out|err)|fd\/\d+))$/;
/** Any other descriptor may be a file that was opened for reading, which its name opens again for writing. */
export function isOutputStream({ text, source }: Argument): boolean {
  return (
    /^(?:-?|\/dev\/(?:null|zero|std(?:out|err)|fd\/[12]))$/.test(text) || (STREAM.test(text) && source.startsWith('>('))
  );
}

export const WEB_ADDRESS = /^(?!file:)[a-z][a-z\d+.-]+:\/\//i;
/** What sets a file apart in `if=a`, `HEAD:a`, `a,b`, `@a` and curl's `x=<a;type=b`. */
const SEPARATOR = /[=:,@<;]/;

/** Git's `HEAD~1` has the form of an 8.3 short name, but that of no file worth guarding. */
const REVISION = /(?<=^|\/)(HEAD|main|master|[\da-f]{4,6})~\d+$/;

export function judgeFile(inspection: Inspection, judge: PathJudge, word: Argument, folders: Folders): void {
  if (!word.plain && !word.mayBeEmpty) judgeSpelling(inspection, judge, word, folders);
  else for (const file of spellings(word)) judgeSpelling(inspection, judge, file, folders);
}

function judgeSpelling(inspection: Inspection, judge: PathJudge, file: Argument, folders: Folders): void {
  const { context } = inspection;
  const workspace = inspection.rules.effects && workspaceOf(context);
  if (hasHole(file)) {
    inspection.notUnderstood(file.source, 'could name a file that is known only at run time');
    return;
  }
  if (folders === undefined && !isAbsolute(file.text)) {
    inspection.notUnderstood(file.source, 'is relative to a folder that is known only at run time');
  }
  // The shell passes a line break on as it is, and most often in prose: it is no trick to disguise a name.
  const oneLine = /[\n\t]/.test(file.text) ? file.text.replace(/[\n\t]/g, '_') : file.text;
  const text = workspace?.windows ? oneLine.replace(REVISION, '$1') : oneLine;
  for (const folder of folders ?? ['']) {
    inspection.spend(folder.length + file.text.length + 1);
    inspection.report(
      file.glob === undefined
        ? judge.judge(fromGitBash(inFolder(folder, text), workspace), context)
        : judge.judgeGlob(fromGitBash(inFolder(folder.replace(/[\\*?[\]{}]/g, '\\$&'), file.glob), workspace), context),
    );
  }
}

export function judgeFileArguments(inspection: Inspection, reading: Reading, words: readonly Argument[]): void {
  const { paths, guessedPaths } = inspection.rules;
  if (!paths || !guessedPaths || WITHOUT_FILES.has(reading.program)) return;
  let { folders } = inspection;
  for (const { kind, argument, global } of reading.values) {
    if (kind !== 'folder') continue;
    judgeFile(inspection, paths, argument, folders);
    const entered = enterFor(words, folders, argument);
    // Other programs than git read some of their arguments before they move.
    folders = global ? entered : either(folders, entered);
  }
  const check = (judge: PathJudge, argument: Argument): void => {
    if (STREAM.test(argument.text)) return;
    // To a program that takes no addresses, `x://../../a` is a relative path.
    if (WEB_ADDRESS.test(argument.text)) judgeFile(inspection, guessedPaths, asPath(argument), folders);
    else judgeFile(inspection, judge, argument, folders);
    for (const piece of piecesOf(argument))
      if (!STREAM.test(piece.text)) judgeFile(inspection, guessedPaths, piece, folders);
  };
  const texts = textOperands(reading);
  for (const { argument, maybeValue } of reading.operands) {
    if (texts.has(argument) && isOneWord(argument) && !couldBecomeOption(argument)) continue;
    check(maybeValue && /^\d+$/.test(argument.text) ? guessedPaths : paths, argument);
  }
  for (const { kind, argument } of reading.values) {
    if (kind === 'file' || kind === 'unknown') check(kind === 'file' ? paths : guessedPaths, argument);
    // A glob may match several files, of which the option takes only the first.
    else if (kind === 'text' && !isOneWord(argument)) check(guessedPaths, argument);
  }
  for (const argument of reading.unsettled) if (argument.text.startsWith('-')) check(guessedPaths, argument);
  for (const cluster of reading.clusters) {
    // In a compiler's `-Isrc/lib` the value starts at once.
    const last = /^-[IL]/.test(cluster.text) ? 2 : cluster.text.length - 1;
    for (let at = 2; at <= last && /\w/.test(cluster.text[at - 1] ?? ''); at++) check(guessedPaths, rest(cluster, at));
  }
}

export function asPath(address: Argument): Argument {
  return withText(address, address.text.replace('://', '/'), address.glob?.replace('://', '/'));
}

/** The operands that are known not to be files. */
function textOperands(reading: Reading): Set<Argument | undefined> {
  const { program, operands } = reading;
  const [first, second] = operands;
  const script = scriptOperand(reading);
  const texts = new Set([script]);
  if (WITH_SUBCOMMANDS.has(program) && first && !first.maybeValue && /^[a-z-]+$/.test(first.argument.text)) {
    texts.add(first.argument);
  }
  if (program === 'gh' && first?.argument.text === 'api' && !second?.maybeValue) texts.add(second?.argument);
  return texts;
}

export function piecesOf(argument: Argument): Argument[] {
  const { text, source } = argument;
  if (hasHole(argument) || !SEPARATOR.test(text) || WEB_ADDRESS.test(text)) return [];
  const address = /(?:^|=)file:(?:\/\/[^/]*)?(\/[^?#]*)/i.exec(text)?.[1];
  if (address !== undefined) {
    return [
      written(
        address.replace(/%([\da-f]{2})/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16))),
        source,
      ),
    ];
  }
  const value = text.slice(text.search(SEPARATOR) + 1);
  if (WEB_ADDRESS.test(value)) return [];
  // Git's `:(glob)path` is a path too.
  const pieces = new Set([value, ...text.replace(/^:\([\w,]*\)/, '').split(SEPARATOR)]);
  return [...pieces].map((piece) => written(piece, source, { glob: isKnown(argument) ? undefined : piece }));
}
