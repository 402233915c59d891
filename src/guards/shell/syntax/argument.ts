// A word of a command after expansion, as far as it can be known before the command runs.

import { matchesWildcard } from '../../../base/text/wildcard.js';

/** Stands for text known only at run time. No real argument can hold a NUL. */
export const HOLE = '\0';

export interface Argument {
  /** Without its quoting. */
  text: string;
  /** As written, for messages. */
  source: string;
  /** Set when the shell will match it against file names. Literal characters are escaped. */
  glob: string | undefined;
  /** It may become any number of words, each of them anything. */
  splits: boolean | undefined;
  /** Whatever its holes become, it does not start with a dash. */
  neverOption: boolean | undefined;
  /** Its holes become only letters and digits, as `$$` does. */
  plain: boolean | undefined;
  /** Those holes may also become nothing, as the output of a command that failed does. */
  mayBeEmpty: boolean | undefined;
  /** It is any number of the files that these globs match, as `find` names them. */
  found: readonly string[] | undefined;
}

/** Makes every argument, so that all have one shape, which the engine reads much faster. */
export function written(text: string, source: string, traits?: Partial<Argument>): Argument {
  return {
    text,
    source,
    glob: traits?.glob,
    splits: traits?.splits,
    neverOption: traits?.neverOption,
    plain: traits?.plain,
    mayBeEmpty: traits?.mayBeEmpty,
    found: traits?.found,
  };
}

export function withText(argument: Argument, text: string, glob = argument.glob): Argument {
  const changed = written(text, argument.source, argument);
  changed.glob = glob;
  return changed;
}

export function literal(text: string): Argument {
  return written(text, text);
}

export function hasHole({ text }: Argument): boolean {
  return text.includes(HOLE);
}

/** As a path, a word with plain holes leads where it does with any letters in them. */
export function settled(argument: Argument, letters = '0'): Argument {
  if (!argument.plain) return argument;
  return withText(argument, argument.text.replaceAll(HOLE, letters), argument.glob?.replaceAll(HOLE, letters));
}

/** The paths that a word stands for: with letters in its plain holes, and with nothing where that can happen. */
export function spellings(argument: Argument): Argument[] {
  const empty = argument.mayBeEmpty ? settled(argument, '') : undefined;
  return empty?.text ? [settled(argument), empty] : [settled(argument)];
}

export function isKnown(argument: Argument): boolean {
  return argument.glob === undefined && !hasHole(argument);
}

export function isOneWord(argument: Argument): boolean {
  return !argument.splits && argument.glob === undefined;
}

/** The argument as a wildcard pattern that matches at least all that it could become. */
export function outline({ text, glob }: Argument): string {
  return (glob === undefined ? text : text.replace(/\[.*/s, '*')).replaceAll(HOLE, '*');
}

export function couldBe(argument: Argument, word: string): boolean {
  if (argument.splits) return true;
  if (isKnown(argument)) return argument.text === word;
  return !(argument.neverOption && word.startsWith('-')) && matchesWildcard(outline(argument), word);
}

/** Whether a run-time value could make an option of it. */
export function couldBecomeOption(argument: Argument): boolean {
  if (argument.splits) return true;
  if (isKnown(argument) || argument.neverOption) return false;
  return argument.text.startsWith(HOLE) || /^-[^=]*[\0*?[]/.test(argument.text);
}

/** What follows the first characters, such as the value in `--file=x`. */
export function rest(argument: Argument, from: number): Argument {
  const after = withText(argument, argument.text.slice(from), argument.glob?.slice(from));
  after.neverOption = false;
  return after;
}

export function joined(words: readonly Argument[]): Argument {
  return written(words.map(({ text, glob }) => (glob === undefined ? text : text + HOLE)).join(' '), asWritten(words));
}

export function asWritten(words: readonly Argument[]): string {
  let line: string | undefined;
  for (const { source } of words) line = line === undefined ? source : `${line} ${source}`;
  return line ?? '';
}

/** The name that a program is recognised by: `/bin/RM` and `rm.exe` are `rm`, and so is zsh's `=rm`. */
export function programName(text: string): string {
  if (/^[a-z]+$/.test(text)) return text;
  const name = text.slice(Math.max(text.lastIndexOf('/'), text.lastIndexOf('\\')) + 1);
  return name.toLowerCase().replace(/^=|\.exe$/g, '');
}

/** The words of a list that is written with spaces. */
export function setOf(list: string): ReadonlySet<string> {
  return new Set(list.split(/\s+/).filter(Boolean));
}

/** A table whose keys may each name several programs, with commas between them. */
export function tableOf<Value>(rows: Record<string, Value>): ReadonlyMap<string, Value> {
  return new Map(Object.entries(rows).flatMap(([names, value]) => names.split(', ').map((name) => [name, value])));
}
