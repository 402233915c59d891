// Prometheus metrics. No label holds a caller's text, and none has more than a few values.
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { AuditEntry } from '../audit/event.js';

export interface Metrics {
  registry: Registry;
  scrape(): Promise<string>;
  /** Counts an event that has been written to the audit log. */
  countEvent(entry: AuditEntry): void;
  countRefusedJwt(reason: string): void;
  countLimited(share: string): void;
  timeRequest(route: string, status: number, milliseconds: number): void;
  /** Adds a gauge that is read at each scrape: one value, or one for each value of `label`. */
  watch(name: string, help: string, read: () => number | Record<string, number>, label?: string): void;
}

export function createMetrics(): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const counter = (name: string, help: string, ...labelNames: [string, string?]): Count =>
    lazyCounter(registry, `toolgate_${name}_total`, help, labelNames);
  const decisions = counter('decisions', 'Decisions, without dry runs.', 'decision', 'reason');
  const shadowed = counter('shadow_decisions', "The live decision beside the shadow policy's.", 'live', 'shadow');
  const redeems = counter('redeems', 'Attempts to redeem a token.', 'result');
  const events = counter('audit_events', 'Events written to the audit log.', 'type');
  const refusedJwts = counter('jwt_refused', 'Requests whose JWT was refused.', 'reason');
  const limited = counter('limited_requests', 'Requests refused because their caller had had its share.', 'share');
  const durations = new Histogram({
    name: 'toolgate_request_duration_seconds',
    help: 'Time from a request to its answer.',
    labelNames: ['route', 'status'],
    buckets: [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 2.5],
    registers,
  });
  return {
    registry,
    scrape: () => registry.metrics(),
    countEvent(entry) {
      events(entry.type);
      if (entry.type === 'redeem') redeems(entry.reason ?? 'valid');
      if (entry.type !== 'decision') return;
      const { decision, reason, dry_run, shadow_policy: shadow } = entry;
      if (!dry_run) decisions(decision, reason);
      if (shadow) shadowed(decision, 'error' in shadow ? 'error' : shadow.decision);
    },
    countRefusedJwt: (reason) => refusedJwts(reason),
    countLimited: (share) => limited(share),
    timeRequest: (route, status, milliseconds) => durations.observe({ route, status }, milliseconds / 1000),
    watch(name, help, read, label = '') {
      new Gauge({
        name: `toolgate_${name}`,
        help,
        labelNames: label ? [label] : [],
        registers,
        collect() {
          const reading = read();
          this.reset();
          if (typeof reading === 'number') this.set(reading);
          else for (const [key, value] of Object.entries(reading)) this.set({ [label]: key }, value);
        },
      });
    },
  };
}

type Count = (first: string, second?: string) => void;

/** Tells the library only at a scrape, since it checks and joins the labels at every increment. */
function lazyCounter(registry: Registry, name: string, help: string, [one, two]: [string, string?]): Count {
  const counts = new Map<string, Map<string, number>>();
  new Counter({
    name,
    help,
    labelNames: two ? [one, two] : [one],
    registers: [registry],
    collect() {
      for (const [first, inner] of counts) {
        for (const [second, count] of inner) this.inc({ [one]: first, ...(two && { [two]: second }) }, count);
      }
      counts.clear();
    },
  });
  return (first, second = '') => {
    const inner = counts.get(first);
    if (inner) inner.set(second, (inner.get(second) ?? 0) + 1);
    else counts.set(first, new Map([[second, 1]]));
  };
}
