// Text under text keys in lmdb, written in bulk by lmdb's own thread.

import { setImmediate as nextTurn } from 'node:timers/promises';
import { open, type RootDatabase } from 'lmdb';
import { checkFormatVersion, FORMAT_VERSION } from '../format-version.js';

/** About a millisecond of the main thread. */
const SLICE = 1000;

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
    if (found === undefined) await writeAll(file, [['format', String(FORMAT_VERSION)]]);
    else checkFormatVersion(found, directory);
    return file;
  } catch (error) {
    await file.close();
    throw error;
  }
}

/** Null removes a key. Resolves once all is on disk, which may take several commits. */
export async function writeAll(file: LmdbFile, entries: Iterable<[string, string | null]>): Promise<void> {
  const iterator = entries[Symbol.iterator]();
  const commits: Promise<unknown>[] = [];
  let failure: unknown;
  let more = true;
  const writeSlice = () => {
    for (let i = 0; more && i < SLICE; i++) {
      const { done, value } = iterator.next();
      if (done) more = false;
      else if (value[1] === null) void file.remove(value[0]);
      else void file.put(value[0], value[1]);
    }
  };
  // The cause of a failed commit comes in a second rejected promise, which would end the process if left alone.
  const fail = async (error: Error & { commitError?: Promise<unknown> }) => {
    failure = (await error.commitError?.catch((cause) => cause)) ?? error;
  };
  while (more) {
    commits.push(file.batch(writeSlice).catch(fail));
    await nextTurn();
  }
  await Promise.all(commits);
  if (failure) throw failure;
}
