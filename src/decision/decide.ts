// The whole decision. Pure: the gate reads the facts before it, and commits the spends after it.

import { charge, unmetered, type WorkBudget, workBudget } from '../base/work-budget.js';
import { checkAgentProfiles, checkGranted, checkPosture, checkRoles } from './checks/access.js';
import { checkApprovalRequired } from './checks/approval.js';
import { checkArguments, checkContext } from './checks/call-shape.js';
import { checkEvidence, needsEvidence } from './checks/evidence.js';
import { checkFindings } from './checks/findings.js';
import { checkGuards } from './checks/guards.js';
import { checkKillSwitches } from './checks/kill-switches.js';
import { checkMemory } from './checks/memory.js';
import { checkObligations } from './checks/obligations.js';
import { checkRules } from './checks/rules.js';
import { checkOrder, checkSession } from './checks/session.js';
import { checkTaint } from './checks/taint.js';
import type { Check, DecisionInput, Objection } from './input.js';
import { checkLevels, type Spend, spendsOf } from './spends.js';
import { CALL_STEPS, keptForRetries, tooComplex, withinBudget } from './work.js';

/** These do not look at the arguments, so they also decide which tools a caller is shown. */
const ACCESS_CHECKS: Record<string, Check> = {
  kill_switches: checkKillSwitches,
  granted: checkGranted,
  roles: checkRoles,
  agent_profile: checkAgentProfiles,
  posture: checkPosture,
};

const CHECKS = Object.entries<Check>({
  ...ACCESS_CHECKS,
  session: checkSession,
  context: checkContext,
  arguments: keptForRetries(checkArguments),
  guards: keptForRetries(checkGuards),
  input: keptForRetries(checkFindings),
  obligations: checkObligations,
  evidence: checkEvidence,
  rules: checkRules,
  order: checkOrder,
  memory: checkMemory,
  taint: checkTaint,
  levels: checkLevels,
  approval: checkApprovalRequired,
}).map(([name, check]) => ({ name, check }));

export const CHECK_NAMES = CHECKS.map(({ name }) => name);

/** Is told what each check found. */
export type Trace = (check: string, objections: readonly Objection[]) => void;

/** No check denies the call. It goes ahead once every hold is approved and every spend fits its limit. */
export interface Passed {
  holds: Objection[];
  warnings: Objection[];
  spends: Spend[];
}

export type PolicyResult =
  | { status: 'denied'; denial: Objection }
  /** The checks so far pass. Ask again with `facts.evidence`. */
  | { status: 'needs_evidence' }
  | ({ status: 'passed' } & Passed);

export function decide(input: DecisionInput, trace?: Trace, budget: WorkBudget = workBudget(CALL_STEPS)): PolicyResult {
  /** The check that is running, for the denial should the budget run out. */
  let running: string | undefined;
  function runChecks(): PolicyResult {
    const holds: Objection[] = [];
    const warnings: Objection[] = [];
    for (const { name, check } of CHECKS) {
      if (check === checkEvidence && needsEvidence(input)) return { status: 'needs_evidence' };
      running = name;
      const objections = run(name, check, input);
      // This throws if the check was cut short and hid that.
      charge(0);
      if (trace) tell(trace, name, objections);
      if (objections.length === 0) continue;
      for (const objection of objections) {
        if (objection.then === 'deny') return { status: 'denied', denial: objection };
        (objection.then === 'escalate' ? holds : warnings).push(objection);
      }
    }
    running = undefined;
    const spends = spendsOf(input);
    return Array.isArray(spends) ? { status: 'passed', holds, warnings, spends } : { status: 'denied', denial: spends };
  }
  return withinBudget(budget, runChecks, () => {
    const denial = tooComplex(running === undefined ? 'limits' : `${running} check`);
    if (running !== undefined) trace?.(running, [denial]);
    return { status: 'denied', denial };
  });
}

/** Whether some call of this tool could be allowed for this caller. */
export function mayUse(input: DecisionInput): boolean {
  return Object.values(ACCESS_CHECKS).every((check) => check(input).every(({ then }) => then !== 'deny'));
}

/** Apart, since a closure inside the loop would cost memory for every check of every call. */
function tell(trace: Trace, name: string, objections: readonly Objection[]): void {
  unmetered(() => trace(name, objections));
}

function run(name: string, check: Check, input: DecisionInput): readonly Objection[] {
  try {
    return check(input);
  } catch (error) {
    return [{ then: 'deny', reason: 'rule_error', message: `The ${name} check failed: ${(error as Error).message}` }];
  }
}
