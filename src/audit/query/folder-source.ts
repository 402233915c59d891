// A log that another process writes, as a source.
import { setTimeout as sleep } from 'node:timers/promises';
import { logFiles } from '../log-reader.js';
import { readLinesBackwards } from '../read-lines.js';
import type { AuditSource } from '../source.js';
import { parseEvent } from './found-event.js';

const POLL_MS = 200;
const END_BYTES = 64 * 1024;

export async function openFolder(directory: string): Promise<AuditSource> {
  let seq = await lastSeq(directory);
  return {
    directory,
    get seq() {
      return seq;
    },
    async grown(after, signal) {
      while (seq <= after && !signal.aborted) {
        await sleep(POLL_MS);
        seq = await lastSeq(directory);
      }
    },
  };
}

/** The highest near the end, so that an old line pasted there hides nothing. */
async function lastSeq(directory: string): Promise<number> {
  let [highest, seen] = [0, 0];
  for (const { path } of (await logFiles(directory)).toReversed()) {
    for await (const { bytes, whole } of readLinesBackwards(path)) {
      if (whole) highest = Math.max(highest, parseEvent(bytes.toString())?.seq ?? 0);
      seen += bytes.length;
      if (highest > 0 && seen > END_BYTES) break;
    }
    if (highest > 0) break;
  }
  return highest;
}
