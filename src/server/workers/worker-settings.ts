// A worker is a replica that shares its port with others. The first has the data directory, and the rest a folder in it.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Settings } from '../settings.js';

export function workerFolder(dataDir: string, worker: number): string {
  return worker === 1 ? dataDir : join(dataDir, 'workers', String(worker));
}

export function workerSettings(settings: Settings, worker: number): Settings {
  const instance = worker === 1 ? settings.instance : `${settings.instance}-w${worker}`;
  return { ...settings, worker, instance, dataDir: workerFolder(settings.dataDir, worker) };
}

/** The workers after the first that have a log in this data directory or backup, whatever the settings say now. */
export function laterWorkers(dataDir: string): number[] {
  const parent = join(dataDir, 'workers');
  return (existsSync(parent) ? readdirSync(parent) : [])
    .filter((name) => /^[1-9]\d*$/.test(name) && name !== '1' && existsSync(join(parent, name, 'audit')))
    .map(Number)
    .sort((a, b) => a - b);
}

export function laterWorkerFolders(dataDir: string): string[] {
  return laterWorkers(dataDir).map((worker) => workerFolder(dataDir, worker));
}
