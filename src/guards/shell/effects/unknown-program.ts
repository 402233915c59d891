// A program or subcommand that the catalogue does not know, and what may be remembered of it.

import { holdsOf } from '../../guard.js';
import { type Argument, isKnown, literal, programName, rest } from '../syntax/argument.js';
import type { Command } from './command.js';
import { namingWords } from './judge-code.js';
import { judgeUnseenUse } from './judge-files.js';
import { effectOfName } from './script-names.js';

const SUBCOMMAND = /^(?:[a-z][a-z-]*(?::[a-z-]+)*|--?[a-z][a-z-]*)$/;
const RUNS_TEXT = /^(?:-[ceE]|--?(?:eval|exec|execute|command|cmd|code|expr|script|sql|query)|eval|exec|sql|query)$/;
/** After these subcommands, as with none, its input may be code or a command line. */
const RUNS_INPUT = /^(?:run|exec|x|eval|shell|sh|repl|console|script|sql|query|batch|-.*)$/;
/** After `-c` or `-e`, these are a count or a file. */
const NOT_CODE = /^(?:\d+|[\w~-]*[./][\w./-]+|--?[a-z][\w-]*)$/;
const MOST_PROBES = 16;

/** `words` follow the command's prefix. */
export function judgeUnknown(command: Command, words: readonly Argument[], why: string): void {
  for (const word of words) {
    const equals = word.text.startsWith('-') ? word.text.indexOf('=') : -1;
    const value = equals < 0 ? word : rest(word, equals + 1);
    judgeUnseenUse(command, value);
  }
  const [first] = words;
  const prefix =
    first && isKnown(first) && SUBCOMMAND.test(first.text) ? [...command.prefix, first.text] : command.prefix;
  const subcommand = prefix === command.prefix ? '-' : (first?.text ?? '-');
  const isFed = command.inspection.isFed || words.some(({ text }) => text.startsWith('/dev/'));
  // Leave for the whole program does not cover what is piped into one of its subcommands.
  const wider = command.prefixes(prefix).slice(0, isFed ? 1 : undefined);
  const patterns = [...(first ? [] : [prefix.join(' ')]), ...wider];
  const takesCode = RUNS_INPUT.test(subcommand) && (isFed || words.some(({ text }) => /\w\(/.test(text)));
  const needsOffers = command.inspection.rules.otherwise === 'escalate' && !command.inspection.isProbing;
  // One answer serves for the help of every subcommand.
  const asksForHelp =
    words.at(-1)?.text === '--help' && words.length < 4 && words.every(({ text }) => SUBCOMMAND.test(text));
  const help = asksForHelp ? [`${command.prefix.join(' ')} * --help`] : [];
  command.unknown(why, needsOffers && (takesCode || looksRisky(command, words)) ? help : [...help, ...patterns]);
}

/** A remembered prefix must not become a way to deploy, to destroy, or to run what would itself be stopped. */
function looksRisky(command: Command, words: readonly Argument[]): boolean {
  const { inspection, rules } = command;
  const files = words.map(({ text }) => text).filter((text) => /^\.{0,2}\/\S+$|^\S+\.sh$/.test(text));
  const names = [...[command.prefix[0] ?? '', ...files].map(programName), ...namingWords(words)];
  if (names.some((name) => (effectOfName(name) ?? 'unknown') !== 'unknown')) return true;
  const isProgram = (name = ''): boolean => rules.catalogue(name.slice(name.lastIndexOf('/') + 1)) !== undefined;
  const input = command.input ?? (inspection.script.source.includes('|') ? inspection.printed : undefined);
  let probes = 0;
  return [...words, ...(input ? [input] : [])].some((word, at) => {
    const { text } = word;
    const split = text.startsWith('-') ? /^(--[a-z]+(?==)|-[ceE](?![a-z]+$))=?(.+)$/s.exec(text) : null;
    const [option, attached] = [split?.[1] ?? text, split?.[2]];
    const code = attached ?? words[at + 1]?.text ?? input?.text;
    if (RUNS_TEXT.test(option) && code !== undefined && !NOT_CODE.test(code)) {
      // To most programs, one word after `query` or `exec` is the name of something.
      if (/[\s(;]/.test(code) || /^(?:-|eval)/.test(option)) return true;
    }
    const value = text.startsWith('-') && text.includes('=') ? rest(word, text.indexOf('=') + 1) : word;
    if (/^[\w./-]+$/.test(value.text) && word !== input) {
      const tail = [value, ...words.slice(at + 1)];
      return (
        isProgram(value.text) &&
        (++probes > MOST_PROBES || isStopped(command, () => inspection.judgeWords(inspection, tail)))
      );
    }
    // Most such words are prose, so each piece that reads like a command is tried by itself.
    return value.text.split(/[;&|()`\n]/).some((piece) => {
      const line = piece.replace(/^\s*(?:\w+=\S*\s+)*/, '').replace(/["'<>{}$\\\0]/g, '');
      if (!isProgram(/^[\w./-]+(?= |$)/.exec(line)?.[0])) return false;
      return (
        ++probes > MOST_PROBES || isStopped(command, () => inspection.judgeScript(inspection, literal(line), false))
      );
    });
  });
}

/** Whether what `judge` tries as a command would be denied, held for good, or would name a host. */
function isStopped({ inspection, worksIn }: Command, judge: () => void): boolean {
  const { values } = inspection;
  inspection.isProbing = true;
  const verdict = inspection.aside(() => inspection.apart(worksIn, judge));
  Object.assign(inspection, { isProbing: false, values });
  if (verdict.outcome !== 'escalate') return verdict.outcome === 'deny';
  return holdsOf(verdict).some(({ offers }) => offers.length === 0 || offers[0]?.kind === 'host');
}
