// Everything that the matching entries say about one tool, merged so that their order cannot matter.

import type { Obligations } from '../../api/obligations.js';
import { sortedBy } from '../../base/sorted-by.js';
import type { Detector } from '../../redaction/detector.js';
import type { ArgumentGuard } from '../arguments/argument-guard.js';
import { type Spellings, spellingsOf } from '../arguments/case-twin.js';
import { type ApprovalTerms, mergeApprovalTerms } from '../clauses/approval-terms.js';
import { type Limit, tightestOfEachCounter } from '../clauses/limit.js';
import { mergeObligations } from '../clauses/obligations.js';
import type { Rule } from '../clauses/rule.js';
import {
  ARGUMENT_LOGGING,
  type ArgumentLogging,
  EFFECTS,
  type Effect,
  mostSevere,
  RISKS,
  type Risk,
} from '../vocabulary.js';
import type { Entry, Screen } from './entry.js';
import { mergeSessionPolicy, type SessionPolicy } from './session-policy.js';
import { trimmed } from './trimmed.js';

export interface ToolPolicy extends SessionPolicy {
  entries: readonly Entry[];
  /** The entries with `roles`. With none, the tool is unknown. */
  grants: readonly Entry[];
  risk?: Risk;
  effect: Effect;
  connectors: readonly string[];
  guards: readonly ArgumentGuard[];
  rules: readonly Rule[];
  shadowRules: readonly Rule[];
  /** The arguments that rules and limits read. An empty path is all of them. */
  argumentPaths: readonly (readonly string[])[];
  argumentSpellings: Spellings;
  /** Those that count, and those that only compare a level. */
  limits: readonly Limit[];
  levels: readonly Limit[];
  approval: ApprovalTerms;
  obligations?: Obligations;
  screens: readonly Screen[];
  redacts: readonly Detector[];
  blocks: readonly Detector[];
  logging: ArgumentLogging;
  /** An MCP method that the policy does not name, and so leaves open. */
  unnamed?: true;
}

export function mergeEntries(matching: readonly Entry[]): ToolPolicy {
  const listed = matching.filter(({ document }) => document.unlisted === undefined);
  const entries = listed.some(({ document }) => document.roles !== undefined) ? listed : matching;
  const documents = entries.map(({ document }) => document);
  const risks = documents.map(({ risk }) => risk);
  const effects = documents.map(({ effect }) => effect);
  const effect = mostSevere(EFFECTS, effects) ?? 'write';
  const limits = tightestOfEachCounter(
    sortedBy(
      entries.flatMap((entry) => entry.limits),
      ({ counter, id }) => counter + id,
    ),
  );
  const rules = sortedBy(
    entries.flatMap((entry) => entry.rules),
    (rule) => `${rule.id}\0${rule.when.source}\0${rule.message}`,
  );
  const enforced = rules.filter(({ shadow }) => !shadow);
  const expressions = [
    ...enforced.map(({ when }) => when),
    ...limits.flatMap(({ measure, key }) => [measure, key]),
    ...entries.map(({ memory }) => memory?.key),
  ];
  const argumentPaths = expressions
    .flatMap((expression) => expression?.references ?? [])
    .flatMap((path) => (path[0] === 'args' ? [path.slice(1)] : []));
  const declared = documents.flatMap(({ arguments: schema }) => Object.keys(schema?.properties ?? {}));
  return trimmed<ToolPolicy>({
    entries,
    grants: entries.filter(({ document }) => document.roles !== undefined),
    risk: mostSevere(RISKS, risks),
    effect,
    connectors: [...new Set(documents.flatMap(({ connector }) => connector ?? []))],
    guards: sortedBy(
      entries.flatMap(({ guards }) => guards),
      ({ id }) => id,
    ),
    rules: enforced,
    shadowRules: rules.filter(({ shadow }) => shadow),
    limits: limits.filter(({ kind }) => kind !== 'level'),
    levels: limits.filter(({ kind }) => kind === 'level'),
    argumentPaths,
    argumentSpellings: spellingsOf([...argumentPaths, ...declared.map((name) => [name])]),
    obligations: mergeObligations(documents),
    approval: mergeApprovalTerms(documents.flatMap(({ approval }) => approval ?? [])),
    screens: entries.flatMap(({ screens }) => screens),
    redacts: [...new Set(entries.flatMap(({ redacts }) => redacts))],
    blocks: [...new Set(entries.flatMap(({ blocks }) => blocks))],
    logging:
      mostSevere(
        ARGUMENT_LOGGING,
        documents.map(({ audit }) => audit?.arguments),
      ) ?? 'redacted',
    // Last, so that V8 keeps the fields above inside the object.
    ...mergeSessionPolicy(entries, effect),
  });
}
