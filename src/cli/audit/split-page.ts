import { visit } from 'jsonc-parser';
import type { Unanswered } from '../../api/replicas.js';
import { parseEvent } from '../../audit/query/found-event.js';
import type { Batch } from '../../audit/query/scan.js';

type Page = Batch & { nextCursor?: string; unanswered?: Unanswered };

/** An answer of /admin/audit, with each event's own text, so that it still matches its hash when printed. */
export function splitPage(json: string): Page | undefined {
  const page: Page = { events: [], unreadable: 0 };
  let [listed, broken, start] = [false, false, 0];
  let list: unknown;
  visit(json, {
    onArrayBegin(_offset, _length, _line, _column, path) {
      listed ||= path().join() === 'events';
      if (path().join() === 'unanswered') page.merged = true;
    },
    // Without this the parser loses count of the depth inside what it was told to pass over.
    onArrayEnd() {},
    onObjectBegin(offset, _length, _line, _column, path) {
      if (path().length === 0) return true;
      [start, list] = [offset, path()[0]];
      // Nothing inside is visited, so the next end is this object's.
      return false;
    },
    onObjectEnd(offset) {
      const text = json.slice(start, offset + 1);
      const event = list === 'events' ? parseEvent(text) : undefined;
      if (event) page.events.push(event);
      else broken ||= list === 'events';
      if (list === 'unanswered') page.unanswered = [...(page.unanswered ?? []), JSON.parse(text)];
      list = undefined;
    },
    onLiteralValue(value, _offset, _length, _line, _column, path) {
      if (path().join() === 'next_cursor') page.nextCursor = String(value);
      if (path().join() === 'unreadable') page.unreadable = Number(value);
    },
    onError() {
      broken = true;
    },
  });
  return listed && !broken ? page : undefined;
}
