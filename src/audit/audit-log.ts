// The log as the service uses it: events are written in groups, and refused while there is no room or the disk fails.
import { mkdirSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Log } from '../base/log.js';
import { freeDiskBytes } from '../base/space.js';
import { atEndOfTurn } from '../base/turn.js';
import { serialiseEntry, serialiseWithSize } from './chain/chain.js';
import { ChainWriter, type WriterOptions } from './chain/chain-writer.js';
import { createSigner, SEALED_TYPES } from './chain/seal.js';
import { loadSigningKey } from './chain/signing-key.js';
import { type AuditEntry, AuditUnavailableError, type AuditWriter } from './event.js';
import { Housekeeper } from './housekeeper.js';
import { type LogSettings, logRules } from './log-settings.js';
import { LogSpace } from './log-space.js';
import { ProgressMark } from './progress-mark.js';
import { type Recovery, resumeLog } from './resume-log.js';
import { fitJson } from './sinks/fit-json.js';
import type { AuditSource } from './source.js';

const PROBE_INTERVAL_MS = 250;
/** Room for the record of a recovery, which must not fill the log again by itself. */
const RECOVERY_BYTES = 2048;
/** The service must start at the cap, so that its sinks can drain, and an operator must be able to act on record. */
const WRITTEN_PAST_THE_CAP = /^(policy_loaded|store_reset|key_revoked|kill_switch_\w+)$/;
/** Every field that a caller fills has a bound of its own. This one holds should their sum, or a message, be larger. */
const LARGEST_EVENT_BYTES = 512 * 1024;
/** What the chain adds to each event. */
const STAMP_BYTES = 260;

export interface AuditLogOptions {
  directory: string;
  instance: string;
  log: Log;
  /** Where the signing key is made and kept, unless the settings name one. */
  keyFile: string;
  settings?: LogSettings | undefined;
  /** The highest seq that every sink has taken. Infinity with no sink. */
  takenBySinks?: () => number;
}

export interface AuditLog extends AuditWriter, AuditSource {
  /** The size of the files in the directory. */
  readonly bytes: number;
  /** Told of each event that is taken, with about the size of its line. */
  onAppend?: (entry: AuditEntry, bytes: number) => void;
  /** Told of each event once it is written, before its `append` resolves. */
  onWritten?: (entry: AuditEntry) => void;
  /** The size that the log can reach: its cap, or less if the disk would be full before that. */
  capacity(): Promise<number>;
  /** Writes what is waiting and a checkpoint, and flushes them. Later appends reject; readers may go on. */
  close(): Promise<void>;
}

interface Group {
  entries: AuditEntry[];
  serialised: string[];
  written: Promise<void>;
}

interface Outage {
  cause: 'write_error' | 'disk_cap';
  error: AuditUnavailableError;
  since: string;
  refusedEvents: number;
}

function unavailable(directory: string, cause: unknown): AuditUnavailableError {
  const reason = cause instanceof Error ? cause.message : String(cause);
  return new AuditUnavailableError(`The audit log in ${directory} cannot be written: ${reason}`, { cause });
}

class ChainedLog implements AuditLog {
  onAppend: AuditLog['onAppend'];
  onWritten: AuditLog['onWritten'];
  readonly #options: WriterOptions;
  readonly #writer: ChainWriter;
  readonly #space: LogSpace;
  readonly #housekeeper: Housekeeper;
  readonly #settled: ProgressMark;
  readonly #timers: NodeJS.Timeout[];
  #group: Group | undefined;
  #outage: Outage | undefined;
  #closed: Promise<void> | undefined;

