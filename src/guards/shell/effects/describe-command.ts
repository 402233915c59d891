// Reads a command by the catalogue's description of its program: which effects it has, and what each word is.

import { charge } from '../../../base/work-budget.js';
import type { CompiledProgram, CompiledUsage, Slot } from '../catalogue/compile-program.js';
import type { Effect, Kind, Mark } from '../catalogue/format.js';
import { type Argument, couldBecomeOption, isKnown, isOneWord, joined, withText } from '../syntax/argument.js';
import { type Parts, switchedOff, usagesOf } from './choose-usages.js';
import { type GivenOption, readOptionWord } from './read-options.js';

export interface Value {
  kind: Kind;
  argument: Argument;
  /** The words that follow a command, a program or a script, and belong to it. */
  after?: readonly Argument[];
  /** It is the value of an option. */
  ofOption?: boolean;
}

export interface Description {
  /** The subcommands, as they were written. */
  subcommands: string[];
  /** Each effect and mark, with the option that gave it, if one did. */
  effects: { effect: Effect | Mark; option?: string }[];
  values: Value[];
  /** The words that may be values of options that are not listed. */
  loose: Argument[];
  /** The words from a subcommand that is not known. Empty when a subcommand is missing. */
  unknownSubcommand?: readonly Argument[];
  /** A word that leaves in doubt what the others are. */
  doubt?: { word: Argument; why: string };
  program: CompiledProgram;
}

/** These take all the words that follow. */
const TAILS = new Set<Kind>(['command', 'remote-command', 'script-or-command', 'tool', 'program']);
const STEPS_PER_WORD = 200;
const UNLISTED = 'is an option that is not known, and may change what the next word is';
const ANY: Slot = { kind: 'arg', repeats: true, optional: false };
const NOTHING: CompiledUsage = { effects: [], slots: [] };

export function describeCommand(program: CompiledProgram, given: readonly Argument[]): Description {
  const words = program.slash_options ? given.map(withDash) : given;
  // Options are compared with each other.
  charge(words.length * (STEPS_PER_WORD + words.length / 8));
  const description: Description = {
    subcommands: [],
    effects: [],
    values: [],
    loose: [],
    program,
    doubt: undefined,
    unknownSubcommand: undefined,
  };
  const parts = splitWords(program, words, description);
  if (asksForHelp(words, description, parts)) return { ...description, effects: [{ effect: 'read' }], values: [] };
  for (const option of parts.options) addOption(description, option);
  if (description.unknownSubcommand) return description;
  const hasCode = description.values.some(({ after, kind }) => after || kind === 'code' || kind === 'python');
  const usages = usagesOf(parts, hasCode);
  if (usages.length === 0 && parts.chain[0]?.commands.exact.size) description.unknownSubcommand = [];
  for (const { effects, slots } of usages.length > 0 ? usages : [NOTHING]) {
    for (const effect of effects) description.effects.push({ effect });
    const all = parts.operands.map(({ argument }) => argument);
    addOperands(description, slots, all);
    // The word after an unlisted option may be its value, and the operands then move up.
    if ((slots.length < 2 && !parts.chain[0]?.late_options) || !parts.operands.some(({ maybeValue }) => maybeValue))
      continue;
    const sure = parts.operands.filter(({ maybeValue }) => !maybeValue).map(({ argument }) => argument);
    addOperands(description, slots, sure);
  }
  const [word] = parts.unsettled;
  if (
    word &&
    (hasRiskyOptions(parts.chain) || (word.splits && description.values.some(({ kind }) => kind !== 'text')))
  ) {
    description.doubt ??= { word, why: 'is known only at run time, and could be an option or a file' };
  }
  return description;
}

/** Whether it runs Python that it reads from its input. */
export function takesPython({ program }: Description): boolean {
  return program.options.exact.get('-c')?.slots[0]?.kind === 'python';
}

function withDash(word: Argument): Argument {
  return /^\/(?:[a-z]+:|nologo$|m$)/i.test(word.text) ? withText(word, `-${word.text.slice(1)}`) : word;
}

