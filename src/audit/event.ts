/** What a use case records. The log adds `v`, `id`, `seq`, `time` and `instance` in front, and the hash chain behind. */
export interface AuditEntry {
  type: string;
  [field: string]: unknown;
}

/** One line of the log. */
export interface AuditEvent extends AuditEntry {
  v: 1;
  id: string;
  seq: number;
  time: string;
  instance: string;
  prev: string;
  hash: string;
}

export interface AuditWriter {
  /** False while events cannot be written. Callers ask first, so that a call bound to fail spends nothing. */
  readonly writable: boolean;
  /** Resolves once the event is in the file. Events are written in the order of the calls. */
  append(entry: AuditEntry): Promise<void>;
}

export class AuditUnavailableError extends Error {
  override readonly name = 'AuditUnavailableError';
}
