// What the gate decided about one call, and the response that tells the caller.

import type { AuthorizeResponse } from '../../api/authorize.js';
import type { Reason } from '../../api/reasons.js';
import type { AuditEntry } from '../../audit/event.js';
import { isoTime } from '../../base/text/iso-time.js';
import type { Objection } from '../../decision/input.js';
import type { Source } from '../../policy/vocabulary.js';
import type { Transaction } from '../../store/store.js';
import type { Denial } from '../limits/charges.js';
import type { RequestContext } from './request-context.js';

export type Decision = (
  | { decision: 'deny'; denial: Denial }
  | { decision: 'escalate'; holds: readonly Objection[]; approval?: AuthorizeResponse['approval'] }
  | {
      decision: 'allow';
      warnings: readonly Objection[];
      /** A dry run has neither of these, and any other allow has one. */
      issued?: { token: string; expiresAt: number };
      redeemed?: true;
      /** The approval, or the extension of one, that lifted the holds. */
      approvalId?: string;
      /** The grants that lifted holds. */
      grantIds?: string[];
      /** The decision that was charged for this `call_id`. */
      retryOf?: string;
      /** What the call has tainted its session with, if anything. */
      addsTaint?: readonly Source[];
    }
) & {
  /** Written along with the decision's own event. */
  events?: AuditEntry[];
  /** Takes the commit back. */
  undo?: () => Transaction[];
};

export function denied(reason: Reason, message: string): Decision {
  return { decision: 'deny', denial: { then: 'deny', reason, message } };
}

export function responseOf(
  { decisionId: decision_id, policy, tool }: RequestContext,
  decision: Decision,
): AuthorizeResponse {
  const policy_revision = policy.revision;
  if (decision.decision === 'deny') {
    const { reason, message, rule, retryAfterSeconds: retry_after_seconds } = decision.denial;
    return { decision: 'deny', reason, message, rule, decision_id, policy_revision, retry_after_seconds };
  }
  if (decision.decision === 'escalate') {
    const { reason, rule } = decision.holds[0] as Objection;
    const message = decision.holds.map((hold) => hold.message).join(' ');
    return { decision: 'escalate', reason, message, rule, decision_id, policy_revision, approval: decision.approval };
  }
  const { issued } = decision;
  const warnings = decision.warnings.filter(({ silent }) => !silent);
  return {
    decision: 'allow',
    reason: 'allowed',
    message: 'Allowed.',
    decision_id,
    policy_revision,
    token: issued?.token,
    expires_at: issued && isoTime(issued.expiresAt),
    redeemed: decision.redeemed,
    obligations: tool.obligations,
    warnings: warnings.length > 0 ? warnings.map(({ message }) => message) : undefined,
  };
}
