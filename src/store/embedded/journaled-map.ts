// Text under text keys. A change is answered after a journal append, and reaches lmdb later, in a checkpoint.
// Edits hold whole values, so replaying them over a checkpoint that was cut short gives the same state.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { atEndOfTurn } from '../../base/turn.js';
import { decodeFrame, type Edit, encodeFrame } from './edits.js';
import { Journal } from './journal.js';
import { type LmdbFile, openLmdbFile, writeAll } from './lmdb-file.js';
import { Shelf } from './shelf.js';

/** Only keys with this first letter may be shelved. */
export const ROW = 'r';
/** Keys with this first letter form groups, which share all up to their first colon and can be listed. */
export const ITEM = 'i';
const CHECKPOINT = 'checkpoint';
/** The overlay's rough weight at which a checkpoint starts early, and at which changes wait for it. */
const OVERLAY_BYTES = 2 ** 20;
const MAX_OVERLAY_BYTES = 4 * 2 ** 20;
/** Journal bytes after which lmdb is reopened: some ten seconds of heavy traffic. */
const REMAP_BYTES = 32 * 2 ** 20;
const ENTRY_BYTES = 100;

interface Overlay {
  texts: Map<string, string | null>;
  groups: Map<string, string[]>;
  bytes: number;
}

interface Waiting {
  run(): void;
  resolve(): void;
  reject(error: unknown): void;
}

const newOverlay = (): Overlay => ({ texts: new Map(), groups: new Map(), bytes: 0 });

export class JournaledMap {
  /** Called when edits are taken back, for whoever remembers what it has set. */
  onUndo: (() => void) | undefined;
  readonly #directory: string;
  #file: LmdbFile;
  #remappedAt: number;
  readonly #journal: Journal;
  readonly #shelf: Shelf;
  readonly #clock: () => number;
  #overlay = newOverlay();
  /** The overlay that is being moved to lmdb, and the journal position that it reaches. */
  #frozen: { overlay: Overlay; end: number } | undefined;
  #checkpointed: number;
  #checkpointing: Promise<void> | undefined;
  #waiting: Waiting[] = [];
  #edits: Edit[] = [];
  /** What the running group of changes has written. Empty between groups. */
  readonly #touched = new Map<string, string | null>();
  #open = true;
  #flushWanted = false;

  static async open(directory: string, clock: () => number): Promise<JournaledMap> {
    const file = await openLmdbFile(directory);
    const journal = new Journal(directory);
    try {
      return new JournaledMap(directory, file, journal, clock);
    } catch (error) {
      journal.close();
      await file.close();
      throw error;
    }
  }

