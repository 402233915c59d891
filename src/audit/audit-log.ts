import { randomUUID } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import type { Log } from '../formats/log.js';
import { type ChainHead, chainLines, serialiseEntry } from './chain.js';
import { type AuditEntry, AuditUnavailableError, type AuditWriter } from './event.js';
import { logFileName } from './file-names.js';
import { LogFile } from './log-file.js';
import type { LogSettings } from './log-settings.js';
import { ProgressMark } from './progress-mark.js';
import { type Recovery, resumeLog } from './resume-log.js';
import type { AuditSource } from './source.js';

const SYNC_INTERVAL_MS = 1000;
const PROBE_INTERVAL_MS = 250;

export interface AuditLogOptions {
  directory: string;
  instance: string;
  log: Log;
  keyFile: string;
  settings?: LogSettings | undefined;
  takenBySinks?: () => number;
}

export interface AuditLog extends AuditWriter, AuditSource {
  readonly bytes: number;
  /** Writes what is waiting and flushes it to the disk. Later appends reject. */
  close(): Promise<void>;
}

interface Group {
  entries: string[];
  written: Promise<void>;
}

interface Outage {
  error: AuditUnavailableError;
  since: string;
  refusedEvents: number;
  probe: NodeJS.Timeout;
}

function unavailable(directory: string, cause: unknown): AuditUnavailableError {
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new AuditUnavailableError(`The audit log in ${directory} cannot be written: ${reason}`, { cause });
}

class ChainedLog implements AuditLog {
  readonly #options: AuditLogOptions;
  readonly #syncTimer: NodeJS.Timeout;
  readonly #settled: ProgressMark;
  #file: LogFile;
  #head: ChainHead;
  /** Recorded ahead of the next events, and kept until that succeeds. */
  #recoveries: Recovery[];
  #group: Group | undefined;
  #outage: Outage | undefined;
  #closed: Promise<void> | undefined;

  constructor(options: AuditLogOptions, file: LogFile, head: ChainHead, recoveries: Recovery[]) {
    this.#options = options;
    this.#file = file;
    this.#head = head;
    this.#settled = new ProgressMark(head.seq);
    this.#recoveries = recoveries;
    if (recoveries.length > 0) this.#write([], { sync: true });
    this.#syncTimer = setInterval(
      () => this.#file.sync().catch((error) => this.#fail(error)),
      SYNC_INTERVAL_MS,
    ).unref();
  }

  get directory(): string {
    return this.#options.directory;
  }

  get seq(): number {
    return this.#settled.value;
  }

  get bytes(): number {
    return readdirSync(this.directory).reduce((sum, name) => sum + statSync(join(this.directory, name)).size, 0);
  }

  grown(after: number, signal: AbortSignal): Promise<void> {
    return this.#settled.past(after, signal);
  }

  get writable(): boolean {
    return !this.#outage && !this.#closed;
  }

  append(entry: AuditEntry): Promise<void> {
    try {
      if (this.#closed) throw new AuditUnavailableError('The audit log is closed.');
      this.#refuseDuringOutage(1);
      const fields = serialiseEntry(entry);
      this.#group ??= this.#startGroup();
      this.#group.entries.push(fields);
      return this.#group.written;
    } catch (error) {
      return Promise.reject(error);
    }
  }

  close(): Promise<void> {
    this.#closed ??= this.#drain();
    return this.#closed;
  }

  async #drain(): Promise<void> {
    clearInterval(this.#syncTimer);
    await Promise.allSettled([this.#group?.written]);
    if (this.#outage) this.#probe(this.#outage);
    clearInterval(this.#outage?.probe);
    await this.#file.close();
  }

  #startGroup(): Group {
    const entries: string[] = [];
    const written = new Promise((endOfTurn) => setImmediate(endOfTurn)).then(() => {
      this.#group = undefined;
      try {
        if (!this.#outage) this.#write(entries, { sync: false });
      } catch (error) {
        this.#fail(error);
      }
      this.#refuseDuringOutage(entries.length);
    });
    return { entries, written };
  }

  #write(entries: string[], durability: { sync: boolean }): void {
    if (!this.#file.isInPlace()) this.#leaveChangedFile();
    const all = this.#recoveries.map(serialiseEntry).concat(entries);
    const { lines, head } = chainLines(this.#head, this.#options.instance, all);
    this.#file.write(lines, durability);
    this.#head = head;
    this.#settled.advance(head.seq);
    for (const recovery of this.#recoveries.splice(0)) this.#options.log.warn(recovery, 'The audit log recovered');
  }

  /** The chain goes on in a new file, so verification shows whatever went missing with the old one. */
  #leaveChangedFile(): void {
    const { directory, log } = this.#options;
    const old = this.#file;
    const path = join(directory, logFileName(this.#head.seq + 1));
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    // No event has this number yet, so what stands under its name is not ours to build on.
    if (statSync(path, { throwIfNoEntry: false })?.size) renameSync(path, `${path}.${randomUUID()}.foreign`);
    this.#file = new LogFile(path);
    this.#recoveries.push({ type: 'audit_recovered', cause: 'file_changed', file: basename(old.path) });
    log.error({ file: old.path }, 'The open audit file was deleted, replaced or changed by another program');
    old.close().catch((err) => log.error({ err, file: old.path }, 'The former audit file could not be closed'));
  }

  #refuseDuringOutage(events: number): void {
    if (!this.#outage) return;
    this.#outage.refusedEvents += events;
    throw this.#outage.error;
  }

  #fail(cause: unknown): void {
    if (this.#outage) return;
    const outage: Outage = {
      error: unavailable(this.#options.directory, cause),
      since: new Date().toISOString(),
      refusedEvents: 0,
      probe: setInterval(() => this.#probe(outage), PROBE_INTERVAL_MS).unref(),
    };
    this.#outage = outage;
    this.#options.log.error({ err: cause }, outage.error.message);
  }

  /** The probe is the event that records the outage, so the log is never writable again without that record. */
  #probe(outage: Outage): void {
    const recovery: Recovery = {
      type: 'audit_recovered',
      cause: 'write_error',
      error: outage.error.message,
      since: outage.since,
      refused_events: outage.refusedEvents,
    };
    try {
      this.#write([serialiseEntry(recovery)], { sync: true });
    } catch {
      return;
    }
    clearInterval(outage.probe);
    this.#outage = undefined;
    this.#options.log.warn(recovery, 'The audit log can be written again');
  }
}

/** Opens the log in a directory that no other process writes to, and continues its chain. */
export async function openAuditLog(options: AuditLogOptions): Promise<AuditLog> {
  const directory = resolve(options.directory);
  let file: LogFile | undefined;
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    const resumed = await resumeLog(directory);
    file = new LogFile(join(directory, resumed.file));
    return new ChainedLog({ ...options, directory }, file, resumed.head, resumed.recoveries);
  } catch (error) {
    await file?.close();
    throw unavailable(directory, error);
  }
}
