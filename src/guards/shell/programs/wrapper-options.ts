// Reads the options of a program that stops at its first operand, as those that run another command do.

import { BoundedMap } from '../../../base/bounded-map.js';
import { type Argument, couldBecomeOption, isOneWord, rest } from '../syntax/argument.js';

export interface GivenOptions {
  given: { option: string; value?: Argument }[];
  operands: readonly Argument[];
  /** The first word that leaves in doubt where the options end. */
  unknown?: Argument;
}

const ENTRIES = new BoundedMap<string, readonly string[]>(256);

/** `known` lists options with spaces between. One that ends in `:` takes a value, and in `?` may have one attached. */
export function readOptions(known: string, words: readonly Argument[]): GivenOptions {
  const result: GivenOptions = { given: [], operands: [] };
  let at = 0;
  for (let word = words[at]; word?.text.startsWith('-'); word = words[at]) {
    at++;
    const { text } = word;
    if (text === '--') break;
    if (couldBecomeOption(word) || !isOneWord(word)) result.unknown ??= word;
    const isLong = text.startsWith('--');
    const equals = text.includes('=') ? text.indexOf('=') : text.length;
    const names =
      isLong || text === '-'
        ? [text.slice(0, equals)]
        : text
            .slice(1)
            .split('')
            .map((letter) => `-${letter}`);
    for (const [index, name] of names.entries()) {
      const entry = findEntry(ENTRIES.getOrCreate(known, entriesOf), name);
      if (entry === undefined) {
        result.unknown ??= word;
        break;
      }
      const option = entry.replace(/[:?]$/, '');
      const start = isLong ? equals + 1 : index + 2;
      const attached = isLong ? equals < text.length : start < text.length;
      if (option === entry) {
        result.given.push({ option });
        continue;
      }
      const value = attached ? rest(word, start) : entry.endsWith(':') ? words[at++] : undefined;
      if (value && !isOneWord(value)) result.unknown ??= value;
      result.given.push({ option, value });
      break;
    }
  }
  result.operands = words.slice(at);
  return result;
}

function entriesOf(known: string): string[] {
  return known.split(/\s+/);
}

function findEntry(entries: readonly string[], name: string): string | undefined {
  const exact = entries.find((entry) => entry.startsWith(name) && /^[:?]?$/.test(entry.slice(name.length)));
  if (exact || !name.startsWith('--')) return exact;
  const longer = entries.filter((entry) => entry.startsWith(name));
  return longer.length === 1 ? longer[0] : undefined;
}
