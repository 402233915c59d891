// Wires the parts into a listening service, and takes them down again in reverse.
import { setMaxListeners } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { FastifyInstance } from 'fastify';
import { pino } from 'pino';
import { ActivityFeed } from '../gate/activity/activity-feed.js';
import { RefusedJwts } from '../gate/audit/refused-jwts.js';
import { FairShare } from '../gate/fair-share/fair-share.js';
import { LimitedCallers } from '../gate/fair-share/limited-callers.js';
import { createGate, type Gate } from '../gate/gate.js';
import { loadPolicy, PolicyReloader } from '../gate/policies/load-policy.js';
import { keepCurrent } from '../gate/revisions/keep-current.js';
import { addRoutes, createApp } from '../http/app.js';
import { createMetrics } from '../http/metrics.js';
import { createVerifier } from '../identity/verifier.js';
import { createNotifier } from '../notifications/notifier.js';
import { openAuditPipeline } from './audit-pipeline.js';
import { refuseUnrestored } from './backup/manifest.js';
import { callerVerifier } from './callers.js';
import { offerFirstAdmin } from './first-admin.js';
import { joinReplicas } from './join-replicas.js';
import { lockDataDir } from './lock-data-dir.js';
import { openStore } from './open-store.js';
import type { Settings } from './settings.js';
import { shareMetrics } from './workers/worker-metrics.js';
import { laterWorkers } from './workers/worker-settings.js';

const DRAIN_PATIENCE_MS = 8000;
const UNUSED_LOGS =
  'The data directory has the audit logs of workers that no longer run. Nothing searches them or sends them to a sink';

export interface Server {
  url: string;
  gate: Gate;
  reload(): Promise<unknown>;
  /** Finishes the requests in flight, then releases everything. */
  close(): Promise<void>;
}

export async function startServer(settings: Settings): Promise<Server> {
  // Standard error, so that standard output is free for what a person or an audit sink reads.
  const { instance, worker } = settings;
  const base = worker ? { instance, worker, pid: process.pid } : { instance };
  const log = pino({ level: settings.logLevel, base }, process.stderr);
  const releases: (() => unknown)[] = [];
  const own = <T extends { close(): unknown }>(part: T): T => {
    releases.push(() => part.close());
    return part;
  };
  const close = async (): Promise<void> => {
    for (let release = releases.pop(); release; release = releases.pop()) await release();
  };
  try {
    const policy = await loadPolicy(settings.policies);
    const shadowPolicy = settings.shadowPolicies.length > 0 ? await loadPolicy(settings.shadowPolicies) : undefined;
    const http = { ...settings, logger: log };
    const app = await createApp(http);
    const issuers = own(await createVerifier(app.jwt, settings.issuers, log));
    releases.push(await lockDataDir(settings.dataDir));
    refuseUnrestored(settings.dataDir);
    const metrics = createMetrics();
    if (worker) metrics.scrape = shareMetrics(metrics.registry, worker);
    const pipeline = own(await openAuditPipeline(settings, log, metrics));
    const { auditLog } = pipeline;
    const store = own(await openStore(settings, log));
    const activity = own(new ActivityFeed(store, instance, log));
    const notifier = own(createNotifier(settings.notifications, log));
    auditLog.onWritten = (entry) => {
      metrics.countEvent(entry);
      activity.record(entry);
      notifier.notify(entry);
    };
    const limited = own(new LimitedCallers(auditLog, metrics.countLimited));
    metrics.watch(
      'limited_caller_requests',
      'Refusals of a caller that is being limited.',
      () => limited.heaviest(),
      'caller',
    );
    const fairShare = new FairShare(store, auditLog, limited, settings.fairShare);
    await fairShare.measure();
    const gate = createGate(
      { store: fairShare.store, audit: auditLog, log, policy, shadowPolicy, fairShare },
      settings.gate,
    );
    const reloader = own(new PolicyReloader(gate, settings.policies));
    const reloaders = [reloader];
    if (shadowPolicy) reloaders.push(own(new PolicyReloader(gate, settings.shadowPolicies, 'shadowPolicy')));
    for (const each of reloaders) await each.announce();
    own(keepCurrent(gate));
    // A replica must have seen the store's data in order to notice their loss. It starts without them too.
    await Promise.allSettled([gate.switchboard.current()]);
    if ((worker ?? 1) === 1) {
      await offerFirstAdmin(gate, settings);
      const unused = laterWorkers(settings.dataDir).filter((other) => other > settings.workers);
      if (unused.length > 0) log.warn({ workers: unused }, UNUSED_LOGS);
    }
    metrics.watch('policy_pinned', '1 while a revision is pinned.', () => Number(gate.policy !== gate.policyFromFiles));
    metrics.watch('policy_info', 'The revision in service.', () => ({ [gate.policy.revision]: 1 }), 'revision');
    metrics.watch('policy_stale', '1 while the policy files are refused.', () => Number(reloader.error !== undefined));
    metrics.watch('notifications_failed', 'Notifications given up on since the start.', () => notifier.failures());

    const draining = new AbortController();
    setMaxListeners(0, draining.signal);
    const refusedJwts = own(new RefusedJwts(auditLog));
    const policyError = (): string | undefined => reloader.error;
    const service = {
      gate,
      verifier: callerVerifier(gate, issuers, settings.isolation),
      refusedJwts,
      activity,
      auditSource: auditLog,
      replicas: own(await joinReplicas(gate, pipeline, settings, policyError)),
      sharesPort: worker !== undefined,
      metrics,
      policyError,
      draining: draining.signal,
    };
    await addRoutes(app, service, http);
    const url = await listen(app, settings);
    gate.settings.publicUrl ||= url;
    releases.push(async () => {
      draining.abort();
      await sleep(settings.drainDelayMs);
      await drain(app);
    });
    return { url, gate, reload: () => Promise.all(reloaders.map((each) => each.reload())), close };
  } catch (error) {
    await close();
    throw error;
  }
}

async function listen(app: FastifyInstance, { host, port }: Settings): Promise<string> {
  try {
    await app.listen({ host, port });
  } catch (error) {
    throw new Error(`Cannot listen where TOOLGATE_HOST and TOOLGATE_PORT say: ${(error as Error).message}`);
  }
  return `http://${host.includes(':') ? `[${host}]` : host}:${(app.server.address() as AddressInfo).port}`;
}

async function drain(app: FastifyInstance): Promise<void> {
  // A kept-alive connection that was busy when closing began would otherwise stay open once it is idle.
  const sweep = setInterval(() => app.server.closeIdleConnections(), 50);
  const deadline = setTimeout(() => app.server.closeAllConnections(), DRAIN_PATIENCE_MS);
  await app.close();
  clearInterval(sweep);
  clearTimeout(deadline);
}
