// Copies a data directory, whether or not its service is running.
import { randomUUID } from 'node:crypto';
import { existsSync, readdirSync } from 'node:fs';
import { chmod, copyFile, mkdir, open, rename, rm, truncate, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { syncDirectory } from '../../audit/log-file.js';
import { logFiles } from '../../audit/log-reader.js';
import { readLinesBackwards } from '../../audit/read-lines.js';
import { resumeLog } from '../../audit/resume-log.js';
import { firstAdminFile } from '../../identity/issued-jwt.js';
import { copyStore } from '../../store/embedded/copy-store.js';
import type { Settings } from '../settings.js';
import { laterWorkers, workerFolder, workerSettings } from '../workers/worker-settings.js';
import { digestFile, isBackedUp, MANIFEST_FILE, type Manifest, PARTS, refuseUnrestored } from './manifest.js';

/** The backup appears whole or not at all. */
export async function createBackup(settings: Settings, destination: string): Promise<Manifest> {
  const { dataDir, redis, instance } = settings;
  const target = resolve(destination);
  refuseUnrestored(dataDir);
  if (!existsSync(join(dataDir, 'audit'))) throw new Error(`No service has run in ${dataDir}. Set --data-dir.`);
  if (!redis && !existsSync(join(dataDir, 'store'))) {
    throw new Error(`${dataDir} has no embedded store. If the service uses Redis, give this command its settings.`);
  }
  if (existsSync(target) && readdirSync(target).length > 0)
    throw new Error(`${target} is not empty. Name a new folder.`);
  const id = randomUUID();
  const draft = `${target}.${id}.partial`;
  await mkdir(draft, { recursive: true, mode: 0o700 });
  try {
    const created_at = new Date().toISOString();
    if (!redis) await copyStore(join(dataDir, 'store'), join(draft, 'store'));
    // The log comes last, so that no cursor is ahead of it and it records all that is in the store.
    for (const part of PARTS.slice(1)) {
      const paths = listPart(dataDir, part).filter((path) => join(dataDir, path) !== firstAdminFile(dataDir));
      await copyFiles(dataDir, draft, paths);
    }
    const audit = await endOfLog(join(draft, 'audit'));
    const files: Manifest['files'] = {};
    for (const path of PARTS.flatMap((part) => listPart(draft, part))) {
      await flush(join(draft, path));
      files[path] = await digestFile(join(draft, path));
    }
    const workers = redis ? laterWorkers(dataDir) : [];
    const manifest: Manifest = {
      format: 1,
      id,
      created_at,
      instance,
      store: redis ? 'redis' : 'embedded',
      audit,
      files,
      workers: workers.length > 0 ? workers : undefined,
    };
    for (const worker of manifest.workers ?? []) {
      await createBackup(workerSettings(settings, worker), workerFolder(draft, worker));
    }
    await writeFile(join(draft, MANIFEST_FILE), `${JSON.stringify(manifest, null, 2)}\n`, { mode: 0o600, flush: true });
    for (const part of [...PARTS, 'workers', '.']) if (existsSync(join(draft, part))) syncDirectory(join(draft, part));
    await rename(draft, target);
    syncDirectory(dirname(target));
    return manifest;
  } finally {
    await rm(draft, { recursive: true, force: true });
  }
}

function listPart(folder: string, part: string): string[] {
  if (!existsSync(join(folder, part))) return [];
  const files = readdirSync(join(folder, part), { withFileTypes: true }).filter((entry) => !entry.isDirectory());
  return files
    .map(({ name }) => `${part}/${name}`)
    .filter((path) => isBackedUp(path) && !path.endsWith('.tmp'))
    .sort();
}

export async function copyFiles(from: string, to: string, paths: readonly string[]): Promise<void> {
  for (const path of paths) {
    await mkdir(dirname(join(to, path)), { recursive: true, mode: 0o700 });
    await copyFile(join(from, path), join(to, path));
  }
}

export async function flush(path: string): Promise<void> {
  await chmod(path, 0o600);
  const file = await open(path, 'r+');
  await file.sync().finally(() => file.close());
}

/** The copy may end in a line that was being written, which is no damage and is dropped. */
async function endOfLog(directory: string): Promise<Manifest['audit']> {
  await mkdir(directory, { recursive: true, mode: 0o700 });
  const last = (await logFiles(directory)).at(-1);
  for await (const { whole, offset } of last ? readLinesBackwards(last.path) : []) {
    if (last && !whole) await truncate(last.path, offset);
    break;
  }
  return (await resumeLog(directory)).head;
}
