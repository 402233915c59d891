// Reads one option of a command by the catalogue's description of its program.

import { charge } from '../../../base/work-budget.js';
import type { CompiledOption, CompiledProgram, NameTable } from '../catalogue/compile-program.js';
import { type Argument, rest } from '../syntax/argument.js';

export interface GivenOption {
  /** As the catalogue spells it. */
  name: string;
  option: CompiledOption;
  values: Argument[];
  /** It may be something else: an abbreviation, another option's value, or switched off by `=false`. */
  doubted: boolean;
}

export interface OptionWord {
  given: GivenOption[];
  /** How many of the following words are its values. */
  taken: number;
  /** It has an option that is not listed. */
  unlisted?: boolean;
  /** That option may take the next word. */
  mayTakeNext?: boolean;
  /** Text in it that may be the value of that option. */
  loose?: Argument[];
}

const STEPS_PER_ABBREVIATION = 20;

/** `chain` is the subcommand, and then those that it inherits from. */
export function readOptionWord(chain: readonly CompiledProgram[], words: readonly Argument[], at: number): OptionWord {
  const word = words[at] as Argument;
  const { text } = word;
  const tables = chain[0]?.ownOptions ? [chain[0].ownOptions] : [];
  for (const { options } of chain) tables.push(options);
  const equals = text.indexOf('=');
  const written = equals < 0 ? text : text.slice(0, equals);
  const attached = equals < 0 ? undefined : rest(word, equals + 1);
  const isWord = chain.some(({ word_options }) => word_options);
  const isLong = text.startsWith('--');
  const name = isWord && isLong && !listed(tables, written) ? written.slice(1) : written;
  const result: OptionWord = { given: [], taken: 0, unlisted: false, mayTakeNext: false, loose: undefined };
  const take = (spelling: string, option: CompiledOption, value: Argument | undefined, doubted: boolean): void => {
    const values = value ? [value] : [];
    for (let next = at + 1; values.length < option.required && next < words.length; next++)
      values.push(words[next] as Argument);
    const specific =
      values[0] && tables.some(({ hasValues }) => hasValues)
        ? forValue(tables, `${spelling}=${values[0].text}`)
        : undefined;
    result.given.push({ name: spelling, option: specific ?? option, values, doubted });
    result.taken = values.length - (value ? 1 : 0);
  };

  const exact = listed(tables, name);
  if (exact) {
    take(name, exact, attached, attached !== undefined && exact.slots.length === 0);
    return result;
  }
  for (const options of tables) {
    const pattern = options.find(text);
    const option = pattern === undefined ? undefined : options.exact.get(pattern);
    if (pattern === undefined || option === undefined) continue;
    const start = pattern.includes('=') ? equals + 1 : pattern.indexOf('*');
    const value = start > 0 && start < text.length ? rest(word, start) : undefined;
    take(pattern.replace(/[=*].*/, ''), option, value, false);
    return result;
  }
  if (/^-\d+$/.test(text)) return result;
  if (isLong || isWord) {
    // Many programs take any unambiguous beginning of a long option.
    for (const options of isLong && name.length > 2 ? tables : []) {
      charge(options.exact.size * STEPS_PER_ABBREVIATION);
      for (const [spelling, option] of options.exact) {
        if (spelling.startsWith(name) && !spelling.includes('=')) take(spelling, option, attached, true);
      }
    }
    return { ...result, taken: 0, unlisted: true, mayTakeNext: !attached, loose: attached && [attached] };
  }
  let letter = 1;
  for (; /[\w#]/.test(text[letter] ?? ''); letter++) {
    const spelling = `-${text[letter]}`;
    const option = listed(tables, spelling);
    if (option === undefined) {
      result.unlisted = true;
      result.mayTakeNext = letter === text.length - 1;
      if (/[./]/.test(text) && (result.loose?.length ?? 0) < 2) {
        result.loose = [...(result.loose ?? []), rest(word, letter + 1)];
      }
      continue;
    }
    const hasValue = option.slots.length > 0;
    const value = hasValue && letter + 1 < text.length ? rest(word, letter + 1) : undefined;
    take(spelling, option, value, result.unlisted === true);
    if (hasValue) return result;
  }
  if (letter < text.length) result.unlisted = true;
  return result;
}

function listed(tables: readonly NameTable<CompiledOption>[], spelling: string): CompiledOption | undefined {
  for (const options of tables) {
    const option = options.exact.get(spelling);
    if (option) return option;
  }
  return undefined;
}

/** The entry for an option with this very value, as in `-X=GET`. */
function forValue(tables: readonly NameTable<CompiledOption>[], text: string): CompiledOption | undefined {
  for (const options of tables) {
    const pattern = options.find(text);
    if (pattern?.includes('=')) return options.exact.get(pattern);
  }
  return undefined;
}
