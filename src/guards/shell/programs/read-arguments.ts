// Sorts the arguments of a command into options, their values and operands.

import { type Argument, couldBecomeOption, isKnown, rest } from '../syntax/argument.js';
import { GIT_GLOBAL_SYNTAX, SYNTAX, type Syntax, UNKNOWN_SYNTAX } from './program-syntax.js';

export interface OptionValue {
  option: string;
  argument: Argument;
  /** `unknown` follows the `=` of an option that is not in the tables. */
  kind: 'text' | 'file' | 'command' | 'folder' | 'unknown';
  /** It stands before git's subcommand. */
  global?: boolean;
}

export interface Operand {
  argument: Argument;
  /** It follows an option that may take a value. */
  maybeValue: boolean;
}

export interface Reading {
  program: string;
  /** Of git only. */
  subcommand?: string;
  syntax: Syntax;
  /** `-rf` gives `-rf`, `-r` and `-f`. */
  options: Set<string>;
  values: OptionValue[];
  operands: Operand[];
  /** Words such as `-xvalue`, in which a value may start after any letter. */
  clusters: Argument[];
  /** Run-time words that stand where an option may. */
  unsettled: Argument[];
}

export function readArguments(program: string, words: readonly Argument[]): Reading {
  const syntax = program === 'git' ? GIT_GLOBAL_SYNTAX : (SYNTAX.get(program) ?? UNKNOWN_SYNTAX);
  const reading: Reading = {
    program,
    subcommand: undefined,
    syntax,
    options: new Set(),
    values: [],
    operands: [],
    clusters: [],
    unsettled: [],
  };
  let maybeValue = false;
  let ended = false;
  for (let at = 0; at < words.length; at++) {
    const argument = words[at] as Argument;
    const { text } = argument;
    const global = reading.syntax === GIT_GLOBAL_SYNTAX;
    if (!ended && (couldBecomeOption(argument) || argument.glob !== undefined)) reading.unsettled.push(argument);
    if (ended || !text.startsWith('-') || text === '-') {
      reading.operands.push({ argument, maybeValue });
      maybeValue = false;
      if (global) {
        reading.subcommand = text;
        reading.syntax = SYNTAX.get(`git ${text}`) ?? SYNTAX.get('git') ?? UNKNOWN_SYNTAX;
      }
    } else if (text === '--') {
      // It may be the value of the option before it, or pass options on, as in `npm test -- --force`.
      ended = program === 'rm' || (!maybeValue && endsOptions(reading));
      maybeValue = false;
    } else {
      const next = words[at + 1];
      // In `--unknown -m --force`, `-m` may be a value and `--force` an option.
      const doubted: boolean = maybeValue && next !== undefined && /^-\S*$/.test(next.text);
      const outcome = readOption(reading, argument, doubted ? undefined : next);
      if (outcome === 'took next' && next) {
        at++;
        if (next.splits) {
          reading.unsettled.push(next);
          reading.operands.push({ argument: next, maybeValue: true });
        }
      }
      maybeValue = outcome === 'may take next' && !global;
    }
  }
  return reading;
}

function endsOptions({ syntax, program }: Reading): boolean {
  return syntax !== UNKNOWN_SYNTAX && !syntax.wordOptions && !/^(?:npm|pnpm|yarn)$/.test(program);
}

function readOption(reading: Reading, argument: Argument, next?: Argument): 'took next' | 'may take next' | 'done' {
  const { syntax, options, values } = reading;
  const { text } = argument;
  const global = syntax === GIT_GLOBAL_SYNTAX;
  const equals = text.indexOf('=');
  const name = equals < 0 ? text : text.slice(0, equals);
  options.add(name);
  if (text.startsWith('--') || syntax.wordOptions) {
    const kind = kindOf(syntax, name);
    if (equals >= 0)
      values.push({ option: name, argument: rest(argument, equals + 1), kind: kind ?? 'unknown', global });
    if (equals >= 0) return 'done';
    if (!kind || !next) return 'may take next';
    values.push({ option: name, argument: next, kind, global });
    return 'took next';
  }
  for (let at = 1; /\w/.test(text[at] ?? ''); at++) {
    const option = `-${text[at]}`;
    options.add(option);
    // What follows sed's -i is the suffix of a backup.
    if (option === '-i' && syntax === SYNTAX.get('sed')) break;
    const kind = kindOf(syntax, option);
    if (!kind) continue;
    const attached = at + 1 < text.length;
    const value = attached ? rest(argument, at + 1) : next;
    if (value) values.push({ option, argument: value, kind, global });
    return attached || !next ? 'done' : 'took next';
  }
  if (text.length > 2 || !isKnown(argument)) reading.clusters.push(argument);
  return equals < 0 ? 'may take next' : 'done';
}

function kindOf(syntax: Syntax, option: string): OptionValue['kind'] | undefined {
  if (syntax.text.has(option)) return 'text';
  if (syntax.file.has(option)) return 'file';
  if (syntax.command.has(option)) return 'command';
  if (syntax.folder.has(option)) return 'folder';
  if (option.length < 5 || syntax.command.size + syntax.folder.size === 0) return undefined;
  return (['command', 'folder'] as const).find((kind) => [...syntax[kind]].some((name) => name.startsWith(option)));
}

/** Whether the option is given, a long one perhaps cut short. */
export function hasOption({ options }: Reading, option: string): boolean {
  if (options.has(option)) return true;
  if (!option.startsWith('--')) return false;
  for (let end = 3; end < option.length; end++) if (options.has(option.slice(0, end))) return true;
  return false;
}

/** The operand that is the pattern of grep, or the script of sed, awk or jq. */
export function scriptOperand(reading: Reading): Argument | undefined {
  const { syntax, operands, subcommand } = reading;
  if (syntax.script === undefined || syntax.script.some((option) => hasOption(reading, option))) return undefined;
  return operands[subcommand === undefined ? 0 : 1]?.argument;
}
