// The use case behind every way of asking: judge the call, write its audit event, and only then answer.
import { randomUUID } from 'node:crypto';
import type { Principal } from '../decision/principal.js';
import { digestOf, sha256 } from '../formats/digest.js';
import { canonicalJson } from '../formats/json.js';
import { StoreUnavailableError } from '../store/store.js';
import { appendOrUndo, requireAudit } from './append-or-undo.js';
import { decisionEvent } from './decision-event.js';
import type { Gate } from './gate.js';
import { type Answer, answerOf, type CallRequest, denied, type Inquiry, type Ruling } from './inquiry.js';
import { judge } from './judge.js';
import { partitionOf } from './partitions.js';
import { retryOnConflict } from './retry-on-conflict.js';

const UNAVAILABLE = denied('service_unavailable', 'Toolgate cannot decide just now. Try again shortly.');

/** Rejects, having issued no token, when the store or the audit log is unavailable. */
export function authorize(gate: Gate, principal: Principal, call: CallRequest): Promise<Answer> {
  return conclude(gate, openInquiry(gate, principal, call));
}

/** Decides in order, so that earlier calls have the first claim on a limit. */
export async function authorizeBatch(gate: Gate, principal: Principal, calls: CallRequest[]): Promise<Answer[]> {
  const answers: Answer[] = [];
  let available = true;
  for (const call of calls) {
    const inquiry = openInquiry(gate, principal, call);
    try {
      answers.push(available ? await conclude(gate, inquiry) : await recordOutage(gate, inquiry));
    } catch (error) {
      // Failing the whole batch now would lose the tokens that earlier calls have paid for.
      if (answers.length === 0) throw error;
      gate.log.warn({ err: error }, 'the rest of a batch is denied');
      available = false;
      answers.push(answerOf(inquiry, UNAVAILABLE));
    }
  }
  return answers;
}

export function openInquiry(gate: Gate, principal: Principal, call: CallRequest): Inquiry {
  const { policy } = gate;
  const canonical = canonicalJson(call.arguments);
  const argumentsSha256 = sha256(canonical);
  return {
    decisionId: randomUUID(),
    principal,
    partition: partitionOf(principal),
    call,
    argumentsSha256,
    argumentsLength: canonical.length,
    callDigest: digestOf(call.tool, argumentsSha256),
    policy,
    tool: policy.tools.lookup(call.tool),
  };
}

async function conclude(gate: Gate, inquiry: Inquiry): Promise<Answer> {
  requireAudit(gate);
  let ruling: Ruling;
  try {
    ruling = await retryOnConflict((attempt) => judge(gate, inquiry, attempt));
  } catch (error) {
    if (error instanceof StoreUnavailableError) await recordOutage(gate, inquiry);
    throw error;
  }
  const answer = answerOf(inquiry, ruling);
  await appendOrUndo(gate, [decisionEvent(inquiry, ruling, answer), ...(ruling.events ?? [])], ruling.undo);
  return answer;
}

async function recordOutage(gate: Gate, inquiry: Inquiry): Promise<Answer> {
  const answer = answerOf(inquiry, UNAVAILABLE);
  await gate.audit.append(decisionEvent(inquiry, UNAVAILABLE, answer));
  return answer;
}
