// Puts a backup in place, or takes data that was put back by other means, and makes it safe to serve from.
import { existsSync, readdirSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { join, relative, resolve, sep } from 'node:path';
import { startNewChain } from '../../audit/chain/new-chain.js';
import { createSigner } from '../../audit/chain/seal.js';
import { loadSigningKey, ownKeyFile } from '../../audit/chain/signing-key.js';
import type { AuditEntry } from '../../audit/event.js';
import { syncDirectory } from '../../audit/log-file.js';
import { LogReader } from '../../audit/log-reader.js';
import { logRules } from '../../audit/log-settings.js';
import type { Log } from '../../base/log.js';
import { History } from '../../gate/restores/history.js';
import { markRestored, type RestoreChoices } from '../../gate/restores/mark-restored.js';
import { lockDataDir } from '../lock-data-dir.js';
import { openStore } from '../open-store.js';
import type { Settings } from '../settings.js';
import { laterWorkerFolders, laterWorkers, workerFolder, workerSettings } from '../workers/worker-settings.js';
import { copyFiles, flush } from './backup.js';
import { MANIFEST_FILE, type Manifest, PARTS, readBackup, UNFINISHED_FILE } from './manifest.js';
import { readHistory } from './read-history.js';

const REPLACED = 'replaced-';

export interface RestoreRequest extends RestoreChoices {
  /** Absent where the data is in place already. */
  backup?: string;
  /** More audit events to learn from. */
  events?: string[];
}

export type Restored = AuditEntry<'store_restored'> & { seq: number; replaced?: string };

export async function restore(settings: Settings, request: RestoreRequest, log: Log): Promise<Restored> {
  const { dataDir } = settings;
  const backup = request.backup === undefined ? undefined : await openBackup(resolve(request.backup), settings);
  if (!backup && !settings.redis && !existsSync(join(dataDir, 'store'))) {
    throw new Error(`${dataDir} has no embedded store. Set --data-dir, or the service's settings for Redis.`);
  }
  const history = new History(settings.gate, Date.now());
  for (const path of (request.events ?? []).flatMap((given) => [given, ...laterWorkerFolders(given)])) {
    const found = await readHistory(path, history).catch((cause: Error) => {
      throw new Error(`--events: ${cause.message}`, { cause });
    });
    if (found === 0) throw new Error(`--events: ${path} holds no audit events in the log's own format, one a line.`);
  }
  const unlocks = [await lockDataDir(dataDir)];
  try {
    // Another worker may still be draining after the first has ended.
    for (const folder of laterWorkerFolders(dataDir)) unlocks.push(await lockDataDir(folder));
    await writeFile(join(dataDir, UNFINISHED_FILE), '', { mode: 0o600, flush: true });
    syncDirectory(dataDir);
    const replaced = backup && (await putInPlace(backup.folder, backup.manifest, dataDir));
    for (const folder of [dataDir, ...laterWorkerFolders(dataDir)]) await readLogs(folder, history);
    const store = await openStore(settings, log);
    const restricted = await markRestored(store, settings.gate, history, request).finally(() => store.close());
    const entry: AuditEntry<'store_restored'> = {
      type: 'store_restored',
      backup: backup && { id: backup.manifest.id, created_at: backup.manifest.created_at },
      known_until: history.until === undefined ? undefined : new Date(history.until).toISOString(),
      ...restricted,
    };
    for (const worker of laterWorkers(dataDir)) await recordRestore(workerSettings(settings, worker), entry);
    const event = await recordRestore(settings, entry);
    for (const folder of laterWorkerFolders(dataDir)) await rm(join(folder, MANIFEST_FILE), { force: true });
    for (const name of [MANIFEST_FILE, UNFINISHED_FILE]) await rm(join(dataDir, name), { force: true });
    return { ...event, replaced };
  } finally {
    for (const unlock of unlocks) await unlock();
  }
}

/** Also what an earlier restore set aside, or one that did not finish. */
async function readLogs(dataDir: string, history: History): Promise<void> {
  for (const name of ['.', ...readdirSync(dataDir).filter((each) => each.startsWith(REPLACED))]) {
    if (existsSync(join(dataDir, name, 'audit'))) await readHistory(join(dataDir, name), history);
  }
}

function recordRestore({ dataDir, instance, audit }: Settings, entry: AuditEntry<'store_restored'>): Promise<Restored> {
  const signer = createSigner(loadSigningKey(ownKeyFile(dataDir), audit.signing_key_file));
  return startNewChain({ directory: join(dataDir, 'audit'), instance, rules: logRules(audit), signer }, entry);
}

async function openBackup(folder: string, settings: Settings): Promise<{ folder: string; manifest: Manifest }> {
  const [inside = ''] = relative(settings.dataDir, folder).split(sep);
  if (['', 'workers', ...PARTS].includes(inside))
    throw new Error(`The backup is part of ${settings.dataDir}. Move it out first.`);
  const manifest = await readBackup(folder);
  if ((manifest.store === 'redis') !== (settings.redis !== undefined)) {
    throw new Error(
      manifest.store === 'redis'
        ? 'This backup is of a replica that used Redis, and the settings name no Redis.'
        : 'This backup is of the embedded store, and the settings name a Redis.',
    );
  }
  return { folder, manifest };
}

/** Deletes nothing. Returns the folder that holds what was replaced, if anything was. */
async function putInPlace(backup: string, manifest: Manifest, dataDir: string): Promise<string | undefined> {
  // A log that went on from the backup's is the fuller record. Its key and its sinks' cursors stay with it.
  const parts = (await continuesBackup(join(dataDir, 'audit'), manifest.audit)) ? ['store'] : PARTS;
  const staging = join(dataDir, 'restore.partial');
  const paths = Object.keys(manifest.files).filter((path) => parts.some((part) => path.startsWith(`${part}/`)));
  await rm(staging, { recursive: true, force: true });
  await copyFiles(backup, staging, paths);
  for (const path of paths) await flush(join(staging, path));
  const aside = join(dataDir, REPLACED + new Date().toISOString().replaceAll(':', ''));
  // The log goes last, so that a second try does not keep it without its key.
  for (const part of parts) {
    if (existsSync(join(dataDir, part))) {
      await mkdir(aside, { recursive: true, mode: 0o700 });
      await rename(join(dataDir, part), join(aside, part));
    }
    if (!existsSync(join(staging, part))) continue;
    syncDirectory(join(staging, part));
    await rename(join(staging, part), join(dataDir, part));
  }
  await rm(staging, { recursive: true, force: true });
  for (const worker of manifest.workers ?? []) {
    const [from, to] = [workerFolder(backup, worker), workerFolder(dataDir, worker)];
    await mkdir(to, { recursive: true, mode: 0o700 });
    await putInPlace(from, await readBackup(from), to);
  }
  syncDirectory(dataDir);
  return existsSync(aside) ? aside : undefined;
}

async function continuesBackup(directory: string, { seq, hash }: Manifest['audit']): Promise<boolean> {
  if (!existsSync(directory)) return false;
  const [line] = await new LogReader(directory, seq - 1).read(Number.MAX_SAFE_INTEGER, 1, 1);
  // Retention may have removed the backup's last event, and all before it.
  return line !== undefined && (line.seq > seq || line.text.endsWith(`"hash":"${hash}"}`));
}
