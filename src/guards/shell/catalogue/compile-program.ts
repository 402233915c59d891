// Compiles the description of a program into the tables that a command is read with.

import { GuardSettingError } from '../../guard.js';
import { compileStars } from '../patterns/strict-match.js';
import {
  EFFECTS,
  type Effect,
  KINDS,
  type Kind,
  MARKS,
  type Mark,
  type Program,
  type ProgramDetails,
} from './format.js';

export interface Slot {
  kind: Kind;
  /** It takes any number of operands. */
  repeats: boolean;
  /** The option has a value only if one is attached. */
  optional: boolean;
}

export interface CompiledUsage {
  effects: readonly (Effect | Mark)[];
  slots: readonly Slot[];
}

export interface CompiledOption extends CompiledUsage {
  /** The command's usage when this option is given. */
  instead?: CompiledUsage;
  /** How many values it must have. */
  required: number;
}

/** Values by name, where a name may have stars. An exact name beats any pattern, and a longer pattern a shorter. */
export class NameTable<Value> {
  readonly exact = new Map<string, Value>();
  /** Whether some name has a value, as `-X=GET` has. */
  hasValues = false;
  #patterns: { name: string; start: string | undefined; matches: (text: string) => boolean }[] = [];

  set(name: string, value: Value): void {
    if (name.includes('*') && !this.exact.has(name)) {
      this.#patterns.push({ name, start: name.startsWith('*') ? undefined : name[0], matches: compileStars(name) });
      this.#patterns.sort((a, b) => b.name.length - a.name.length || (a.name < b.name ? -1 : 1));
    }
    this.hasValues ||= name.includes('=');
    this.exact.set(name, value);
  }

  /** The name or pattern under which the text is listed. */
  find(text: string): string | undefined {
    if (this.exact.has(text)) return text;
    for (const { name, start, matches } of this.#patterns)
      if (text[0] === (start ?? text[0]) && matches(text)) return name;
    return undefined;
  }

  get(text: string): Value | undefined {
    const value = this.exact.get(text);
    if (value !== undefined || this.#patterns.length === 0) return value;
    const name = this.find(text);
    return name === undefined ? undefined : this.exact.get(name);
  }
}

export interface CompiledProgram
  extends Omit<ProgramDetails, 'does' | 'bare' | 'options' | 'own_options' | 'commands'> {
  does?: CompiledUsage;
  bare?: CompiledUsage;
  options: NameTable<CompiledOption>;
  ownOptions?: NameTable<CompiledOption>;
  commands: NameTable<CompiledProgram>;
}

const WORDS: readonly string[] = [...EFFECTS, ...MARKS];

export function parseUsage(usage: string): CompiledUsage {
  const effects: (Effect | Mark)[] = [];
  const slots: Slot[] = [];
  for (const word of usage.split(/\s+/).filter(Boolean)) {
    const [, kind, optional, repeats] = /^<([a-z-]+)(\?)?>(\.\.\.)?$/.exec(word) ?? [];
    if (WORDS.includes(word)) effects.push(word as Effect | Mark);
    else if (KINDS.includes(kind as Kind)) slots.push({ kind: kind as Kind, repeats: !!repeats, optional: !!optional });
    else if (word.startsWith('<')) throw new Error(`"${word}" is not a kind of operand: use <${KINDS.join('>, <')}>`);
    else throw new Error(`"${word}" is not an effect: use ${WORDS.join(', ')}`);
  }
  if (slots.filter(({ repeats }) => repeats).length > 1) throw new Error('only one operand can repeat');
  return { effects, slots };
}

export function namesIn(key: string): string[] {
  return key.split(',').map((name) => name.trim());
}

/** Later descriptions add to earlier ones, and replace what they both give. Throws a GuardSettingError. */
export function compileProgram(...descriptions: readonly Program[]): CompiledProgram {
  const compiled = emptyProgram();
  for (const description of descriptions) describe(compiled, description, []);
  return compiled;
}

function emptyProgram(): CompiledProgram {
  // With every key present, all programs have one shape, which the engine reads faster.
  return {
    does: undefined,
    bare: undefined,
    refine: undefined,
    strict: false,
    word_options: false,
    slash_options: false,
    late_options: false,
    project_targets: false,
    options: new NameTable(),
    ownOptions: undefined,
    commands: new NameTable(),
  };
}

function describe(target: CompiledProgram, program: Program, path: string[]): void {
  const { does, bare, options, own_options, commands, ...settings } =
    typeof program === 'string' ? { does: program } : program;
  const at = <Result>(keys: string[], compile: () => Result): Result => {
    try {
      return compile();
    } catch (error) {
      throw new GuardSettingError(typeof program === 'string' ? path : [...path, ...keys], (error as Error).message);
    }
  };
  if (does !== undefined) {
    Object.assign(target, { does: at(['does'], () => parseUsage(does)), bare: undefined, refine: undefined });
  }
  if (bare !== undefined) target.bare = at(['bare'], () => parseUsage(bare));
  Object.assign(target, settings);
  for (const [key, usage] of Object.entries(options ?? {}))
    at(['options', key], () => addOption(target.options, key, usage));
  for (const [key, usage] of Object.entries(own_options ?? {})) {
    target.ownOptions ??= new NameTable();
    addOption(target.ownOptions, key, usage);
  }
  for (const [key, command] of Object.entries(commands ?? {})) {
    for (const name of namesIn(key)) {
      const subcommand = at(['commands', key], () => name.split(/\s+/).reduce(subcommandOf, target));
      describe(subcommand, command, [...path, 'commands', key]);
    }
  }
}

function addOption(options: NameTable<CompiledOption>, spellings: string, usage: string): void {
  const [own = '', instead, more] = usage.split('=>');
  if (more !== undefined) throw new Error('has more than one "=>"');
  const { effects, slots } = parseUsage(own);
  const required = slots.filter(({ optional }) => !optional).length;
  const option = { effects, slots, required, instead: instead === undefined ? undefined : parseUsage(instead) };
  for (const spelling of spellings.trim().split(/,?\s+/)) {
    if (!/^[-+]./.test(spelling)) throw new Error(`"${spelling}" is not an option: it must start with a dash`);
    options.set(spelling, option);
  }
}

function subcommandOf(parent: CompiledProgram, name: string): CompiledProgram {
  if (name === '') throw new Error('names no subcommand');
  const subcommand = parent.commands.exact.get(name) ?? emptyProgram();
  parent.commands.set(name, subcommand);
  return subcommand;
}
