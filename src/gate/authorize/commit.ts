// The one atomic step of a decision: its limits, approval, token and session, provided that its facts still hold.
import { switchSubject } from '../../decision/checks/kill-switches.js';
import type { Passed } from '../../decision/decide.js';
import { overLimit, type Spend, warningAt } from '../../decision/spends.js';
import type { Source } from '../../policy/vocabulary.js';
import { attemptKey, tokenKey } from '../../store/keys.js';
import type { Precondition, Transaction, TransactionResult, Usage } from '../../store/store.js';
import { type Approved, NO_CONSENT } from '../approvals/consent.js';
import type { Gate } from '../gate.js';
import { type GrantRecord, useCharge } from '../grants/grant-record.js';
import { chargeOf, limitDenial, type Receipt, settlement } from '../limits/charges.js';
import { rememberEstimate } from '../limits/settle-cost.js';
import { markMemoryTainted } from '../sessions/memory.js';
import { planCall } from '../sessions/note-call.js';
import { taintsOf } from '../sessions/note-result.js';
import { planCreate, planReplace } from '../state/plan.js';
import { CONFLICT } from '../state/retry-on-conflict.js';
import { newToken, packToken } from '../tokens/execution-token.js';
import { asRedeemed, withPaid } from './call-record.js';
import type { Decision } from './decision.js';
import type { RequestFacts } from './read-facts.js';
import type { RequestContext } from './request-context.js';

/** A commit that is ready to be sent. */
export interface PlannedCommit {
  transaction: Transaction;
  request: RequestContext;
  facts: RequestFacts;
  passed: Passed;
  approved: Approved;
  grants: readonly GrantRecord[];
  taints: readonly Source[];
  held: boolean;
  issued?: { token: string; expiresAt: number };
  /** Holds as long as no later retry of the call has been allowed. */
  unretried?: Precondition;
}

/** A held call changes nothing. It comes back as an escalate that names its holds and has no approval yet. */
export async function commit(
  gate: Gate,
  request: RequestContext,
  facts: RequestFacts,
  passed: Passed,
  approved: Approved,
  grants: readonly GrantRecord[] = [],
): Promise<Decision | typeof CONFLICT> {
  const { tool, principal } = request;
  const taints = tool.memory.length > 0 ? await taintsOf(facts.session, principal, tool) : tool.taints;
  const planned = planCommit(gate, request, facts, passed, approved, grants, taints);
  return await concludeCommit(gate, planned, await gate.store.transact(planned.transaction));
}

export function planCommit(
  gate: Gate,
  request: RequestContext,
  facts: RequestFacts,
  passed: Passed,
  approved: Approved,
  grants: readonly GrantRecord[],
  taints: readonly Source[],
): PlannedCommit {
  const { call, principal, partition } = request;
  const { input, session, plan, earlier } = facts;
  const { spends } = passed;
  const held = !passed.holds.every(approved.covers);
  // A held call is checked against the limits too, so that nobody is asked to approve a call that cannot run.
  const dryRun = call.dryRun === true || held;
  const unretried = planCallRecord(gate, request, facts, spends, approved);
  const issued = call.redeem ? undefined : planToken(gate, request, facts);
  if (!dryRun) planCall(session, input, request.decisionId, taints, plan);
  const charges = spends.map((spend) => {
    const { then } = spend.limit;
    return chargeOf(
      spend,
      principal,
      call.sessionId,
      then === 'warn' || (then === 'escalate' && approved.covers(overLimit(spend))),
    );
  });
  if (!earlier?.record) charges.push(...grants.map((grant) => useCharge(partition, grant)));
  const transaction = { partition, checks: plan.checks, charges, writes: plan.writes, dryRun };
  return { transaction, request, facts, passed, approved, grants, taints, held, issued, unretried };
}

