// The commands that `find` runs.

import { type Argument, couldBe, HOLE, hasHole, isKnown, written } from '../syntax/argument.js';
import { foundByFind } from '../syntax/printed-values.js';
import { type Launch, NO_LAUNCH } from './launch.js';
import { SYNTAX } from './program-syntax.js';

const ACTIONS = ['-exec', '-execdir', '-ok', '-okdir'];

export function findActions(words: readonly Argument[]): Launch {
  if (!words.some(({ text }) => ACTIONS.includes(text))) {
    const injectable = injectableWord(words);
    return injectable ? { injectable } : NO_LAUNCH;
  }
  const own: Argument[] = [];
  const commands: Argument[][] = [];
  const launch: Launch = { own, commands, injectable: injectableWord(words) };
  let command: Argument[] | undefined;
  const tests = words.slice(
    0,
    Math.max(
      0,
      words.findIndex(({ text }) => text === '-exec'),
    ),
  );
  const found = tests.every(isKnown) ? foundByFind(tests.map(({ text }) => text)) : undefined;
  for (const [at, word] of words.entries()) {
    const { text } = word;
    if (command === undefined) {
      own.push(word);
      if (!ACTIONS.includes(text) || isValue(words, at)) continue;
      command = [];
      commands.push(command);
      if (text.endsWith('dir')) launch.folder = 'unknown';
    } else if (text === ';' || (text === '+' && words[at - 1]?.text === '{}')) {
      command = undefined;
    } else if (text.includes('{}')) {
      // A found path starts with the folder that was searched.
      command.push(
        written(text.replaceAll('{}', HOLE), word.source, {
          glob: word.glob,
          splits: word.splits,
          mayBeEmpty: word.mayBeEmpty,
          neverOption: text.startsWith('{}'),
          plain: false,
          found: text === '{}' && own.length === tests.length + 1 ? found : undefined,
        }),
      );
    } else {
      command.push(word);
    }
  }
  return launch;
}

/** Whether the word is surely the value of a test such as `-name`. */
function isValue(words: readonly Argument[], at: number): boolean {
  const takesValue = (back: number): boolean => SYNTAX.get('find')?.text.has(words[at - back]?.text ?? '') === true;
  // A word further back may belong to an option that is not in the table: when in doubt, it is not a value.
  return (
    takesValue(1) &&
    !takesValue(2) &&
    !/^-(?:f|newer|[ac]newer|samefile|regextype|context)/.test(words[at - 2]?.text ?? '') &&
    words[at - 3]?.text !== '-fprintf'
  );
}

/** A run-time word that could open an action, or close one early so that another opens. */
function injectableWord(words: readonly Argument[]): Argument | undefined {
  if (words.every((word) => isKnown(word) && !word.splits)) return undefined;
  const lastEnd = words.findLastIndex((word) => couldBe(word, ';') || couldBe(word, '+'));
  const lastAction = words.findLastIndex((word) => ACTIONS.some((action) => couldBe(word, action)));
  const firstAction = words.findIndex(({ text }) => ACTIONS.includes(text));
  return words.find((word, at) => {
    if (word.splits) return true;
    if (word.glob !== undefined ? !/^[-[?]/.test(word.text) : !hasHole(word)) return false;
    if (firstAction >= 0 && firstAction < at && at < lastAction && couldBe(word, ';')) return true;
    const opens = at < lastEnd && !isValue(words, at) && !words[at + 1]?.text.startsWith('-');
    return opens && ACTIONS.some((action) => couldBe(word, action));
  });
}
