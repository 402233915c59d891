// The generous way in which deny and escalate patterns match: by what a command means, however it is spelt.

import { posix } from 'node:path';
import { WITHOUT_SUBCOMMANDS } from '../programs/program-syntax.js';
import { hasOption, type Reading, readArguments } from '../programs/read-arguments.js';
import {
  type Argument,
  couldBe,
  couldBecomeOption,
  HOLE,
  isKnown,
  literal,
  outline,
  programName,
  setOf,
  withText,
} from '../syntax/argument.js';
import { compileLine, compileStars } from './strict-match.js';

/** `maybe` when it depends on a word that is known only at run time. */
export type Match = 'yes' | 'maybe' | 'no';

const GIT_GROUPS = setOf('stash remote worktree submodule reflog notes bisect lfs sparse-checkout');
/** A longer word after one dash is a name, as in `-auto-approve`. */
const CLUSTER = /^-[A-Za-z0-9]{2,5}$/;

interface WordTest {
  text: string;
  matches: (text: string) => boolean;
}

export function compileGenerous(words: readonly string[]): (reading: Reading, line: () => string) => Match {
  const [first = '', ...others] = words;
  const program = programName(first);
  const isProgram = compileStars(program);
  const asWritten = compileLine([program, ...others]);
  const wanted = readArguments(program, others.map(literal));
  const options = wantedOptions(wanted, others);
  const count = subcommandCount(wanted, others);
  const operands = wanted.operands.map(({ argument }) => argument.text);
  const subcommands = operands.slice(0, count).map((text) => wordTest(text.toLowerCase()));
  const anywhere = [...operands.slice(count), ...wanted.values.map(({ argument }) => argument.text)]
    .filter((text) => text !== '*')
    .map((text) => wordTest(tidy(text)));
  // `git stash` alone is not `git stash list`, but `rm -rf /` is also `rm -rf / x`.
  const open = words.at(-1)?.endsWith('*') === true || options.length > 0 || anywhere.length > 0;
  const matches = (reading: Reading, guess: boolean): boolean =>
    hasSubcommands(reading, subcommands, open, guess) &&
    options.every((spellings) => spellings.some((one) => isGiven(reading, one, guess))) &&
    anywhere.every((test) => hasWord(reading, test, guess));
  const [family, hasStar] = [`${program}.`, program.includes('*')];
  const subcommand = !hasStar && count > 0 && /^[a-z][a-z-]*$/.test(others[0] ?? '') ? others[0] : undefined;
  return (reading, line) => {
    // `mkfs *` is also `mkfs.ext4`.
    if (!isProgram(reading.program) && !reading.program.startsWith(family)) {
      return hasStar && asWritten(line()) ? 'yes' : 'no';
    }
    if (subcommand !== undefined && lacksWord(reading, subcommand)) return 'no';
    if (matches(reading, false) || asWritten(line())) return 'yes';
    return matches(reading, true) ? 'maybe' : 'no';
  };
}

/** A quick test that most commands pass: no operand is this word, or could become it. */
function lacksWord({ operands }: Reading, word: string): boolean {
  return operands.every(
    ({ argument }) => isKnown(argument) && !argument.splits && argument.text.toLowerCase() !== word,
  );
}

function wordTest(text: string): WordTest {
  return { text, matches: compileStars(text) };
}

/** For each option of the pattern all its spellings. */
function wantedOptions(wanted: Reading, words: readonly string[]): (readonly string[])[] {
  const { syntax, options } = wanted;
  const synonyms = (option: string): readonly string[] =>
    syntax.synonyms.find((group) => group.includes(option)) ?? [option];
  return words
    .map((word) => word.replace(/=.*/s, ''))
    .filter((word) => options.has(word))
    .flatMap((word): (readonly string[])[] => {
      if (wanted.subcommand === 'branch' && word === '-D') return [synonyms('-d'), synonyms('-f')];
      if (word.startsWith('--')) return [synonyms(word)];
      const name = word.replace(/\*$/, '');
      if (syntax.wordOptions || (name.length !== 2 && !CLUSTER.test(name))) return [[word, `-${word}`]];
      const letters = [...name.slice(1)].map((letter) => `-${letter}`).filter((option) => options.has(option));
      return letters.map((option) => synonyms(option));
    });
}