function splitWords(program: CompiledProgram, words: readonly Argument[], description: Description): Parts {
  const parts: Parts = { chain: [program], options: [], operands: [], ended: false, unsettled: [], negated: [] };
  const { chain, options, operands } = parts;
  let unlisted: Argument | undefined;
  for (let at = 0; at < words.length; at++) {
    const word = words[at] as Argument;
    const { text } = word;
    const before = unlisted;
    unlisted = undefined;
    if (!parts.ended && text === '--') {
      // After an unlisted option it may be that option's value.
      parts.ended = before === undefined || !words.slice(at + 1).some((each) => each.text.startsWith('-'));
      continue;
    }
    if (!parts.ended && isOption(chain, text)) {
      const read = readOptionWord(chain, words, at);
      for (const name of switchedOff(text, words[at + 1]?.text)) parts.negated.push(name);
      // In `-j$n`, what is known only at run time is a value.
      const isValue = !word.splits && !read.unlisted && read.taken === 0 && read.given.at(-1)?.values.length;
      if (couldBecomeOption(word) && !isValue) parts.unsettled.push(word);
      for (const given of read.given) options.push(before ? { ...given, doubted: true } : given);
      for (const argument of read.loose ?? []) description.values.push({ kind: 'arg', argument });
      if (read.loose) description.loose.push(...read.loose);
      if (read.unlisted && chain.some(({ strict }) => strict))
        description.effects.push({ effect: 'unknown', option: text });
      if (read.mayTakeNext) unlisted = word;
      // In `--unlisted -m --force`, `-m` may be a value and `--force` an option.
      if (before && words[at + 1]?.text.startsWith('-')) continue;
      for (let left = read.taken; left > 0; left--)
        if (words[++at]?.splits) parts.unsettled.push(words[at] as Argument);
      const last = read.given.at(-1);
      const kind = last?.option.slots.at(-1)?.kind;
      const argument = last?.values.at(-1);
      if (!kind || !argument || !TAILS.has(kind) || read.unlisted) continue;
      description.values.push({ kind, argument, after: words.slice(at + 1) });
      break;
    }
    const node = chain[0] as CompiledProgram;
    const isFirst = operands.length === 0;
    const choosesSubcommand = isFirst && node.commands.exact.size > 0;
    const subcommand = choosesSubcommand && isKnown(word) ? node.commands.get(text) : undefined;
    const slots = options.findLast(({ option }) => option.instead)?.option.instead?.slots ?? node.does?.slots ?? [];
    const slot =
      slots[operands.length] && !slots.some(({ repeats }, at) => repeats && at < operands.length)
        ? slots[operands.length]
        : undefined;
    const startsTail = slot !== undefined && (TAILS.has(slot.kind) || (slot.kind === 'shell' && slot.repeats));
    const isInCommand = node.late_options && !isFirst;
    if (before && !isInCommand && (choosesSubcommand || startsTail || slots.some(({ kind }) => TAILS.has(kind)))) {
      description.doubt ??= { word: before, why: UNLISTED };
    }
    if (subcommand) {
      chain.unshift(subcommand);
      description.subcommands.push(text);
    } else if (choosesSubcommand && (slots.length === 0 || (slots === node.does?.slots && !isKnown(word)))) {
      description.unknownSubcommand = words.slice(at);
      if (!isKnown(word)) description.doubt ??= { word, why: 'is a subcommand that is known only at run time' };
      break;
    } else if (startsTail) {
      const argument = slot.kind === 'shell' ? joined(words.slice(at)) : word;
      description.values.push({ kind: slot.kind, argument, after: words.slice(at + 1) });
      if (!node.late_options || parts.ended) break;
      // The command is also judged as it is left once the wrapper has taken its options out.
      operands.push({ argument: word, maybeValue: false });
    } else {
      if (word.splits || (!parts.ended && couldBecomeOption(word))) parts.unsettled.push(word);
      // After `--`, the options are those of a script.
      if (before || (parts.ended && (text.startsWith('-') || /^--?\w[^=]*$/.test(words[at - 1]?.text ?? ''))))
        description.loose.push(word);
      operands.push({ argument: word, maybeValue: before !== undefined });
    }
  }
  return parts;
}

function isOption(chain: readonly CompiledProgram[], text: string): boolean {
  if (text.length < 2) return false;
  return text.startsWith('-') || (text.startsWith('+') && chain.some(({ options }) => options.find(text)));
}

function asksForHelp(words: readonly Argument[], description: Description, { chain, options }: Parts): boolean {
  const last = words.at(-1)?.text;
  if (words.length !== description.subcommands.length + 1) return false;
  if (last !== '--help' && (last !== '--version' || words.length > 1)) return false;
  // A plain script may not know these, and a listed option means what is listed.
  return !chain[0]?.does?.effects.includes('system') || chain.length > 1 || options.length > 0;
}

function addOption({ effects, values }: Description, { name, option, values: given }: GivenOption): void {
  for (const effect of option.effects)
    effects.push({ effect, option: [name, ...given.map(({ text }) => text)].join(' ') });
  for (const [at, argument] of given.entries()) {
    const kind = option.slots[at]?.kind ?? 'text';
    if (!TAILS.has(kind)) values.push({ kind, argument, ofOption: true });
    else if (!values.some((value) => value.argument === argument)) values.push({ kind, argument, after: [] });
    // A glob may match several files, of which the option takes only the first.
    if (kind === 'text' && (argument.glob !== undefined || argument.found)) values.push({ kind: 'arg', argument });
  }
}

function addOperands({ values }: Description, slots: readonly Slot[], operands: readonly Argument[]): void {
  const repeated = slots.findIndex(({ repeats }) => repeats);
  for (const [at, argument] of operands.entries()) {
    const fromEnd = slots.length - (operands.length - at);
    const index = repeated < 0 || at < repeated ? at : Math.max(repeated, fromEnd);
    const { kind, repeats } = slots[index] ?? ANY;
    if (kind === 'script') {
      values.push({ kind, argument, after: operands.slice(at + 1) });
      return;
    }
    values.push({ kind, argument, after: TAILS.has(kind) ? operands.slice(at + 1) : undefined });
    // The further matches of a glob fill the next places.
    if (!repeats && (!isOneWord(argument) || argument.found))
      values.push({ kind: (slots[index + 1] ?? ANY).kind, argument });
  }
}

const risky = new WeakMap<CompiledProgram, boolean>();

/** Whether some option does more than set a text, so that a word known only at run time could be that option. */
function hasRiskyOptions(chain: readonly CompiledProgram[]): boolean {
  return chain.some((program) => {
    let result = risky.get(program);
    if (result === undefined) {
      const isRisky = ({ effects, slots }: CompiledUsage): boolean =>
        effects.length > 0 || slots.some(({ kind }) => kind !== 'text');
      result = program.strict || program.refine !== undefined || [...program.options.exact.values()].some(isRisky);
      risky.set(program, result);
    }
    return result;
  });
}
