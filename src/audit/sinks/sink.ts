// What the shipper needs of a receiver. Cursors, back-off and dead letters are the shipper's business.
import type { AuditEvent } from '../event.js';

export interface Outgoing {
  event: AuditEvent;
  /** The event in the sink's format, as one line of JSON. In the native format it is the log's own line. */
  json: string;
}

/** What became of one event. */
export type Fate =
  | { status: 'delivered' }
  /** The receiver will never take it. It goes to the dead-letter file. */
  | { status: 'refused'; why: string }
  /** It is sent again, after a pause. A wrong credential is this too: no event is lost to a setting. */
  | { status: 'retry'; why: string; afterMs?: number };

export interface Sink {
  /** Bounds on one `send`. `maxBytes` counts the `json` texts; a single larger event is still offered, alone. */
  maxEvents: number;
  maxBytes: number;
  /** One fate for each event, in order. A rejection means retry for all of them. */
  send(batch: readonly Outgoing[], signal: AbortSignal): Promise<Fate[]>;
  close(): Promise<void>;
}
