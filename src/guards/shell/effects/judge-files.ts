// Judges the files that a command reads, writes or deletes.

import { ALLOWED, type GuardResult } from '../../guard.js';
import type { Access } from '../../path/folder-offers.js';
import { locate, withoutPrivate, workspaceOf } from '../../path/locate.js';
import { filterReadings } from '../../path/shell-glob.js';
import { asPath, isOutputStream, judgeFile, piecesOf, STREAM, WEB_ADDRESS } from '../file-arguments.js';
import { type Argument, hasHole, literal, rest, spellings, withText, written } from '../syntax/argument.js';
import { expandShellBraces } from '../syntax/braces.js';
import { type Folders, fromGitBash, inFolder } from '../syntax/folders.js';
import type { Command } from './command.js';

const LONGEST_NAME = 255;
/** It is no stream, address, filter or prose, and has no pieces. */
const ONLY_A_PATH = /^(?:[\w.]|-[\w-])[\w./-]*$/;
/** On Windows its colon does not set a file apart. */
const ON_A_DRIVE = /^[A-Za-z]:[\\/][^=:,@<;*?[]*$/;

export function judgeNamed(command: Command, access: Access, file: Argument): void {
  const rules = command.rules[access];
  if (!rules || (access === 'write' ? isOutputStream(file) : STREAM.test(file.text))) return;
  for (const each of access === 'read' ? whenRead(file) : [file]) {
    judgeFile(command.inspection, rules.named, each, command.folders);
  }
}

/** A path whose content is not read. */
export function judgeListed(command: Command, file: Argument): void {
  const { inspection, rules, folders } = command;
  const { list } = rules;
  if (!list || STREAM.test(file.text)) return;
  const asRead = inspection.aside(() => judgeNamed(command, 'read', file));
  const asListed = (): GuardResult =>
    inspection.aside(() => {
      for (const each of whenRead(file)) judgeFile(inspection, list, each, folders);
    });
  // The two kinds of rules differ only in what they deny.
  if (asRead.outcome !== 'deny' || asListed() !== ALLOWED) inspection.report(asRead);
}

/** A word that may be a file, or hold one as `HEAD:a` and `--out=a` do, or be a pattern for files. */
export function judgeGuessed(command: Command, access: Access, word: Argument): void {
  const rules = command.rules[access];
  const { text } = word;
  if (rules && word.found === undefined && ONLY_A_PATH.test(text)) {
    judgeFile(command.inspection, rules.guessed, word, command.folders);
    return;
  }
  if (!rules || STREAM.test(text) || /^:(?:[!^]|\([\w,]*exclude)/.test(text)) return;
  const judge = (file: Argument): void => judgeFile(command.inspection, rules.guessed, file, command.folders);
  const isProse = /\s/.test(text);
  const isFilter = word.glob === undefined && /^(?::\([\w,]*\))?[\w./:-]*[*?[][\w./*?[\]-]*$/.test(text);
  const isPath = hasHole(word) || /^[~./\\]|^\w:/.test(text);
  // Windows allows no such name, so that only its pieces can be files.
  const isNoName =
    workspaceOf(command.inspection.context)?.windows &&
    word.glob === undefined &&
    (/[:*?"<>|]/.test(text) || (text.endsWith('.') && /\s/.test(text)));
  if (WEB_ADDRESS.test(text)) judge(asPath(word));
  else if (isPath || !(isNoName || (isProse && (text.includes('\n') || text.length > LONGEST_NAME)))) {
    for (const each of access === 'read' ? whenRead(word) : [word]) judge(each);
  }
  if (isProse || (ON_A_DRIVE.test(text) && workspaceOf(command.inspection.context)?.windows)) return;
  for (const piece of piecesOf(word)) if (!STREAM.test(piece.text)) judge(piece);
  if (isFilter) judgeFilter(command, rest(word, Math.max(text.lastIndexOf(':'), text.indexOf(')')) + 1), access);
}

/** A word for a script or a program of which nothing is known: it may read or write whatever the word names. */
export function judgeUnseenUse(command: Command, word: Argument): void {
  judgeGuessed(command, 'read', word);
  if (/[./]/.test(word.text) && !/\s/.test(word.text)) judgeGuessed(command, 'write', word);
}

/** A pattern that the program matches itself. */
export function judgeFilter(command: Command, filter: Argument, access: Access = 'read'): void {
  const { inspection, folders } = command;
  const rules = command.rules[access];
  if (!rules || filter.text.startsWith('!') || filter.text === '') return;
  const globs = hasHole(filter) ? [filter.text] : expandShellBraces(filter.text, inspection.spend);
  if (globs === undefined) inspection.notUnderstood(filter.source, 'stands for too many patterns');
  for (const glob of globs ?? []) {
    for (const each of filterReadings(glob)) {
      judgeFile(inspection, rules.guessed, withText(filter, each, each), folders);
    }
  }
}

/** A name that `find` supplies is read as the files that it can be. */
function whenRead(file: Argument): Argument[] {
  return file.found?.map((glob) => written(glob, file.source, { glob })) ?? [file];
}

/** Builds, commits and installs change the folder that they run in. */
export function judgeWorkingFolder(command: Command): void {
  const { inspection, rules, worksIn } = command;
  if (!rules.write || (worksIn?.length === 1 && worksIn[0] === '')) return;
  if (worksIn === undefined) command.notUnderstood('runs in a folder that is known only at run time');
  for (const folder of worksIn ?? []) {
    if (folder !== '') judgeFile(inspection, rules.write.guessed, literal(`${folder}/`), ['']);
  }
}

/** The places that a path may be, or undefined if that cannot be told. */
function placesOf({ inspection }: Command, file: Argument, folders: Folders): (readonly string[])[] | undefined {
  const paths = spellings(file);
  if (paths.some((path) => hasHole(path) || (folders === undefined && !path.text.startsWith('/')))) return undefined;
  const workspace = workspaceOf(inspection.context);
  const places = (folders ?? ['']).flatMap((folder) =>
    paths.map((path) => locate(fromGitBash(inFolder(folder, path.text), workspace), workspace)),
  );
  return places.some(({ unplaced }) => unplaced) ? undefined : places.map(({ segments }) => withoutPrivate(segments));
}

function isUnder(folder: readonly string[], path: readonly string[]): boolean {
  return folder.every((name, at) => name.toLowerCase() === path[at]?.toLowerCase());
}

export function isInWorkspace(command: Command, file: Argument): boolean {
  const workspace = workspaceOf(command.inspection.context);
  if (workspace === undefined) {
    return command.folders?.every((folder) => !/^[/~]|^\w:|\.\./.test(inFolder(folder, file.text))) === true;
  }
  return (
    placesOf(command, file, command.folders)?.every((place) => isUnder(withoutPrivate(workspace.segments), place)) ===
    true
  );
}

/** Whether it is inside a scratch folder, and neither holds the workspace nor is in it. */
export function isInScratch(command: Command, file: Argument, folders = command.folders): boolean {
  const workspace = withoutPrivate(workspaceOf(command.inspection.context)?.segments ?? ['?']);
  // A glob such as `.*` can match `..`.
  if (file.glob !== undefined && /(?:^|\/)\.[^/]*[*?[]|\.\./.test(file.text)) return false;
  return (
    placesOf(command, file, folders)?.every((place) => {
      const wild = place.findIndex((name) => /[*?[]/.test(name));
      const fixed = wild < 0 ? place : place.slice(0, wild);
      const isInside = (folder: readonly string[]): boolean =>
        isUnder(folder, fixed) && /^[^*?[]/.test(place[folder.length] ?? '');
      return command.rules.scratch.some(isInside) && !isUnder(workspace, fixed) && !isUnder(fixed, workspace);
    }) === true
  );
}
