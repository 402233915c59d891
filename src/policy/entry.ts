import type { Location } from '../formats/problem.js';
import { expandBraces } from '../formats/wildcard.js';
import type { Detector } from '../redaction/detector.js';
import { checkApprovalTerms } from './approval-terms.js';
import { type ArgumentGuard, compileArgumentGuard } from './argument-guard.js';
import type { ArgumentCheck } from './argument-schema.js';
import { type DetectorTable, detectorsNamed } from './detector-table.js';
import type { EntryDocument } from './document.js';
import { compileLimit, type Limit } from './limit.js';
import { compileRules, type Rule } from './rule.js';
import type { Site } from './site.js';

/** What all the entries of one policy compile with. */
export interface Shared {
  compileSchema(schema: object): ArgumentCheck;
  detectors: DetectorTable;
}

/** A detector that the arguments must pass. */
export interface Screen {
  detector: Detector;
  then: 'deny' | 'escalate';
  location: Location;
}

/** One key of `tools`, compiled. */
export interface Entry {
  pattern: string;
  /** The pattern with its braces expanded. */
  alternatives: readonly string[];
  document: EntryDocument;
  checkArguments?: ArgumentCheck;
  guards: readonly ArgumentGuard[];
  rules: readonly Rule[];
  limits: readonly Limit[];
  screens: readonly Screen[];
  redacts: readonly Detector[];
  blocks: readonly Detector[];
  locate(...path: readonly (string | number)[]): Location;
}

export function compileEntry(
  pattern: string,
  document: EntryDocument,
  site: Site,
  { compileSchema, detectors }: Shared,
): Entry {
  const { arguments: schema, guards = {}, rules = [], limits = [] } = document;
  checkApprovalTerms(document.approval ?? {}, site.at('approval'));
  return {
    pattern,
    alternatives: site.attempt(() => expandToolPattern(pattern)) ?? [],
    document,
    checkArguments: schema && site.at('arguments').attempt(() => compileSchema(schema)),
    guards: Object.entries(guards).flatMap(([address, settings]) => {
      const here = site.at('guards', address);
      return here.attempt(() => compileArgumentGuard(address, settings, here)) ?? [];
    }),
    rules: compileRules(rules, site.at('rules')),
    limits: limits.flatMap((limit, index) => {
      const here = site.at('limits', index);
      return here.attempt(() => compileLimit(pattern, limit, here)) ?? [];
    }),
    screens: (['deny', 'escalate'] as const).flatMap((then) => {
      const here = site.at('input', then);
      return detectorsNamed(document.input?.[then], detectors, here).map((detector) => ({
        detector,
        then,
        location: here.location(),
      }));
    }),
    redacts: detectorsNamed(document.output?.redact, detectors, site.at('output', 'redact')),
    blocks: detectorsNamed(document.output?.block, detectors, site.at('output', 'block')),
    locate: (...path) => site.at(...path).location(),
  };
}

/** Other glob syntax is refused: taken literally it would match nothing, and its restrictions would never apply. */
export function expandToolPattern(pattern: string): string[] {
  const alternatives = expandBraces(pattern);
  if (alternatives.some((name) => /^[!\s]|[[\]|,]|\s$|^$/.test(name))) {
    throw new Error(`"${pattern}" is not a name or a glob: a glob may use *, ? and {a,b}`);
  }
  return alternatives;
}