  constructor(options: WriterOptions, writer: ChainWriter, taken: () => number) {
    const { directory, rules, log } = options;
    this.#options = options;
    this.#writer = writer;
    this.#settled = new ProgressMark(writer.seq);
    this.#space = new LogSpace(directory, rules, writer);
    this.#housekeeper = new Housekeeper({
      space: this.#space,
      rules,
      log,
      taken,
      rotate: () => this.#attempt(() => writer.rotateIfDue(Date.now())),
      record: (sealed) => this.#attempt(() => writer.write([], { sync: true, sealed })),
    });
    this.#timers = [
      setInterval(() => this.#probe(), PROBE_INTERVAL_MS),
      setInterval(() => this.#attempt(() => writer.checkpoint('interval')), rules.checkpointMs),
    ];
    if (rules.fsync === 'interval') {
      this.#timers.push(setInterval(() => writer.sync().catch((error) => this.#fail(error)), rules.fsyncMs));
    }
    for (const timer of this.#timers) timer.unref();
    this.#afterWrite();
  }

  get directory(): string {
    return this.#options.directory;
  }

  get seq(): number {
    return this.#settled.value;
  }

  get bytes(): number {
    return this.#space.bytes;
  }

  get writable(): boolean {
    return !this.#outage && !this.#closed;
  }

  async capacity(): Promise<number> {
    const free = await freeDiskBytes(this.directory);
    return Math.min(this.#options.rules.maxBytes, this.bytes + free);
  }

  grown(after: number, signal: AbortSignal): Promise<void> {
    return this.#settled.past(after, signal);
  }

  append(entry: AuditEntry): Promise<void> {
    try {
      if (this.#closed) throw new AuditUnavailableError('The audit log is closed.');
      if (this.#outage?.cause !== 'disk_cap' || !WRITTEN_PAST_THE_CAP.test(entry.type)) this.#refuseDuringOutage(1);
      if (SEALED_TYPES.includes(entry.type)) throw new TypeError(`Only the audit log writes "${entry.type}" events.`);
      let { fields, bytes } = serialiseWithSize(entry);
      if (bytes > LARGEST_EVENT_BYTES) fields = fitJson(`{${fields}}`, LARGEST_EVENT_BYTES).slice(1, -1);
      this.onAppend?.(entry, Math.min(bytes, LARGEST_EVENT_BYTES) + STAMP_BYTES);
      this.#group ??= this.#startGroup();
      this.#group.entries.push(entry);
      this.#group.serialised.push(fields);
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
    for (const timer of this.#timers) clearInterval(timer);
    await Promise.allSettled([this.#group?.written, this.#housekeeper.close()]);
    this.#probe();
    this.#attempt(() => this.#writer.checkpoint('shutdown'));
    await this.#writer.close();
    this.#settled.advance(this.#writer.seq);
  }

  #startGroup(): Group {
    const entries: AuditEntry[] = [];
    const serialised: string[] = [];
    const written = new Promise<void>((resolve) => atEndOfTurn('log', resolve)).then(async () => {
      this.#group = undefined;
      if (!this.#attempt(() => this.#writer.write(serialised, { sync: false })))
        this.#refuseDuringOutage(entries.length);
      if (this.#options.rules.fsync === 'always') {
        await this.#writer.sync().catch((error) => {
          this.#fail(error);
          this.#refuseDuringOutage(entries.length);
        });
      }
      for (const entry of entries) this.onWritten?.(entry);
    });
    return { entries, serialised, written };
  }

  /** False if the write was not made, and then there is an outage. */
  #attempt(write: () => void): boolean {
    if (this.#outage?.cause === 'write_error') return false;
    try {
      write();
    } catch (error) {
      this.#fail(error);
      return false;
    }
    this.#afterWrite();
    return true;
  }

  #afterWrite(): void {
    try {
      this.#watchSpace();
    } catch (error) {
      this.#fail(error);
    }
    this.#settle();
  }

  /** Shows readers what is written: with `fsync: always`, only once a power cut cannot take it back. */
  #settle(): void {
    const { seq } = this.#writer;
    if (this.#options.rules.fsync !== 'always') this.#settled.advance(seq);
    else if (seq > this.#settled.value) {
      this.#writer.sync().then(
        () => this.#settled.advance(seq),
        (error) => this.#fail(error),
      );
    }
  }

  #watchSpace(): void {
    const { directory, rules, log } = this.#options;
    if (this.#space.stale) {
      this.#space.measure();
      this.#housekeeper.wake();
    }
    if (this.#outage) return;
    const percent = this.#space.newWarning();
    if (percent) {
      const warning: AuditEntry = { type: 'audit_disk_warning', percent, bytes: this.bytes, max_bytes: rules.maxBytes };
      log.warn(warning, `The audit log is past ${percent}% of audit.max_bytes, at which every call is denied`);
      this.#writer.write([serialiseEntry(warning)], { sync: false });
    }
    if (this.bytes < rules.maxBytes) return;
    const full: AuditEntry = { type: 'audit_disk_full', bytes: this.bytes, max_bytes: rules.maxBytes };
    const error = unavailable(directory, `it has reached audit.max_bytes (${rules.maxBytes})`);
    this.#outage = { cause: 'disk_cap', error, since: new Date().toISOString(), refusedEvents: 0 };
    log.error(full, error.message);
    this.#writer.write([serialiseEntry(full)], { sync: false });
  }

  #refuseDuringOutage(events: number): void {
    if (!this.#outage) return;
    this.#outage.refusedEvents += events;
    throw this.#outage.error;
  }

  #fail(cause: unknown): void {
    if (this.#outage?.cause === 'write_error') return;
    const error = unavailable(this.directory, cause);
    this.#outage = { since: new Date().toISOString(), refusedEvents: 0, ...this.#outage, cause: 'write_error', error };
    this.#options.log.error({ err: cause }, error.message);
  }

  /** The probe is the event that records the outage, so the log is never writable again without that record. */
  #probe(): void {
    if (!this.#outage) return;
    const { cause, error, since, refusedEvents } = this.#outage;
    if (cause === 'disk_cap' && this.bytes + RECOVERY_BYTES > this.#options.rules.maxBytes) return;
    const recovery: Recovery = {
      type: 'audit_recovered',
      cause,
      error: error.message,
      since,
      refused_events: refusedEvents,
    };
    try {
      this.#writer.write([serialiseEntry(recovery)], { sync: true });
    } catch {
      return;
    }
    this.#outage = undefined;
    this.#options.log.warn(recovery, 'The audit log can be written again');
    this.#afterWrite();
  }
}

/** Opens the log in a directory that no other process writes to, and continues its chain. It opens at the cap too. */
export async function openAuditLog(options: AuditLogOptions): Promise<AuditLog> {
  const { instance, log, keyFile, settings, takenBySinks = () => Number.POSITIVE_INFINITY } = options;
  const directory = resolve(options.directory);
  const signer = createSigner(loadSigningKey(keyFile, settings?.signing_key_file));
  const writerOptions = { directory, instance, log, rules: logRules(settings), signer };
  let writer: ChainWriter | undefined;
  try {
    mkdirSync(directory, { recursive: true, mode: 0o700 });
    const resumed = await resumeLog(directory);
    writer = new ChainWriter(writerOptions, resumed);
    if (resumed.recoveries.length > 0) writer.write([], { sync: true });
    return new ChainedLog(writerOptions, writer, takenBySinks);
  } catch (error) {
    await writer?.close();
    throw unavailable(directory, error);
  }
}
