import type { Rule } from '../../policy/clauses/rule.js';
import type { Scope } from '../../policy/conditions/condition.js';
import { type DecisionInput, NO_OBJECTION, type Objection } from '../input.js';
import { scopeOf } from '../scope.js';

const OUTCOMES = {
  deny: { reason: 'rule_denied', says: 'denies this call' },
  escalate: { reason: 'approval_required', says: 'asks for an approval of this call' },
  warn: { reason: 'allowed', says: 'warns about this call' },
} as const;

export function checkRules(input: DecisionInput): readonly Objection[] {
  return applyRules(input.tool.rules, input);
}

/** What the shadow rules would have said. It is no part of the verdict. */
export function tryShadowRules(input: DecisionInput): readonly Objection[] {
  return applyRules(input.tool.shadowRules, input);
}

function applyRules(rules: readonly Rule[], input: DecisionInput): readonly Objection[] {
  if (rules.length === 0) return NO_OBJECTION;
  const scope = scopeOf(input);
  return rules.map((rule) => applyRule(rule, scope)).filter((objection) => objection !== undefined);
}

function applyRule({ id, when, then, message, location }: Rule, scope: Scope): Objection | undefined {
  try {
    const holds = when.evaluate(scope);
    if (holds === false) return undefined;
    if (holds !== true) throw new Error('its condition is neither true nor false');
    const { reason, says } = OUTCOMES[then];
    return { then, reason, rule: id, cause: when.source, message: message ?? `The rule ${id} ${says}.`, location };
  } catch (error) {
    const why = `The rule ${id} could not be evaluated: ${(error as Error).message}`;
    return { then: 'deny', reason: 'rule_error', rule: id, message: why, location };
  }
}
