import type { AuthorizeResponse } from '../../api/authorize.js';
import type { AuditEntry } from '../../audit/event.js';
import { describePrincipal, loggable, loggedCall } from '../audit/audit-fields.js';
import { loggedOffers } from '../grants/offers.js';
import type { Decision } from './decision.js';
import type { RequestContext } from './request-context.js';

const MORE_DETAIL = { hash: 'redacted', redacted: 'full', full: 'full' } as const;

/** All that a decision adds to the audit log. One that is redeemed at once is logged as if a token had been. */
export function decisionEvents(request: RequestContext, decision: Decision, answer: AuthorizeResponse): AuditEntry[] {
  const event = decisionEvent(request, decision, answer);
  const events: AuditEntry[] = decision.events ? [event, ...decision.events] : [event];
  if (answer.redeemed) {
    const { principal } = event;
    events.push({
      type: 'redeem',
      valid: true,
      decision_id: event.decision_id,
      principal,
      issued_to: principal.id,
      tenant: principal.tenant,
      issuer: principal.tenant === undefined ? undefined : principal.issuer,
      tool: event.tool,
      arguments_sha256: event.arguments_sha256,
      session_id: event.session_id,
      trace_id: event.trace_id,
    });
  }
  return events;
}

/** It is built field by field, so that the token cannot slip into it. */
export function decisionEvent(
  request: RequestContext,
  decision: Decision,
  answer: AuthorizeResponse,
): AuditEntry<'decision'> {
  const { call, tool } = request;
  const flagged = decision.decision === 'allow' ? decision.warnings.find(({ silent }) => silent) : undefined;
  const logged = loggedCall(request, flagged ? MORE_DETAIL[tool.logging] : tool.logging);
  return {
    type: 'decision',
    decision_id: answer.decision_id,
    decision: answer.decision,
    reason: answer.reason,
    rule: answer.rule,
    message: answer.decision === 'allow' && !flagged ? answer.message : logged.message((flagged ?? answer).message),
    audit_level: flagged && 'elevated',
    taint: request.taint,
    adds_taint: decision.decision === 'allow' ? decision.addsTaint : undefined,
    warnings: answer.warnings?.flatMap((warning) => logged.message(warning) ?? []),
    principal: describePrincipal(request.principal),
    asked_by: call.askedBy && describePrincipal(call.askedBy),
    tool: loggable(call.tool),
    effect: tool.effect,
    risk: tool.risk,
    arguments: logged.arguments,
    arguments_sha256: request.argumentsSha256,
    context: logged.context,
    session_id: loggable(call.sessionId),
    workflow: loggable(call.workflow),
    call_id: loggable(call.callId),
    approval_id:
      answer.approval?.id ?? (decision.decision === 'allow' ? decision.approvalId : loggable(call.approvalId)),
    grant_ids: decision.decision === 'allow' ? decision.grantIds : undefined,
    offers: decision.decision === 'escalate' ? loggedOffers(logged, request, decision.holds) : undefined,
    obligations: answer.obligations,
    honours: loggable(call.honours),
    retry_of: decision.decision === 'allow' ? decision.retryOf : undefined,
    steps_before: (answer.reason === 'too_complex' && call.work?.live) || undefined,
    dry_run: call.dryRun || undefined,
    policy_revision: answer.policy_revision,
    shadow_rules: request.shadowRules?.length
      ? request.shadowRules.map(({ rule, then, reason }) => ({ rule, then, reason }))
      : undefined,
    shadow_policy: request.shadowPolicy,
    trace_id: call.traceId,
  };
}
