// Every type of audit event, with its fields. To add one, list it here and in docs/audit.md; the type check then asks
// for its row in sinks/classify.ts.

import type { Offer, OfferView } from '../api/grants.js';
import type { KeyRequest } from '../api/keys.js';
import type { Obligations } from '../api/obligations.js';
import type { Reason } from '../api/reasons.js';
import type { Finding } from '../api/results.js';
import type { JsonObject } from '../base/json/json.js';
import type { SwitchDefinition, TenantName } from '../policy/clauses/kill-switch.js';
import type { Consequence, Effect, Risk, Source, Verdict } from '../policy/vocabulary.js';

export type Requester = { id: string; issuer: string; tenant?: string; email?: string; agent?: string };
export type LoggedPrincipal = Requester & {
  aliases?: readonly string[];
  roles: readonly string[];
  delegated: boolean;
  device_compliant: boolean;
  auth_methods: readonly string[];
};

/** What would lift each hold of a call. `complete` unless it has another hold, which nothing remembered lifts. */
export type LoggedOffers = { holds: (OfferView & { guard?: string })[]; complete: boolean };
/** Without its pattern and workspace where the tool's level of logging would hide any of them. */
export type LoggedGrant = Partial<Offer> & {
  id: string;
  rule?: string;
  workspace?: string;
  approvers: readonly (readonly string[])[];
  quorum: number;
  self: boolean;
  approved_by: string[];
  expires_at: string;
};

type Caller = { principal: LoggedPrincipal };
type Call = Caller & { decision_id: string; tool: string; arguments_sha256: string; session_id: string };
/** A `message` is left out when the tool's arguments are logged only as a hash, since it may quote them. */
type Ground = { reason: Reason; rule?: string; message?: string };
type Held = Call & { approval_id: string; reasons: Ground[] };
type Answer = Caller & {
  approval_id: string;
  url: string;
  requester: Requester;
  tool: string;
  comment: string | undefined;
  extend_seconds: number | undefined;
  remember?: boolean;
};
type GrantChange = Caller & { approval_id: string; requester: Requester; tool: string; grant: LoggedGrant };
type Output = Caller & {
  tool: string;
  session_id: string;
  decision_id: string | undefined;
  trace_id: string | undefined;
};
type Evidence = { key: string; key_sha256: string; issuer: string; tenant?: string };
type SwitchChange = Caller & {
  kill_switch: SwitchDefinition & { id: string; author?: string; created_at?: string; expires_at?: string };
  /** The digests of the tenants whose recent calls it matched. */
  touched?: string[];
};
type KeyChange = Caller & { key: KeyRequest & { id: string; issuer: string; expires_at: string } };
type PolicyChange = { policy_revision: string; previous_revision: string | undefined };
type PinChange = Caller & PolicyChange & { reason?: string };
type DiskUse = { bytes: number; max_bytes: number };
/** The log fills these in as it signs the event. */
type Signed = { next_within?: number; key_id?: string };

