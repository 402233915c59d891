/** Why a call was allowed, denied or escalated. `docs/reasons.md` is checked against this list. */
export const REASONS = [
  'allowed',
  'kill_switch',
  'unknown_tool',
  'insufficient_role',
  'agent_restricted',
  'device_not_compliant',
  'auth_method_required',
  'context_required',
  'invalid_arguments',
  'guard_denied',
  'sensitive_data',
  'rule_denied',
  'rule_error',
  'rate_limited',
  'call_replayed',
  'approval_required',
  'approval_rejected',
  'approval_invalid',
  'too_many_approvals',
  'service_unavailable',
] as const;

export type Reason = (typeof REASONS)[number];
