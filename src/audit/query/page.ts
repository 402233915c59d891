// One answer's worth of a query. Its work and size are bounded, however long the log and rare the matches.
import type { Selection } from './filter.js';
import type { FoundEvent } from './found-event.js';
import { type Order, type Range, scan } from './scan.js';

const MOST_SCANNED_CHARACTERS = 16 * 2 ** 20;
const MOST_ANSWER_BYTES = 4 * 2 ** 20;

export interface Page {
  events: FoundEvent[];
  unreadable: number;
  /** The last event that was looked at, unless the range is done. */
  stoppedAt?: FoundEvent;
}

export async function readPage(
  directory: string,
  range: Range,
  { order, limit, matches }: { order: Order; limit: number; matches: Selection['matches'] },
): Promise<Page> {
  const page: Page = { events: [], unreadable: 0 };
  let stoppedAt: FoundEvent | undefined;
  let scanned = 0;
  let bytes = 0;
  for await (const batch of scan(directory, range, order)) {
    page.unreadable += batch.unreadable;
    for (const event of batch.events) {
      if (scanned >= MOST_SCANNED_CHARACTERS) return { ...page, stoppedAt };
      if (matches(event.fields)) {
        bytes += Buffer.byteLength(event.text);
        const full = page.events.length === limit || (bytes > MOST_ANSWER_BYTES && page.events.length > 0);
        if (full) return { ...page, stoppedAt };
        page.events.push(event);
      }
      scanned += event.text.length;
      stoppedAt = event;
    }
  }
  return page;
}