export async function concludeCommit(
  gate: Gate,
  { transaction, request, facts, passed, approved, grants, taints, held, issued, unretried }: PlannedCommit,
  outcome: TransactionResult,
): Promise<Decision | typeof CONFLICT> {
  const { tool, call, principal, partition } = request;
  const { session, plan, earlier, lostAttempt } = facts;
  const { charges = [], dryRun } = transaction;
  const { spends } = passed;
  if (outcome.status === 'conflict') return CONFLICT;
  const usage = outcome.status === 'committed' ? outcome.usage : undefined;
  if (outcome.status === 'exceeded') {
    const denial = limitDenial(spends, outcome);
    if (denial) return { decision: 'deny', denial };
    // Only limits that escalate are exceeded. Start again with the approvals read, since one may cover them.
    if (approved === NO_CONSENT) return CONFLICT;
  }
  if (held || usage === undefined) {
    const over = spends.filter(
      (spend, index) => spend.limit.then === 'escalate' && isOver(spend, index, outcome, charges[index]?.soft),
    );
    return { decision: 'escalate', holds: [...passed.holds, ...over.map(overLimit)] };
  }

  const warnings = passed.warnings.slice();
  for (const [index, spend] of spends.entries()) {
    const warning = warningAt(spend, (usage[index] as Usage).total);
    if (warning) warnings.push(warning);
  }
  const retryOf = (lostAttempt ?? earlier?.record)?.decisionId;
  const approvalId = approved.consent?.approvalId;
  const grantIds = grants.length > 0 ? grants.map(({ id }) => id) : undefined;
  if (dryRun) return { decision: 'allow', warnings, approvalId, grantIds, retryOf };
  const receipts = (): Receipt[] =>
    charges.map(({ partition: owner, key }, index) => ({
      partition: owner,
      key,
      receipt: (usage[index] as Usage).receipt,
    }));
  if (tool.effect !== 'read' && tool.memory.length > 0 && request.taint)
    await markMemoryTainted(session, principal, tool.memory);
  if (tool.limits.some(({ settles }) => settles)) {
    await rememberEstimate(gate, request, {
      receipts: receipts().filter((_, index) => spends[index]?.limit.settles),
      retryOf,
    });
  }
  const undo = (): Transaction[] => [
    { partition, checks: unretried && [unretried], writes: plan.undo },
    ...receipts().map((receipt) => settlement(receipt, 0n)),
  ];
  return {
    decision: 'allow',
    warnings,
    approvalId,
    grantIds,
    retryOf,
    addsTaint: taints.length > 0 ? taints : undefined,
    issued,
    redeemed: call.redeem || undefined,
    undo,
  };
}

/** When another limit refused the commit, a soft charge's total is not known, and it is taken to be over. */
function isOver(
  { limit }: Spend,
  index: number,
  outcome: Exclude<TransactionResult, { status: 'conflict' }>,
  soft = false,
): boolean {
  if (outcome.status === 'committed') return (outcome.usage[index] as Usage).total > limit.max;
  return soft || outcome.exceeded.some(({ charge }) => charge === index);
}

function planToken(
  gate: Gate,
  request: RequestContext,
  { input, plan, earlier, boardVersion }: RequestFacts,
): { token: string; expiresAt: number } {
  const { decisionId, partition, callDigest } = request;
  const { tokenTtlMs } = gate.settings;
  const expiresAt = input.now + tokenTtlMs;
  const token = newToken(partition, expiresAt);
  const record = {
    subject: switchSubject(input),
    decisionId,
    call: callDigest,
    board: boardVersion,
    callKey: earlier?.unchanged.key,
    obligations: input.tool.obligations,
  };
  planCreate(plan, tokenKey(token), packToken(record), tokenTtlMs);
  return { token, expiresAt };
}

/** For a call that is redeemed at once, gives the check that its record is still the one planned here. */
function planCallRecord(
  { settings }: Gate,
  { decisionId, call }: RequestContext,
  { input: { now }, plan, earlier, lostAttempt }: RequestFacts,
  spends: readonly Spend[],
  { consent }: Approved,
): Precondition | undefined {
  if (earlier === undefined) return undefined;
  const { key } = earlier.unchanged;
  const paid = withPaid(earlier.record ?? { decisionId, allowedAt: now, paid: {}, consent }, spends, now);
  const record = call.redeem ? asRedeemed({ allowedAt: now }) : paid;
  if (earlier.record) planReplace(plan, earlier, record);
  else {
    plan.checks.push(earlier.unchanged);
    planCreate(plan, key, record, settings.callIdTtlMs);
  }
  if (!call.redeem) return undefined;
  if (call.attemptId !== undefined && !lostAttempt)
    planCreate(plan, attemptKey(key, call.attemptId), paid, settings.tokenTtlMs);
  return { op: 'value', key, equals: JSON.stringify(record) };
}
