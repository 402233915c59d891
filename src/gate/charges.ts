// Limits, between the policy's terms and the store's.
import type { Spend } from '../decision/decide.js';
import type { Principal } from '../decision/principal.js';
import type { Objection } from '../decision/question.js';
import { digestOf } from '../formats/digest.js';
import type { LimitScope } from '../policy/vocabulary.js';
import type { Charge, Outcome, Partition } from '../store/store.js';
import { partitionOf } from './partitions.js';

/** A total over a whole session is forgotten this long after its last charge. */
const SESSION_TOTAL_MS = 30 * 86_400_000;

export interface Denial extends Objection {
  retryAfterSeconds?: number;
}

export function chargeOf({ limit, amount }: Spend, principal: Principal, sessionId: string): Charge {
  return {
    partition: sharers(limit.per, principal),
    key: `w:${limit.per === 'session' ? digestOf(limit.counter, sessionId) : limit.counter}`,
    amount,
    max: limit.max,
    windowMs: limit.windowMs ?? SESSION_TOTAL_MS,
    slides: limit.windowMs !== undefined,
    soft: false,
  };
}

/** Names the limit that takes the longest to make room, since a retry before that would fail again. */
export function limitDenial(spends: readonly Spend[], { exceeded }: Extract<Outcome, { status: 'exceeded' }>): Denial {
  const wait = (item: (typeof exceeded)[number]): number => item.retryAfterMs ?? Number.POSITIVE_INFINITY;
  const worst = exceeded.reduce((longest, item) => (wait(item) > wait(longest) ? item : longest));
  const { limit } = spends[worst.charge] as Spend;
  const retryAfterSeconds = worst.retryAfterMs === null ? undefined : Math.max(1, Math.ceil(worst.retryAfterMs / 1000));
  const advice = retryAfterSeconds === undefined ? 'Waiting will not help.' : `Try again in ${retryAfterSeconds} s.`;
  const message = `The limit of ${limit.summary} is reached. ${advice}`;
  return { then: 'deny', reason: 'rate_limited', rule: limit.id, message, location: limit.location, retryAfterSeconds };
}

function sharers(per: LimitScope, principal: Principal): Partition {
  const { issuer, tenant, agent } = principal;
  if (per === 'global') return 'global';
  if (per === 'tenant') return digestOf('tenant', issuer, tenant);
  // Callers without an agent are counted one by one, so that they do not use up each other's limit.
  if (per === 'agent' && agent !== undefined) return digestOf('agent', issuer, tenant, agent);
  return partitionOf(principal);
}
