// Everything that the matching entries say about one tool, merged so that their order cannot matter.

import type { Detector } from '../redaction/detector.js';
import { type ApprovalTerms, mergeApprovalTerms } from './approval-terms.js';
import type { ArgumentGuard } from './argument-guard.js';
import type { Entry, Screen } from './entry.js';
import type { Limit } from './limit.js';
import type { Rule } from './rule.js';
import {
  ARGUMENT_LOGGING,
  type ArgumentLogging,
  EFFECTS,
  type Effect,
  mostSevere,
  RISKS,
  type Risk,
} from './vocabulary.js';

export interface ToolPolicy {
  entries: readonly Entry[];
  /** The entries with `roles`. With none, the tool is unknown. */
  grants: readonly Entry[];
  risk?: Risk;
  effect: Effect;
  connectors: readonly string[];
  guards: readonly ArgumentGuard[];
  rules: readonly Rule[];
  limits: readonly Limit[];
  approval: ApprovalTerms;
  screens: readonly Screen[];
  redacts: readonly Detector[];
  blocks: readonly Detector[];
  logging: ArgumentLogging;
}

export function mergeEntries(entries: readonly Entry[]): ToolPolicy {
  const documents = entries.map(({ document }) => document);
  const risks = documents.map(({ risk }) => risk);
  const effects = documents.map(({ effect }) => effect);
  return {
    entries,
    grants: entries.filter(({ document }) => document.roles !== undefined),
    risk: mostSevere(RISKS, risks),
    effect: mostSevere(EFFECTS, effects) ?? 'write',
    connectors: [...new Set(documents.flatMap(({ connector }) => connector ?? []))],
    guards: sortedBy(
      entries.flatMap(({ guards }) => guards),
      ({ id }) => id,
    ),
    rules: sortedBy(
      entries.flatMap(({ rules }) => rules),
      (rule) => `${rule.id}\0${rule.when.source}\0${rule.message}`,
    ),
    limits: tightestOfEachCounter(entries.flatMap(({ limits }) => limits)),
    approval: mergeApprovalTerms(documents.flatMap(({ approval }) => approval ?? [])),
    screens: entries.flatMap(({ screens }) => screens),
    redacts: [...new Set(entries.flatMap(({ redacts }) => redacts))],
    blocks: [...new Set(entries.flatMap(({ blocks }) => blocks))],
    logging:
      mostSevere(
        ARGUMENT_LOGGING,
        documents.map(({ audit }) => audit?.arguments),
      ) ?? 'redacted',
  };
}

/** Sorted by code unit, which is the same on every machine. */
export function sortedBy<T>(items: readonly T[], keyOf: (item: T) => string): T[] {
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((a, b) => (a.key < b.key ? -1 : Number(a.key > b.key)))
    .map(({ item }) => item);
}

/** Two limits that differ only in their maximum count the same calls, which must be charged once. */
function tightestOfEachCounter(limits: readonly Limit[]): Limit[] {
  const tightest = new Map<string, Limit>();
  for (const limit of sortedBy(limits, ({ counter, id }) => counter + id)) {
    const other = tightest.get(limit.counter);
    if (other === undefined || limit.max < other.max) tightest.set(limit.counter, limit);
  }
  return [...tightest.values()];
}
