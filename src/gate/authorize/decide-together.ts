// Calls that read nothing from the store are decided back to back, committed in order in one trip, and logged in one
// write. Their preconditions catch whatever an earlier one of them has changed.

import type { AuthorizeResponse } from '../../api/authorize.js';
import type { AuditEntry } from '../../audit/event.js';
import type { Principal } from '../../decision/principal.js';
import type { Transaction, TransactionResult } from '../../store/store.js';
import { NO_CONSENT } from '../approvals/consent.js';
import { appendOrUndo, requireAudit } from '../audit/append-or-undo.js';
import type { Gate } from '../gate.js';
import type { Switchboard } from '../kill-switches/switchboard.js';
import { CONFLICT } from '../state/retry-on-conflict.js';
import { concludeCommit, type PlannedCommit, planCommit } from './commit.js';
import { type Decision, responseOf } from './decision.js';
import { decisionEvents } from './decision-event.js';
import { commitMerged } from './merge-commits.js';
import { factsWithoutReading } from './read-facts.js';
import { type AuthorizeRequest, type RequestContext, type RequestWork, requestContext } from './request-context.js';
import { applyPolicy, applyShadowRules, workAfter } from './request-work.js';

/** Of arguments and context. A caller's share of the log is checked between groups, so one group must not add much to it. */
const GROUP_CHARACTERS = 16 * 1024;

/** Why a group ended: it was full or had all the calls, or the next call must be decided alone, or had a conflict. */
export type GroupEnd = 'full' | 'alone' | 'conflict';

interface Member {
  request: RequestContext;
  step: Decision | PlannedCommit;
}

/** Decides as many of the first calls as it can. Their answers are added to `answers` even if it then rejects. */
export async function decideTogether(
  gate: Gate,
  principal: Principal,
  calls: readonly AuthorizeRequest[],
  work: RequestWork,
  answers: AuthorizeResponse[],
): Promise<GroupEnd> {
  requireAudit(gate);
  const board = await gate.switchboard.current();
  const members: Member[] = [];
  let end: GroupEnd = 'full';
  let [spent, characters] = [{ ...work }, 0];
  for (const call of calls) {
    const request = requestContext(gate, principal, { ...call, work: spent });
    const step = planWithoutReading(gate, request, board);
    if (step === undefined) {
      end = 'alone';
      break;
    }
    members.push({ request, step });
    spent = workAfter(request, spent);
    characters += request.argumentsLength + JSON.stringify(call.context).length;
    if (characters >= GROUP_CHARACTERS) break;
  }
  if (members.length === 0) return end;

  const outcomes = (await commitAll(gate, members)).values();
  const responses: AuthorizeResponse[] = [];
  const events: AuditEntry[] = [];
  const undos: (() => Transaction[])[] = [];
  try {
    for (const { request, step } of members) {
      const decision = 'transaction' in step ? await concludeCommit(gate, step, resultOf(outcomes.next().value)) : step;
      if (decision === CONFLICT) return 'conflict';
      const response = responseOf(request, decision);
      if (decision.undo) undos.push(decision.undo);
      events.push(...decisionEvents(request, decision, response));
      responses.push(response);
      Object.assign(work, workAfter(request, request.call.work ?? work));
    }
    return end;
  } finally {
    await appendOrUndo(gate, events, () => undos.toReversed().flatMap((undo) => undo()));
    answers.push(...responses);
  }
}

async function commitAll({ store }: Gate, members: Member[]): Promise<PromiseSettledResult<TransactionResult>[]> {
  const transactions: Transaction[] = [];
  for (const { step } of members) if ('transaction' in step) transactions.push(step.transaction);
  // An estimate is settled by itself later, so it needs a receipt of its own.
  const settles = members.some(({ request }) => request.tool.limits.some(({ settles }) => settles));
  const merged = settles ? undefined : await commitMerged(store, transactions);
  return (
    merged?.map((value) => ({ status: 'fulfilled', value })) ?? Promise.allSettled(store.transactInOrder(transactions))
  );
}

/** Undefined for a call that needs facts, evidence or a person, or may come to. */
function planWithoutReading(gate: Gate, request: RequestContext, board: Switchboard): Member['step'] | undefined {
  const { tool } = request;
  if (tool.evidence.length > 0 || tool.memory.length > 0 || tool.limits.some(({ then }) => then === 'escalate'))
    return undefined;
  const facts = factsWithoutReading(gate, request, board);
  if (facts === undefined) return undefined;
  const result = applyPolicy(request, facts.input);
  if (result.status === 'denied') return { decision: 'deny', denial: result.denial };
  if (result.status !== 'passed' || result.holds.length > 0) return undefined;
  request.shadowRules = applyShadowRules(request, facts.input);
  return planCommit(gate, request, facts, result, NO_CONSENT, [], tool.taints);
}

function resultOf(outcome: PromiseSettledResult<TransactionResult> | undefined): TransactionResult {
  if (outcome?.status === 'fulfilled') return outcome.value;
  throw outcome?.reason;
}
