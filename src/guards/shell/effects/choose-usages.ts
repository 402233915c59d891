// Chooses which usages of a program apply, given its options.

import { BoundedMap } from '../../../base/bounded-map.js';
import { charge } from '../../../base/work-budget.js';
import {
  type CompiledOption,
  type CompiledProgram,
  type CompiledUsage,
  parseUsage,
} from '../catalogue/compile-program.js';
import type { Given } from '../catalogue/format.js';
import type { Argument } from '../syntax/argument.js';
import type { GivenOption } from './read-options.js';

export interface Parts {
  /** The subcommand first, the program last. */
  chain: CompiledProgram[];
  options: GivenOption[];
  operands: { argument: Argument; maybeValue: boolean }[];
  /** Whether `--` is given. */
  ended: boolean;
  /** Run-time words that stand where an option may. */
  unsettled: Argument[];
  /** The options that are switched off, as `switchedOff` names them. */
  negated: string[];
}

const STEPS_PER_SPELLING = 20;
/** The catalogue's `refine` functions choose among a few texts. */
const REFINED = new BoundedMap<string, CompiledUsage>(1024);

/** `dryrun` for `--no-dry-run`, `--nodryrun`, `--dryRun=false` and `--dry-run false`. */
export function switchedOff(option: string, next: string | undefined): string[] {
  const isFalse = (next?.length === 5 && next.toLowerCase() === 'false') || /=(?:false|f|no|off|0)$/i.test(option);
  const names = isFalse ? [bareName(option)] : [];
  if (/^--no-?\w/.test(option)) names.push(bareName(option.slice('--no'.length)));
  return names;
}

/** Parsers differ in the dashes and the case that they accept. */
function bareName(option: string): string {
  return option.replace(/=.*|[-_]/gs, '').toLowerCase();
}

/** With more than one, the command has the effects of all. `hasCode` when it is given code or a command to run. */
export function usagesOf(parts: Parts, hasCode: boolean): CompiledUsage[] {
  const usages = usagesWith(parts, hasCode);
  if (parts.negated.length === 0) return usages;
  // A program may or may not know the spelling that switches a flag off, so both readings count.
  const options = parts.options.filter(
    ({ option }) => (option.required > 0 && !option.instead) || !isSwitchedOff(parts, option),
  );
  if (options.length === parts.options.length) return usages;
  return [...new Set([...usagesWith({ ...parts, options }, hasCode), ...usages])];
}

function usagesWith(parts: Parts, hasCode: boolean): CompiledUsage[] {
  const { chain, options, operands } = parts;
  const node = chain[0] as CompiledProgram;
  const refined = node.refine?.(givenOf(parts));
  const isBare = operands.length === 0 && !hasCode;
  const own = refined === undefined ? (isBare && node.bare) || node.does : REFINED.getOrCreate(refined, parseUsage);
  const replacing = options.filter(({ option }) => option.instead);
  if (replacing.length === 0) return own ? [own] : [];
  const usages = [...new Set(replacing.map(({ option }) => option.instead as CompiledUsage))];
  const isSure = ({ name }: GivenOption): boolean => !options.some((other) => other.name === name && other.doubted);
  const isReplaced = replacing.some(isSure) && parts.unsettled.length === 0;
  return own && !isReplaced ? [own, ...usages] : usages;
}

/** By any of its spellings, or an abbreviation of one. */
function isSwitchedOff({ chain, negated }: Parts, option: CompiledOption): boolean {
  const tables = chain.flatMap(({ options, ownOptions }) => (ownOptions ? [options, ownOptions] : [options]));
  return tables.some(({ exact }) => {
    charge((exact.size + negated.length) * STEPS_PER_SPELLING);
    return [...exact].some(
      ([spelling, each]) => each === option && negated.some((start) => bareName(spelling).startsWith(start)),
    );
  });
}

function givenOf({ options, operands, ended }: Parts): Given {
  return {
    has: (...names) => (ended && names.includes('--')) || options.some(({ name }) => names.includes(name)),
    values: (...names) => options.flatMap(({ name, values }) => (names.includes(name) ? values.map(textOf) : [])),
    operands: operands.map(({ argument }) => textOf(argument)),
  };
}

function textOf({ text }: Argument): string {
  return text;
}
