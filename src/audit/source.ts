/** The log, as those who read it while it is being written see it. */
export interface AuditSource {
  readonly directory: string;
  /** The last event that is written for good. Bytes after it may still be taken back, so readers stop here. */
  readonly seq: number;
  /** Resolves once `seq` is past `after`, or when `signal` aborts. */
  grown(after: number, signal: AbortSignal): Promise<void>;
}
