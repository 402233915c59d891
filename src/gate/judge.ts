// One attempt at a call: read the facts, decide, and commit in one step.
import { switchSubject } from '../decision/checks/kill-switches.js';
import { decide } from '../decision/decide.js';
import type { Question } from '../decision/question.js';
import type { Charge, Transaction, Usage } from '../store/store.js';
import { NO_CONSENT, readConsent } from './approvals/consent.js';
import { heldBy, requestApproval } from './approvals/request-approval.js';
import { type CallRecord, callKey } from './call-record.js';
import { chargeOf, limitDenial } from './charges.js';
import { newToken, type TokenRecord, tokenKey } from './execution-token.js';
import type { Gate } from './gate.js';
import { denied, type Inquiry, type Ruling } from './inquiry.js';
import { emptyPlan, planCreate } from './plan.js';
import { CONFLICT } from './retry-on-conflict.js';
import { readRecord, type Stored, stored } from './stored.js';
import { isOn, timeOn } from './switchboard.js';

export async function judge(gate: Gate, inquiry: Inquiry, attempt: number): Promise<Ruling | typeof CONFLICT> {
  const { policy, tool, call, principal, partition, decisionId } = inquiry;
  const board = await gate.switchboard.current();
  const now = timeOn(board);
  const facts = { killSwitches: board.switches.filter((record) => isOn(record, now)) };
  const question: Question = { policy, tool, call, principal, facts, now };

  const verdict = decide(question, inquiry.trace);
  if (verdict.denial) return { decision: 'deny', denial: verdict.denial };

  const plan = emptyPlan();
  const involvesPeople = verdict.holds.length > 0 || call.approvalId !== undefined;
  const earlier = await earlierCall(gate, inquiry, attempt > 0 || involvesPeople);
  if (earlier?.record?.redeemed) return denied('call_replayed', 'A token for this call_id was redeemed already.');
  const approved = involvesPeople ? await readConsent(gate, inquiry, verdict.holds, earlier?.record, plan) : NO_CONSENT;
  // A parallel retry of this very call may be what used the approval.
  if (approved.refusal) return earlier && attempt === 0 ? CONFLICT : approved.refusal;
  const held = !verdict.holds.every(approved.covers);

  const expiresAt = now + gate.settings.tokenTtlMs;
  const token = newToken(partition, expiresAt);
  const record: TokenRecord = {
    ...switchSubject(question),
    decisionId,
    call: inquiry.callDigest,
    board: board.version,
    callKey: earlier?.unchanged.key,
  };
  planCreate(plan, tokenKey(token), record, gate.settings.tokenTtlMs);
  if (earlier) plan.checks.push(earlier.unchanged);
  if (earlier && !earlier.record) {
    const remembered: CallRecord = { decisionId, consent: approved.consent };
    planCreate(plan, earlier.unchanged.key, remembered, gate.settings.callIdTtlMs);
  }

  // A held call is tried against the limits too: deny beats escalate, and nobody should approve what cannot run.
  const dryRun = call.dryRun === true || held;
  const spends = earlier?.record ? [] : verdict.spends;
  const charges = spends.map((spend) => chargeOf(spend, principal, call.sessionId));
  const outcome = await gate.store.transact({ partition, checks: plan.checks, charges, writes: plan.writes, dryRun });
  if (outcome.status === 'conflict') return CONFLICT;
  if (outcome.status === 'exceeded') return { decision: 'deny', denial: limitDenial(spends, outcome) };
  if (held && approved.pending) return heldBy(gate, verdict.holds, approved.pending);
  if (held) return requestApproval(gate, inquiry, verdict.holds);

  const { warnings } = verdict;
  const basis = { approvalId: approved.consent?.approvalId, retryOf: earlier?.record?.decisionId };
  if (dryRun) return { decision: 'allow', warnings, ...basis };
  const undo = (): Transaction[] => [
    { partition, writes: plan.undo },
    ...charges.map((charge, index) => refund(charge, outcome.usage[index] as Usage)),
  ];
  return { decision: 'allow', warnings, ...basis, grant: { token, expiresAt }, undo };
}

/** Without `look`, assumes that the id is new, which saves a read. The commit checks the assumption. */
function earlierCall(
  gate: Gate,
  { call, callDigest, partition }: Inquiry,
  look: boolean,
): Stored<CallRecord> | Promise<Stored<CallRecord>> | undefined {
  if (call.callId === undefined) return undefined;
  const key = callKey(call.callId, callDigest);
  return look ? readRecord(gate.store, partition, key) : stored(key, null);
}

function refund({ partition, key }: Charge, { receipt }: Usage): Transaction {
  return { partition, writes: [{ op: 'settle', key, receipt, amount: 0n }] };
}
