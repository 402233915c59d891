// A log that another process writes, as a source.
import { setTimeout as sleep } from 'node:timers/promises';
import { logFiles } from '../log-reader.js';
import { readLinesBackwards } from '../read-lines.js';
import type { AuditSource } from '../source.js';
import { parseEvent } from './found-event.js';

const POLL_MS = 200;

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

async function lastSeq(directory: string): Promise<number> {
  for (const { path } of (await logFiles(directory)).toReversed()) {
    for await (const { bytes, whole } of readLinesBackwards(path)) {
      const event = whole ? parseEvent(bytes.toString()) : undefined;
      if (event) return event.seq;
    }
  }
  return 0;
}
