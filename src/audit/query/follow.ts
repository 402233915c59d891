import type { AuditSource } from '../source.js';
import { type Batch, ForwardScan, removedUpTo } from './scan.js';

/**
 * The events after `after` (0: all that are kept), then those still to come, until `signal` aborts. Nothing is read
 * before the last batch was taken, so a slow reader's backlog stays on the disk. Throws if retention overtakes it.
 */
export async function* followLog(source: AuditSource, after: number, signal: AbortSignal): AsyncGenerator<Batch> {
  const reader = new ForwardScan(source.directory, after || (await removedUpTo(source.directory)));
  while (!signal.aborted) {
    const from = reader.after;
    const batch = await reader.next(source.seq);
    if (batch?.unreadable && (await removedUpTo(source.directory)) > from) {
      throw new Error(`Retention removed the events after seq ${from} before they were read.`);
    }
    if (batch) yield batch;
    else await source.grown(from, signal);
  }
}
