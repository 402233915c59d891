// An append-only log of checksummed frames, in files named for the position of their first byte.

import * as fs from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';

/** A frame starts with the length and the CRC-32 of its body. */
export const FRAME_HEADER = 8;
const SEGMENT_BYTES = 8 * 2 ** 20;
const SEGMENT_NAME = /^\d{16}\.journal$/;
const fdatasync = promisify(fs.fdatasync);

interface Segment {
  start: number;
  fd: number;
  /** When the last value that is read from this file expires. */
  neededUntil: number;
}

export class Journal {
  readonly #directory: string;
  readonly #segments: Segment[] = [];
  #end = 0;
  #syncedTo = 0;
  #listedTo = -1;
  #syncing: Promise<void> | undefined;

  constructor(directory: string) {
    this.#directory = directory;
  }

  get end(): number {
    return this.#end;
  }

  /** Visits each whole frame and cuts off a torn end. All before `flushedTo` was on disk, so a fault there is damage. */
  recover(flushedTo: number, visit: (body: Buffer, position: number) => void): void {
    const names = fs.readdirSync(this.#directory).filter((name) => SEGMENT_NAME.test(name));
    for (const start of names.sort().map((name) => Number.parseInt(name, 10))) {
      if (start > Math.max(this.#end, flushedTo)) {
        fs.rmSync(this.#path(start));
        continue;
      }
      const fd = fs.openSync(this.#path(start), 'r+');
      this.#segments.push({ start, fd, neededUntil: 0 });
      const { size } = fs.fstatSync(fd);
      this.#end = start;
      for (let body = this.#nextFrame(start + size); body; body = this.#nextFrame(start + size)) {
        visit(body, this.#end + FRAME_HEADER);
        this.#end += FRAME_HEADER + body.length;
      }
      if (this.#end === start + size) continue;
      if (this.#end < flushedTo) throw new Error(`${this.#path(start)} is damaged at byte ${this.#end - start}`);
      fs.ftruncateSync(fd, this.#end - start);
    }
    if (this.#end < flushedTo) throw new Error(`The journal in ${this.#directory} is damaged: its end is missing`);
    this.#syncedTo = flushedTo;
  }

  /** Fills in the header that `frame` has room for, writes it whole or not at all, and gives its body's position. */
  append(frame: Buffer): number {
    const { fd, start } = this.#writableSegment();
    frame.writeUInt32LE(frame.length - FRAME_HEADER, 0);
    frame.writeUInt32LE(crc32(frame.subarray(FRAME_HEADER)), 4);
    const offset = this.#end - start;
    try {
      for (let done = 0; done < frame.length; )
        done += fs.writeSync(fd, frame, done, frame.length - done, offset + done);
    } catch (error) {
      fs.ftruncateSync(fd, offset);
      throw error;
    }
    this.#end += frame.length;
    return start + offset + FRAME_HEADER;
  }

  /** Undefined once the file was released. */
  read(position: number, length: number): Buffer | undefined {
    const segment = this.#segmentAt(position);
    if (!segment) return undefined;
    const bytes = Buffer.allocUnsafe(length);
    const found = fs.readSync(segment.fd, bytes, 0, length, position - segment.start);
    if (found < length) throw new Error(`${this.#path(segment.start)} was cut short`);
    return bytes;
  }

  keep(position: number, until: number): void {
    const segment = this.#segmentAt(position);
    if (segment && until > segment.neededUntil) segment.neededUntil = until;
  }

  /** Resolves once all that was appended so far is on disk. */
  async sync(): Promise<void> {
    const wanted = this.#end;
    while (this.#syncedTo < wanted) {
      this.#syncing ??= this.#flush().finally(() => {
        this.#syncing = undefined;
      });
      await this.#syncing;
    }
  }

  /** Removes spent files, oldest first: a later one may hold the deletion of an earlier one's value. */
  async release(before: number, now: number): Promise<void> {
    for (;;) {
      const [oldest, next] = this.#segments;
      if (!oldest || !next || next.start > before || oldest.neededUntil > now) return;
      this.#segments.shift();
      fs.closeSync(oldest.fd);
      await fs.promises.rm(this.#path(oldest.start));
    }
  }

  close(): void {
    for (const { fd } of this.#segments.splice(0)) fs.closeSync(fd);
  }

  #nextFrame(fileEnd: number): Buffer | undefined {
    const room = fileEnd - this.#end - FRAME_HEADER;
    const header = room > 0 && this.read(this.#end, FRAME_HEADER);
    if (!header) return undefined;
    const length = header.readUInt32LE(0);
    const body = length > 0 && length <= room && this.read(this.#end + FRAME_HEADER, length);
    return body && crc32(body) === header.readUInt32LE(4) ? body : undefined;
  }

  async #flush(): Promise<void> {
    const end = this.#end;
    const newest = this.#segments.at(-1)?.start ?? -1;
    const unsynced = this.#segments.filter((_, i) => (this.#segments[i + 1]?.start ?? end) > this.#syncedTo);
    for (const { fd } of unsynced) await fdatasync(fd);
    // A new file's name is on disk only once its directory is, which Windows has no call for.
    if (newest > this.#listedTo && process.platform !== 'win32') {
      const directory = await open(this.#directory);
      await directory.sync().finally(() => directory.close());
    }
    this.#listedTo = newest;
    this.#syncedTo = end;
  }

  #writableSegment(): Segment {
    const last = this.#segments.at(-1);
    if (last && this.#end - last.start < SEGMENT_BYTES) return last;
    const segment = { start: this.#end, fd: fs.openSync(this.#path(this.#end), 'w+', 0o600), neededUntil: 0 };
    this.#segments.push(segment);
    return segment;
  }

  #segmentAt(position: number): Segment | undefined {
    return this.#segments.findLast(({ start }) => start <= position);
  }

  #path(start: number): string {
    return join(this.#directory, `${String(start).padStart(16, '0')}.journal`);
  }
}
