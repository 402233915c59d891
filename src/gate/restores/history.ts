// What audit events say has restricted callers, for a store that may have missed it. Nothing here can allow a call
// that the store would refuse, so the events need no signature.
import type { AnyEvent } from '../../audit/event.js';
import { ownField } from '../../base/json/json.js';
import { isUntrusted, type Source, SWITCH_SCOPES } from '../../policy/vocabulary.js';
import { callKey, partitionOf } from '../../store/keys.js';
import type { Partition } from '../../store/store.js';
import { callDigestOf } from '../authorize/request-context.js';
import type { GateSettings } from '../gate.js';
import type { SwitchRecord } from '../kill-switches/switchboard.js';
import { sourceOf } from '../sessions/session.js';

export type LoggedSwitch = Omit<SwitchRecord, 'version'>;

interface TaintedSession {
  partition: Partition;
  sessionId: string;
  sources: Map<Source, number>;
}

const text = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);
const field = (from: unknown, name: string): string | undefined => text(ownField(from, name));

/** Takes the events of any replicas, in any order and any number of times. */
export class History {
  readonly revokedKeys = new Set<string>();
  readonly tainted = new Map<string, TaintedSession>();
  /** The allowed calls that had a `call_id`, by the key of their record. Any of them may have run. */
  readonly calls = new Map<string, { partition: Partition; key: string; time: number }>();
  /** The last change of the pin. `revision` is absent for a release. */
  pin: { time: number; revision?: string } | undefined;
  /** When the newest event was written. */
  until: number | undefined;
  readonly #switches = new Map<string, LoggedSwitch>();
  /** By switch, the last attempt to lift it. */
  readonly #lifts = new Map<string, { time: number; failed: boolean }>();

  constructor(
    private readonly settings: Pick<GateSettings, 'taintTtlMs' | 'callIdTtlMs'>,
    private readonly now: number,
  ) {}

  /** Those that were set, and have been neither lifted nor outlived. */
  get switches(): LoggedSwitch[] {
    return [...this.#switches.values()].filter(
      ({ id, endsAt = Number.POSITIVE_INFINITY }) => endsAt > this.now && this.#lifts.get(id)?.failed !== false,
    );
  }

  /** False for a value that is no event. */
  take(event: AnyEvent): boolean {
    const [type, time] = [text(event.type), Date.parse(text(event.time) ?? '')];
    if (type === undefined || Number.isNaN(time)) return false;
    this.until = Math.max(this.until ?? 0, time);
    if (type.startsWith('kill_switch_')) this.#takeSwitch(type, event.kill_switch, time);
    else if (type === 'key_revoked') this.revokedKeys.add(field(event.key, 'id') ?? '');
    else if (type === 'policy_pinned' || type === 'policy_released') {
      const revision = type === 'policy_pinned' ? text(event.policy_revision) : undefined;
      if (time >= (this.pin?.time ?? 0)) this.pin = { time, revision };
    } else if ((event.taint ?? event.adds_taint ?? event.call_id) !== undefined) this.#takeCall(event, time);
    return true;
  }

  #takeSwitch(type: string, logged: unknown, time: number): void {
    const [id, scope] = [field(logged, 'id'), SWITCH_SCOPES.find((known) => known === field(logged, 'scope'))];
    if (id === undefined || scope === undefined) return;
    if (type !== 'kill_switch_set') {
      const [last, failed] = [this.#lifts.get(id), type !== 'kill_switch_lifted'];
      if (!last || time > last.time || (time === last.time && failed)) this.#lifts.set(id, { time, failed });
      return;
    }
    this.#switches.set(id, {
      id,
      scope,
      target: field(logged, 'target'),
      tenant: field(logged, 'tenant'),
      issuer: field(logged, 'issuer'),
      reason: field(logged, 'reason') ?? '',
      author: field(logged, 'author') ?? '',
      createdAt: Date.parse(field(logged, 'created_at') ?? '') || time,
      endsAt: Date.parse(field(logged, 'expires_at') ?? '') || undefined,
    });
  }

  #takeCall(event: AnyEvent, time: number): void {
    const [id, issuer, tenant] = ['id', 'issuer', 'tenant'].map((name) => field(event.principal, name));
    const [sessionId, callId] = [text(event.session_id), text(event.call_id)];
    if (id === undefined || issuer === undefined || sessionId === undefined || event.dry_run) return;
    const partition = partitionOf({ id, issuer, tenant });
    const taint = [event.taint, event.adds_taint].filter(Array.isArray).flat();
    if (taint.length > 0 && this.now - time < this.settings.taintTtlMs) {
      const session = this.tainted.get(partition + sessionId) ?? { partition, sessionId, sources: new Map() };
      for (const source of taint.map(String).map(sourceOf).filter(isUntrusted)) {
        session.sources.set(source, Math.min(time, session.sources.get(source) ?? time));
      }
      this.tainted.set(partition + sessionId, session);
    }
    if (callId !== undefined && event.decision === 'allow' && this.now - time < this.settings.callIdTtlMs) {
      const key = callKey(callId, callDigestOf(String(event.tool), String(event.arguments_sha256)), sessionId);
      this.calls.set(partition + key, { partition, key, time });
    }
  }
}