  private constructor(directory: string, file: LmdbFile, journal: Journal, clock: () => number) {
    this.#directory = directory;
    this.#file = file;
    this.#journal = journal;
    this.#clock = clock;
    this.#shelf = new Shelf(journal, clock);
    this.#checkpointed = Number(file.get(CHECKPOINT) ?? 0);
    this.#remappedAt = this.#checkpointed;
    journal.recover(this.#checkpointed, (body, position) => {
      for (const edit of decodeFrame(body)) this.#apply(edit, position);
    });
  }

  get(key: string): string | undefined {
    let text = this.#touched.get(key);
    if (text === undefined && key[0] === ROW) text = this.#shelf.get(key);
    if (text === undefined) text = this.#overlay.texts.get(key);
    if (text === undefined) text = this.#frozen?.overlay.texts.get(key);
    if (text === undefined) text = this.#file.get(key);
    return text ?? undefined;
  }

  /** Within `commit` only. A key may be shelved only while it is absent or shelved already. */
  set(key: string, text: string | null, shelvedUntil = 0): void {
    this.#edits.push({ key, text, shelvedUntil, offset: 0 });
    this.#touched.set(key, text);
  }

  /** Holds back the running change's answer until it is on disk. */
  flushBeforeAnswer(): void {
    this.#flushWanted = true;
  }

  /** Outside `commit` only. `prefix` ends with the group's colon. */
  group(prefix: string): Map<string, string> {
    const found = new Map<string, string>();
    for (const { key, value } of this.#file.getRange({ start: prefix, end: `${prefix.slice(0, -1)};` })) {
      found.set(key.slice(prefix.length), value);
    }
    for (const overlay of [this.#frozen?.overlay, this.#overlay]) {
      for (const key of overlay?.groups.get(prefix) ?? []) {
        const text = overlay?.texts.get(key);
        if (typeof text === 'string') found.set(key.slice(prefix.length), text);
        else found.delete(key.slice(prefix.length));
      }
    }
    return found;
  }

  /** Keys that have reached lmdb, in order, whatever happened to them since. */
  checkpointedKeys(start: string, end: string, limit: number): string[] {
    return [...this.#file.getKeys({ start, end, limit })];
  }

  /** The changes of one event-loop turn share an append. A throw undoes its own change alone. */
  commit<T>(change: () => T): Promise<T> {
    return new Promise((resolve, reject) => {
      let result: T;
      const run = () => {
        result = change();
      };
      if (this.#waiting.push({ run, resolve: () => resolve(result), reject }) === 1)
        atEndOfTurn('commit', () => this.#drain());
    });
  }

  /** Flushes the journal, moves the overlay to lmdb and removes spent journal files. */
  checkpoint(): Promise<void> {
    this.#checkpointing ??= this.#moveOverlay().finally(() => {
      this.#checkpointing = undefined;
    });
    return this.#checkpointing;
  }

  async close(): Promise<void> {
    // The journal has all that was answered, so a failed checkpoint loses nothing.
    await Promise.allSettled([this.commit(() => undefined)]);
    await Promise.allSettled([this.#checkpointing]);
    await Promise.allSettled([this.checkpoint()]);
    this.#journal.close();
    if (this.#open) await this.#file.close();
  }

  #drain(): void {
    if (this.#overlay.bytes < OVERLAY_BYTES) this.#runGroup();
    else if (this.#overlay.bytes < MAX_OVERLAY_BYTES) {
      // The periodic checkpoint reports a fault that lasts.
      if (!this.#checkpointing) this.checkpoint().catch(() => undefined);
      this.#runGroup();
    } else {
      this.checkpoint().then(
        () => this.#drain(),
        (error) => rejectAll(this.#waiting.splice(0), error),
      );
    }
  }

  /** Synchronous from the first change to the append, so that no read sees what the journal lacks. */
  #runGroup(): void {
    const group = this.#waiting;
    const toFlush: Waiting[] = [];
    const toAnswer: Waiting[] = [];
    this.#waiting = [];
    for (const waiting of group) if (this.#attempt(waiting)) (this.#flushWanted ? toFlush : toAnswer).push(waiting);
    this.#touched.clear();
    const edits = this.#edits;
    this.#edits = [];
    try {
      const position = edits.length > 0 ? this.#journal.append(encodeFrame(edits)) : 0;
      for (const edit of edits) this.#apply(edit, position);
    } catch (error) {
      this.onUndo?.();
      rejectAll(group, error);
      return;
    }
    resolveAll(toAnswer);
    if (toFlush.length === 0) return;
    this.#journal.sync().then(
      () => resolveAll(toFlush),
      (error) => rejectAll(toFlush, error),
    );
  }

  #attempt(waiting: Waiting): boolean {
    const kept = this.#edits.length;
    this.#flushWanted = false;
    try {
      waiting.run();
      return true;
    } catch (error) {
      this.#edits.length = kept;
      this.#touched.clear();
      for (const { key, text } of this.#edits) this.#touched.set(key, text);
      this.onUndo?.();
      waiting.reject(error);
      return false;
    }
  }

  #apply({ key, text, shelvedUntil, offset }: Edit, position: number): void {
    if (shelvedUntil > 0) {
      this.#shelf.set(key, position + offset, shelvedUntil);
      return;
    }
    if (key[0] === ROW) this.#shelf.delete(key);
    if (position < this.#checkpointed) return;
    const { texts, groups } = this.#overlay;
    const known = texts.size;
    const isNew = texts.set(key, text).size > known;
    this.#overlay.bytes += (isNew ? ENTRY_BYTES + key.length : 0) + (text?.length ?? 0);
    if (!isNew || key[0] !== ITEM) return;
    const prefix = key.slice(0, key.indexOf(':') + 1);
    if (!groups.get(prefix)?.push(key)) groups.set(prefix, [key]);
  }

  /**
   * Gives back lmdb's mapped pages, which count as resident once touched. With no write under way this takes only
   * microtasks, so in a turn of its own no request finds the file closed.
   */
  async #remap(): Promise<void> {
    await nextTurn();
    if (this.#open) await this.#file.close();
    this.#open = false;
    this.#file = await openLmdbFile(this.#directory);
    this.#open = true;
    this.#remappedAt = this.#checkpointed;
  }

  async #moveOverlay(): Promise<void> {
    if (this.#checkpointed - this.#remappedAt >= REMAP_BYTES) await this.#remap();
    if (!this.#frozen && this.#journal.end > this.#checkpointed) {
      this.#frozen = { overlay: this.#overlay, end: this.#journal.end };
      this.#overlay = newOverlay();
    }
    if (this.#frozen) {
      const { overlay, end } = this.#frozen;
      // First, so that after a power cut lmdb holds nothing that the journal cannot complete.
      await this.#journal.sync();
      await writeAll(this.#file, overlay.texts);
      await writeAll(this.#file, new Map([[CHECKPOINT, String(end)]]));
      this.#file.resetReadTxn();
      this.#checkpointed = end;
      this.#frozen = undefined;
    }
    await this.#journal.release(this.#checkpointed, this.#clock());
  }
}

function resolveAll(group: Waiting[]): void {
  for (const waiting of group) waiting.resolve();
}

function rejectAll(group: Waiting[], error: unknown): void {
  for (const waiting of group) waiting.reject(error);
}
