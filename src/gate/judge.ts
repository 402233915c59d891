// One attempt at a call: read the facts, decide, and commit in one step.
import { switchSubject } from '../decision/checks/kill-switches.js';
import { decide } from '../decision/decide.js';
import type { Question } from '../decision/question.js';
import type { Charge, Transaction, Usage, Write } from '../store/store.js';
import { type CallRecord, callKey } from './call-record.js';
import { chargeOf, limitDenial } from './charges.js';
import { newToken, type TokenRecord, tokenKey } from './execution-token.js';
import type { Gate } from './gate.js';
import { denied, type Inquiry, type Ruling } from './inquiry.js';
import { CONFLICT } from './retry-on-conflict.js';
import { readRecord, type Stored, stored } from './stored.js';
import { isOn, timeOn } from './switchboard.js';

export async function judge(gate: Gate, inquiry: Inquiry, attempt: number): Promise<Ruling | typeof CONFLICT> {
  const { policy, tool, call, principal, partition, decisionId } = inquiry;
  const board = await gate.switchboard.current();
  const now = timeOn(board);
  const earlier = await earlierCall(gate, inquiry, attempt);
  const facts = { killSwitches: board.switches.filter((record) => isOn(record, now)) };
  const question: Question = { policy, tool, call, principal, facts, now };

  const verdict = decide(question);
  if (verdict.denial) return { decision: 'deny', denial: verdict.denial };
  if (earlier?.record?.redeemed) return denied('call_replayed', 'A token for this call_id was redeemed already.');
  if (call.approvalId !== undefined) return denied('approval_invalid', 'There is no such approval for this call.');

  const spends = earlier?.record ? [] : verdict.spends;
  const charges = spends.map((spend) => chargeOf(spend, principal, call.sessionId));
  const expiresAt = now + gate.settings.tokenTtlMs;
  const token = newToken(partition, expiresAt);
  const record: TokenRecord = {
    ...switchSubject(question),
    decisionId,
    call: inquiry.callDigest,
    board: board.version,
    callKey: earlier?.unchanged.key,
  };
  const writes: Write[] = [
    { op: 'set', key: tokenKey(token), value: JSON.stringify(record), ttl: gate.settings.tokenTtlMs },
  ];
  if (earlier && !earlier.record) {
    const value = JSON.stringify({ decisionId } satisfies CallRecord);
    writes.push({ op: 'set', key: earlier.unchanged.key, value, ttl: gate.settings.callIdTtlMs });
  }

  // A held call is tried against the limits too: deny beats escalate, and nobody should approve what cannot run.
  const dryRun = call.dryRun === true || verdict.holds.length > 0;
  const checks = earlier && [earlier.unchanged];
  const outcome = await gate.store.transact({ partition, checks, charges, writes, dryRun });
  if (outcome.status === 'conflict') return CONFLICT;
  if (outcome.status === 'exceeded') return { decision: 'deny', denial: limitDenial(spends, outcome) };
  if (verdict.holds.length > 0) return { decision: 'escalate', holds: verdict.holds };

  const undo = (): Transaction[] => [
    { partition, writes: writes.map(({ key }) => ({ op: 'delete', key })) },
    ...charges.map((charge, index) => refund(charge, outcome.usage[index] as Usage)),
  ];
  const grant = dryRun ? undefined : { token, expiresAt, undo };
  return { decision: 'allow', warnings: verdict.warnings, grant, retryOf: earlier?.record?.decisionId };
}

/** The first attempt assumes that the id is new, which saves a read. The commit checks the assumption. */
function earlierCall(
  gate: Gate,
  { call, callDigest, partition }: Inquiry,
  attempt: number,
): Stored<CallRecord> | Promise<Stored<CallRecord>> | undefined {
  if (call.callId === undefined) return undefined;
  const key = callKey(call.callId, callDigest);
  return attempt === 0 ? stored(key, null) : readRecord(gate.store, partition, key);
}

function refund({ partition, key }: Charge, { receipt }: Usage): Transaction {
  return { partition, writes: [{ op: 'settle', key, receipt, amount: 0n }] };
}
