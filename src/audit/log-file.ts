import fs from 'node:fs';
import { dirname } from 'node:path';
import { promisify } from 'node:util';

// Fresh memory for each group of events would cost more than encoding them does.
const reused = Buffer.allocUnsafeSlow(256 * 1024);
/** The most that one UTF-16 code unit takes in UTF-8. */
const BYTES_A_UNIT = 3;

/** Makes a new file's name survive a power cut. */
export function syncDirectory(directory: string): void {
  if (process.platform === 'win32') return;
  const fd = fs.openSync(directory, 'r');
  try {
    fs.fsyncSync(fd);
  } catch (error) {
    // Some network and virtual file systems cannot sync a directory.
    if (!['EINVAL', 'ENOTSUP'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  } finally {
    fs.closeSync(fd);
  }
}

/** The file being written. Writes are synchronous: a copy to the page cache costs less than a trip to the thread pool. */
export class LogFile {
  readonly #fd: number;
  readonly #opened: fs.BigIntStats;
  /** Where the last whole event ends. */
  #size: number;
  #torn = false;
  #unsynced = false;
  #syncing: Promise<void> | undefined;
  #queued: Promise<void> | undefined;

  constructor(readonly path: string) {
    // Not O_APPEND: Windows cannot truncate a file that was opened for appending.
    this.#fd = fs.openSync(path, fs.constants.O_WRONLY | fs.constants.O_CREAT, 0o600);
    try {
      this.#opened = fs.fstatSync(this.#fd, { bigint: true });
      this.#size = Number(this.#opened.size);
      syncDirectory(dirname(path));
    } catch (error) {
      fs.closeSync(this.#fd);
      throw error;
    }
  }

  get size(): number {
    return this.#size;
  }

  /** False once someone else has deleted, moved, replaced, cut or extended the file. */
  isInPlace(): boolean {
    const found = fs.statSync(this.path, { bigint: true, throwIfNoEntry: false });
    if (found?.ino !== this.#opened.ino || found.dev !== this.#opened.dev) return false;
    return this.#torn ? found.size >= this.#size : Number(found.size) === this.#size;
  }

  /** Writes all of the lines, or throws and takes back what it wrote. */
  write(lines: string[], { sync }: { sync: boolean }): void {
    if (this.#torn) this.#cutBack();
    try {
      let end = this.#size;
      let used = 0;
      for (const line of lines) {
        const most = BYTES_A_UNIT * line.length;
        if (used + most > reused.length) {
          end = this.#writeAt(end, reused.subarray(0, used));
          used = 0;
        }
        if (most > reused.length) end = this.#writeAt(end, Buffer.from(line));
        else used += reused.write(line, used);
      }
      end = this.#writeAt(end, reused.subarray(0, used));
      if (sync) fs.fdatasyncSync(this.#fd);
      this.#size = end;
      this.#unsynced = !sync;
    } catch (error) {
      this.#torn = true;
      try {
        this.#cutBack();
      } catch {
        // Still marked as torn, so the next write tries again first.
      }
      throw error;
    }
  }

  /** Flushes all that is written so far, on the thread pool. Those who ask during one flush share the next. */
  sync(): Promise<void> {
    if (!this.#unsynced) return this.#syncing ?? Promise.resolve();
    if (this.#syncing) {
      this.#queued ??= this.#syncing
        .finally(() => {
          this.#queued = undefined;
        })
        .then(() => this.sync());
      return this.#queued;
    }
    this.#unsynced = false;
    this.#syncing = promisify(fs.fdatasync)(this.#fd).finally(() => {
      this.#syncing = undefined;
    });
    return this.#syncing;
  }

  async close({ sync }: { sync: boolean }): Promise<void> {
    try {
      await this.#queued;
      await (sync ? this.sync() : this.#syncing);
    } finally {
      fs.closeSync(this.#fd);
    }
  }

  #writeAt(position: number, bytes: Buffer): number {
    for (let done = 0; done < bytes.length; ) {
      const written = fs.writeSync(this.#fd, bytes, done, bytes.length - done, position + done);
      if (written === 0) throw new Error('the file system took no bytes');
      done += written;
    }
    return position + bytes.length;
  }

  #cutBack(): void {
    fs.ftruncateSync(this.#fd, this.#size);
    this.#torn = false;
  }
}