/** How many of the pattern's first operands name a subcommand, and so must come first in the command too. */
function subcommandCount({ program, subcommand, operands }: Reading, words: readonly string[]): number {
  if (WITHOUT_SUBCOMMANDS.has(program)) return 0;
  const other = operands.findIndex(
    ({ argument }, at) => argument.text !== words[at] || !/^[a-z][\w:*-]*$/i.test(argument.text),
  );
  const count = other < 0 ? operands.length : other;
  return subcommand === undefined ? count : Math.min(count, GIT_GROUPS.has(subcommand) ? 2 : 1);
}

function hasSubcommands(
  { operands }: Reading,
  subcommands: readonly WordTest[],
  open: boolean,
  guess: boolean,
): boolean {
  // How many subcommands may have been met so far: an operand after an option may or may not count.
  let counts = [0];
  let afterUnsettled = false;
  for (const { argument, maybeValue } of operands) {
    if (counts.length === 0 || (open && counts.includes(subcommands.length))) break;
    if (guess && argument.splits) {
      counts = [subcommands.length];
      continue;
    }
    const advanced = counts.filter((count) => {
      const test = subcommands[count];
      return test !== undefined && (test.matches(argument.text.toLowerCase()) || (guess && couldMatch(argument, test)));
    });
    // A run-time word may be an option, and the next word its value. `+nightly` picks a toolchain.
    const unsettled: boolean = guess && couldBecomeOption(argument);
    const skipped = maybeValue || unsettled || afterUnsettled || argument.text.startsWith('+');
    afterUnsettled = unsettled;
    counts = [...new Set([...(skipped ? counts : []), ...advanced.map((count) => count + 1)])];
  }
  return counts.includes(subcommands.length);
}

function isGiven(reading: Reading, option: string, guess: boolean): boolean {
  if (hasOption(reading, option) || isImplied(reading, option, guess)) return true;
  // Go's programs take `--name` and `-name` alike.
  if (option.length > 4 && option.startsWith('--') && reading.options.has(option.slice(1))) return true;
  if (option.includes('*') && [...reading.options].some(compileStars(option))) return true;
  if (!guess) return false;
  return reading.unsettled.some(
    (argument) => couldBe(argument, option) || (couldBecomeOption(argument) && !reading.syntax.wordOptions),
  );
}

/** What git can be told without the option. */
function isImplied({ subcommand, operands, options }: Reading, option: string, guess: boolean): boolean {
  if (subcommand === 'branch') {
    const capitals = { '--force': ['-D', '-M', '-C'], '--delete': ['-D'], '--move': ['-M'], '--copy': ['-C'] };
    return Object.entries(capitals).some(
      ([name, letters]) => name === option && letters.some((one) => options.has(one)),
    );
  }
  if (subcommand !== 'push' || (option !== '--force' && option !== '--delete')) return false;
  const mark = option === '--force' ? '+' : ':';
  return operands.some(({ argument }) => argument.text.startsWith(mark) || (guess && argument.text.startsWith(HOLE)));
}

function hasWord({ operands, values, clusters }: Reading, test: WordTest, guess: boolean): boolean {
  const fits = ({ argument }: { argument: Argument }): boolean =>
    test.matches(tidy(argument.text)) || (guess && couldMatch(argument, test));
  return operands.some(fits) || values.some(fits) || clusters.some(({ text }) => test.matches(tidy(text.slice(2))));
}

function couldMatch(argument: Argument, { text }: WordTest): boolean {
  if (isKnown(argument)) return false;
  if (argument.splits) return true;
  const shape = tidy(outline(argument));
  if (!text.includes('*')) return couldBe(withText(argument, tidy(argument.text)), text);
  // Two patterns can match the same word only if their fixed ends agree.
  const [ours, theirs] = [text.split('*'), shape.split(/[*?]/)];
  const [start = '', otherStart = '', end = '', otherEnd = ''] = [ours[0], theirs[0], ours.at(-1), theirs.at(-1)];
  return (
    (start.startsWith(otherStart) || otherStart.startsWith(start)) && (end.endsWith(otherEnd) || otherEnd.endsWith(end))
  );
}

/** One spelling for `/etc`, `//etc/` and `/tmp/../etc`, and for `POST` and `post`. */
function tidy(text: string): string {
  const lower = text.toLowerCase();
  return lower.includes('/') && !lower.includes('://') ? posix.normalize(lower).replace(/(?<=.)\/$/s, '') : lower;
}
