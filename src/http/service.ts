import type { AuditSource } from '../audit/source.js';
import type { ActivityFeed } from '../gate/activity/activity-feed.js';
import type { RefusedJwts } from '../gate/audit/refused-jwts.js';
import type { Replicas } from '../gate/audit/search-replicas.js';
import type { Gate } from '../gate/gate.js';
import type { Verifier } from '../identity/verifier.js';
import type { Metrics } from './metrics.js';

/** What the routes hand over to. */
export interface Service {
  gate: Gate;
  verifier: Verifier;
  refusedJwts: RefusedJwts;
  activity: ActivityFeed;
  auditSource: AuditSource;
  replicas: Replicas;
  /** Other workers answer at the same address, so a caller cannot choose whose log it reads. */
  sharesPort: boolean;
  metrics: Metrics;
  /** Why the policy files on disk are not the ones in service, when they are not. */
  policyError(): string | undefined;
  /** Aborted when the replica starts to shut down. */
  draining: AbortSignal;
}
