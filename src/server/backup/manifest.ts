// A backup is a folder laid out as a data directory, with a manifest that lists every file's digest.
import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { ownField } from '../../base/json/json.js';
import { workerFolder } from '../workers/worker-settings.js';

export const MANIFEST_FILE = 'backup.json';
/** Stands in a data directory from the first change of a restore to its last. */
export const UNFINISHED_FILE = 'restore.unfinished';
/** The folders of a data directory. */
export const PARTS = ['store', 'sinks', 'keys', 'audit'] as const;

const FILE_NAME = new RegExp(`^(${PARTS.join('|')})/\\w[\\w.-]*$`);

export interface Manifest {
  format: 1;
  id: string;
  created_at: string;
  instance: string;
  /** Redis's data is not in the backup. */
  store: 'embedded' | 'redis';
  /** The last event in the backup's log. */
  audit: { seq: number; hash: string };
  /** SHA-256, by path. */
  files: Record<string, string>;
  /** The workers after the first. Each has a backup of its own inside this one. */
  workers?: number[];
}

export const isBackedUp = (path: string): boolean => FILE_NAME.test(path);

export async function digestFile(path: string): Promise<string> {
  const digest = createHash('sha256');
  await pipeline(createReadStream(path), digest);
  return digest.digest('hex');
}

/** Throws unless the folder holds a whole backup, as it was made. */
export async function readBackup(folder: string): Promise<Manifest> {
  try {
    if (!existsSync(join(folder, MANIFEST_FILE))) {
      throw new Error(`it has no ${MANIFEST_FILE}. For a plain copy, put it in place and use --in-place`);
    }
    const manifest = JSON.parse(await readFile(join(folder, MANIFEST_FILE), 'utf8')) as Manifest;
    if (ownField(manifest, 'format') !== 1) throw new Error('its format is not 1. Use the Toolgate that made it');
    if (!manifest.files || !Number.isSafeInteger(manifest.audit?.seq)) throw new Error(`${MANIFEST_FILE} is damaged`);
    if (manifest.store !== 'redis' && !manifest.files['store/data.mdb']) throw new Error('it lists no store');
    for (const [path, digest] of Object.entries(manifest.files)) {
      if (!isBackedUp(path)) throw new Error(`it lists ${JSON.stringify(path)}, which no backup holds`);
      if ((await digestFile(join(folder, path))) !== digest) throw new Error(`${path} has changed since it was made`);
    }
    for (const worker of manifest.workers ?? []) {
      if (!Number.isInteger(worker) || worker < 2) throw new Error(`${MANIFEST_FILE} is damaged`);
      await readBackup(workerFolder(folder, worker));
    }
    return manifest;
  } catch (cause) {
    throw new Error(`The backup ${folder} cannot be restored: ${(cause as Error).message}.`, { cause });
  }
}

/** Either holds approvals and tokens that may have been used since. */
export function refuseUnrestored(dataDir: string): void {
  if (existsSync(join(dataDir, UNFINISHED_FILE))) {
    throw new Error(`A restore of ${dataDir} did not finish. Run the same toolgate restore again.`);
  }
  if (existsSync(join(dataDir, MANIFEST_FILE))) {
    throw new Error(
      `${dataDir} is a backup. Restore it to a data directory with toolgate restore, or make it one with --in-place.`,
    );
  }
}