interface EventFields {
  decision: Call &
    Ground & {
      decision: Verdict;
      audit_level?: 'elevated';
      taint?: readonly Source[];
      /** What allowing the call has tainted its session with. */
      adds_taint?: readonly Source[];
      warnings?: string[];
      asked_by?: LoggedPrincipal;
      effect: Effect;
      risk?: Risk;
      arguments?: JsonObject;
      context: JsonObject;
      workflow?: string;
      call_id?: string;
      approval_id?: string;
      grant_ids?: string[];
      offers?: LoggedOffers;
      obligations?: Obligations;
      honours?: readonly string[];
      retry_of?: string;
      dry_run?: true;
      /** With `too_complex`: what the batch's earlier calls took from the work budget. */
      steps_before?: number;
      policy_revision: string;
      shadow_rules?: (Ground & { then: Consequence })[];
      shadow_policy?: { policy_revision: string } & ((Ground & { decision: Verdict }) | { error: string });
      trace_id?: string;
    };
  redeem: Caller &
    Partial<Call> & { valid: boolean; reason?: string; issued_to?: string; trace_id?: string } & Partial<TenantName>;
  context: Caller & {
    session_id: string;
    source: string;
    taint?: readonly Source[];
    content_hash?: string;
    content?: string;
  };
  result: Output & {
    status?: string;
    cost?: number;
    blocked: boolean;
    findings: Finding[];
    taint?: readonly string[];
    output_sha256: string;
    policy_revision: string;
  };
  injection_suspected: Output & { count: number };
  approval_requested: Held & { url: string; expires_at: string; risk?: Risk; arguments?: JsonObject; quorum: number };
  approval_delegated: Held & { delegated_to: string };
  approval_approved: Answer & { status: string };
  approval_rejected: Answer & { status: string };
  approval_refused: Answer & { answer: 'approve' | 'reject'; message: string };
  grant_created: GrantChange;
  grant_revoked: GrantChange;
  access_refused: Caller & { action: string; message: string };
  caller_limited: Caller & { caller: string; count: number; counts: Record<string, number> };
  jwt_refused: { reason: string; message: string; route: string; source_ip: string };
  jwt_refused_summary: { count: number; counts: Record<string, number> };
  kill_switch_set: SwitchChange;
  kill_switch_lifted: SwitchChange;
  kill_switch_lift_failed: SwitchChange;
  key_created: KeyChange;
  key_revoked: KeyChange;
  agent_token_issued: Caller & { expires_at: string };
  evidence_set: Caller & { evidence: Evidence & { value_sha256: string; expires_at: string } };
  evidence_deleted: Caller & { evidence: Evidence & { existed: boolean } };
  policy_loaded: PolicyChange & { versions: readonly string[]; files: string[]; shadow: true | undefined };
  policy_rejected: { policy_revision: string; shadow?: true; errors: string[] };
  policy_pinned: PinChange;
  policy_released: PinChange;
  policy_named: Caller & { policy_revision: string; name: string };
  policy_explained: Caller & { subject: string; tool: string; explained_as?: TenantName };
  store_reset: {
    cause: 'emptied' | 'rolled_back';
    kill_switches: string[];
    pinned_revision?: string;
    tainted_sessions: number;
  };
  store_restored: Signed & {
    backup?: { id: string; created_at: string };
    /** The last event of the chain that this one follows. The log fills it in. */
    previous_chain?: { seq: number; hash: string };
    known_until?: string;
    kill_switches: string[];
    revoked_keys: number;
    tainted_sessions: number;
    closed_calls: number;
    lost_pin?: string;
  };
  audit_read: Caller & { mode: 'query' | 'stream'; count?: number; after?: number; filter: object };
  replica_forgotten: Caller & { replica: { id: string; instance: string; seen_at: string } };
  checkpoint: Signed & { cause: 'start' | 'count' | 'interval' | 'rotation' | 'shutdown' };
  audit_pruned: Signed & {
    cause: 'retention' | 'disk_cap';
    from_seq?: number;
    through_seq?: number;
    files: number;
    bytes: number;
  };
  audit_disk_warning: DiskUse & { percent: number };
  audit_disk_full: DiskUse;
  audit_recovered:
    | { cause: 'torn_line'; kept_in: string; bytes: number; sha256: string }
    | { cause: 'damaged_lines'; lines: number }
    | { cause: 'write_error' | 'disk_cap'; error: string; since: string; refused_events: number }
    | { cause: 'file_changed'; file: string };
}

export type EventType = keyof EventFields;

/** What a use case records: an event of any type, or of the types in `T`. The log adds the `Stamp`. */
export type AuditEntry<T extends EventType = EventType> = { [K in T]: { type: K } & EventFields[K] }[T];

type Stamp = { v: 1; id: string; seq: number; time: string; instance: string; prev: string; hash: string };

/** A file may be damaged or edited, so a reader knows the names of the fields but must check their values. */
export type Unchecked<T> = {
  [K in keyof T]?: NonNullable<T[K]> extends { id: string } ? Unchecked<T[K]> | null : unknown;
};

/** An event read from a file, for a reader that narrows on `type`. Other types than these may occur. */
export type LoggedEntry<T extends EventType = EventType> = {
  [K in T]: { type: K } & Unchecked<Stamp & EventFields[K]>;
}[T];

type FieldName<T = AuditEntry | Stamp> = T extends unknown ? keyof T : never;

/** An event read from a file, for a reader that treats all types alike. */
export type AnyEvent = Unchecked<Record<FieldName, unknown> & Caller & { requester: Requester }>;

/** One line of the log, as a sink gets it. */
export type AuditEvent = Stamp & { type: string } & AnyEvent;

export interface AuditWriter {
  /** False while events cannot be written. Callers ask first, so that a call bound to fail spends nothing. */
  readonly writable: boolean;
  /** Resolves once the event is in the file. Events are written in the order of the calls. */
  append(entry: AuditEntry): Promise<void>;
}

export class AuditUnavailableError extends Error {
  override readonly name = 'AuditUnavailableError';
}
