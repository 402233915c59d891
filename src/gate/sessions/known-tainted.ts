// The taint that this replica has lately read or written. It spares a failed commit, and refills a store that lost it.
import type { Partition } from '../../store/store.js';

const MOST_SESSIONS = 20_000;

interface SessionName {
  partition: Partition;
  name: string;
}

/** By a session's partition and name, joined. `marks` are the fields of its taint, as stored. */
export type KnownTainted = Map<string, SessionName & { marks: (readonly [string, string])[] }>;

export function rememberTaint(
  known: KnownTainted,
  { partition, name }: SessionName,
  marks: Iterable<readonly [string, string]>,
): void {
  let entry = known.get(partition + name);
  if (entry === undefined) {
    if (known.size >= MOST_SESSIONS) forgetOldest(known);
    entry = { partition, name, marks: [] };
    known.set(partition + name, entry);
  }
  for (const mark of marks) if (!entry.marks.some(([source]) => source === mark[0])) entry.marks.push(mark);
}

/** Many at a time, since each new iterator steps over the holes that earlier deletions left. */
function forgetOldest(known: KnownTainted): void {
  for (const key of known.keys()) {
    if (known.size <= MOST_SESSIONS * 0.95) return;
    known.delete(key);
  }
}
