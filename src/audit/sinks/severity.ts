import type { AuditEvent } from '../event.js';

/** `notice` is the gate at work, `warning` is someone stopped, and `alarm` calls for a person. */
export type Severity = 'routine' | 'notice' | 'warning' | 'alarm';

const BY_TYPE = new Map<string, Severity>([
  ['approval_requested', 'notice'],
  ['approval_rejected', 'notice'],
  ['approval_refused', 'warning'],
  ['access_refused', 'warning'],
  ['jwt_refused', 'warning'],
  ['jwt_refused_summary', 'warning'],
  ['injection_suspected', 'warning'],
  ['policy_rejected', 'warning'],
  ['kill_switch_lifted', 'warning'],
  ['kill_switch_set', 'alarm'],
  ['kill_switch_lift_failed', 'alarm'],
  ['store_reset', 'alarm'],
  ['policy_pinned', 'warning'],
  ['policy_released', 'warning'],
  ['audit_recovered', 'alarm'],
  ['audit_disk_warning', 'warning'],
  ['audit_disk_full', 'alarm'],
]);

export function severityOf(event: AuditEvent): Severity {
  if (event.reason === 'token_replayed' || event.reason === 'token_mismatch') return 'alarm';
  if (event.decision === 'deny' || event.valid === false || event.blocked === true) return 'warning';
  if (event.decision === 'escalate') return 'notice';
  return BY_TYPE.get(event.type) ?? 'routine';
}
