import { digestOf } from '../formats/digest.js';
import { durationMs, formatDuration } from '../formats/duration.js';
import type { Location } from '../formats/problem.js';
import type { LimitDocument } from './document.js';
import type { Site } from './site.js';
import type { LimitScope } from './vocabulary.js';

/** Amounts are counted in billionths, so that sums of money are exact. */
export const ONE = 1_000_000_000n;

export interface Limit {
  /** Names the counter. It leaves out the maximum, so that editing that keeps what was counted. */
  counter: string;
  id: string;
  max: bigint;
  /** Absent for a total over a whole session. */
  windowMs?: number;
  per: LimitScope;
  /** Such as `5 calls in 1h per user`. */
  summary: string;
  location: Location;
}

export function compileLimit(pattern: string, limit: LimitDocument, site: Site): Limit {
  const { calls, per = 'user' } = limit;
  if (calls === undefined) throw new Error('a limit needs calls');
  if (limit.window === undefined && per !== 'session') throw new Error(`a limit per ${per} needs a window`);
  const windowMs = limit.window === undefined ? undefined : durationMs(limit.window);
  const within = windowMs === undefined ? '' : ` in ${formatDuration(windowMs)}`;
  const summary = `${calls} call${calls === 1 ? '' : 's'}${within} per ${per}`;
  return {
    counter: digestOf(pattern, per, windowMs),
    id: limit.id ?? `${pattern}: ${summary}`,
    max: BigInt(calls) * ONE,
    windowMs,
    per,
    summary,
    location: site.location(),
  };
}
