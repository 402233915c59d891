// The whole decision. Pure: the gate reads the facts before it, and commits the spends after it.
import { type Limit, ONE } from '../policy/limit.js';
import { checkAgentProfiles, checkGranted, checkPosture, checkRoles } from './checks/access.js';
import { checkApprovalRequired } from './checks/approval.js';
import { checkArguments, checkContext } from './checks/call-shape.js';
import { checkFindings } from './checks/findings.js';
import { checkGuards } from './checks/guards.js';
import { checkKillSwitches } from './checks/kill-switches.js';
import { checkRules } from './checks/rules.js';
import type { Check, Objection, Question } from './question.js';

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
  context: checkContext,
  arguments: checkArguments,
  guards: checkGuards,
  input: checkFindings,
  rules: checkRules,
  approval: checkApprovalRequired,
});

export const CHECK_NAMES = CHECKS.map(([name]) => name);

/** Is told what each check found. */
export type Trace = (check: string, objections: readonly Objection[]) => void;

/** What an allowed call takes from one limit. */
export interface Spend {
  limit: Limit;
  amount: bigint;
}

export type Verdict =
  | { denial: Objection }
  /** The call goes ahead once every hold is approved and every spend fits. */
  | { denial?: undefined; holds: Objection[]; warnings: Objection[]; spends: Spend[] };

export function decide(question: Question, trace?: Trace): Verdict {
  const holds: Objection[] = [];
  const warnings: Objection[] = [];
  for (const [name, check] of CHECKS) {
    const objections = run(name, check, question);
    trace?.(name, objections);
    for (const objection of objections) {
      if (objection.then === 'deny') return { denial: objection };
      (objection.then === 'escalate' ? holds : warnings).push(objection);
    }
  }
  return { holds, warnings, spends: question.tool.limits.map((limit) => ({ limit, amount: ONE })) };
}

/** Whether some call of this tool could be allowed for this caller. */
export function mayUse(question: Question): boolean {
  return Object.values(ACCESS_CHECKS).every((check) => check(question).every(({ then }) => then !== 'deny'));
}

function run(name: string, check: Check, question: Question): readonly Objection[] {
  try {
    return check(question);
  } catch (error) {
    return [{ then: 'deny', reason: 'rule_error', message: `The ${name} check failed: ${(error as Error).message}` }];
  }
}
