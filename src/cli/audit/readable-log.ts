import { type FoundEvent, idOf } from '../../audit/query/found-event.js';
import type { Batch, Order } from '../../audit/query/scan.js';

/** An event's `seq`, and its `id` where that is known, which tells one replica's log from another's. */
export interface Place {
  seq: number;
  id?: string;
}

/** The matching events of a log in a folder or behind a URL. */
export interface ReadableLog {
  /** `wanted` is how many the caller will take at most. */
  query(order: Order, wanted: number, after?: Place): AsyncIterable<Batch>;
  /** Goes on until the caller stops. */
  follow(after: Place): AsyncIterable<Batch>;
}

export function placeOf(event: FoundEvent): Place {
  return { seq: event.seq, id: idOf(event) };
}
