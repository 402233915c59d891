// Where a query goes on. It grants nothing, so it is not signed: every page is filtered afresh for its reader.
import type { Range } from './scan.js';

export interface Cursor extends Range {
  /** When the query began, so that `since=1h` means one time on every page. */
  askedAt: number;
  /** A digest of the filters and the order, for which alone the range is right. */
  query: string;
  /** The `id` of the event next to the range, which no other replica's log has. */
  eventId: string;
}

const CURSOR = /^(\d{1,15})\.(\d{1,15})\.(\d{1,15})\.([\w-]{22})\.([\w-]{0,36})$/;

export function writeCursor({ after, upTo, askedAt, query, eventId }: Cursor): string {
  return [after, upTo, askedAt, query, eventId].join('.');
}

export function readCursor(text: string): Cursor | undefined {
  const [, after, upTo, askedAt, query, eventId] = CURSOR.exec(text) ?? [];
  if (query === undefined || eventId === undefined) return undefined;
  return { after: Number(after), upTo: Number(upTo), askedAt: Number(askedAt), query, eventId };
}
