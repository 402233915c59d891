// Text under text keys in lmdb, written in bulk by lmdb's own thread.

import { open, type RootDatabase } from 'lmdb';
import { checkFormatVersion, FORMAT_VERSION } from '../format-version.js';

/** The keys of one commit. lmdb holds each page that a commit changes in memory, and keeps that memory afterwards. */
const SLICE = 500;

export type LmdbFile = RootDatabase<string, string>;

/** Plain UTF-8, since lmdb's own key encoding uses NUL as a separator and a field name may hold one. */
const keyEncoder = {
  writeKey: (key: string, target: Buffer, start: number) => start + target.write(key, start),
  readKey: (source: Buffer, start: number, end: number) => source.toString('utf8', start, end),
};

export async function openLmdbFile(directory: string): Promise<LmdbFile> {
  const options = {
    path: directory,
    encoding: 'string' as const,
    keyEncoder,
    // Otherwise lmdb takes a directory with a dot in its name for a file.
    noSubdir: false,
    // On a full disk, the batch of an event-loop turn rejects a promise that nobody can catch.
    eventTurnBatching: false,
    // A commit includes its flush to disk. An overlapped flush also makes close() hang after a failed commit.
    overlappingSync: false,
    // Address space only. lmdb keeps each map that it outgrows, whose pages would count as resident again.
    mapSize: 2 ** 34,
  };
  const file = open<string, string>(options);
  try {
    const found = file.get('format');
    if (found === undefined) await writeAll(file, new Map([['format', String(FORMAT_VERSION)]]));
    else checkFormatVersion(found, directory);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Null removes a key. Resolves once all is on disk, which may take several commits. */
export async function writeAll(file: LmdbFile, entries: ReadonlyMap<string, string | null>): Promise<void> {
  // In order, so that the keys of one page go in one commit.
  const keys = [...entries.keys()].sort();
  for (let start = 0; start < keys.length; start += SLICE) {
    const writeSlice = (): void => {
      for (const key of keys.slice(start, start + SLICE)) {
        const text = entries.get(key);
        void (typeof text === 'string' ? file.put(key, text) : file.remove(key));
      }
    };
    await file.batch(writeSlice).catch(throwCause);
  }
}

/** The cause of a failed commit comes in a second rejected promise, which would end the process if left alone. */
async function throwCause(error: Error & { commitError?: Promise<unknown> }): Promise<never> {
  throw (await error.commitError?.catch((cause) => cause)) ?? error;
}
