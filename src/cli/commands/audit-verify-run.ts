import type { KeyObject } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Summary } from '../../audit/chain/chain-check.js';
import { findSeals, isAuthentic, type Seal } from '../../audit/chain/seal.js';
import { ownKeyFile, readPublicKeys, readSigningKey } from '../../audit/chain/signing-key.js';
import { type Progress, verifyLog } from '../../audit/chain/verify-log.js';
import { firstSeqOf } from '../../audit/file-names.js';
import { decodeText } from '../../base/text/decode-text.js';
import { printable } from '../../base/text/printable.js';
import { laterWorkerFolders } from '../../server/workers/worker-settings.js';
import { type Format, printRecord } from '../print.js';

const PROGRESS_MS = 1000;

const WHAT_THE_KEY_PROVES = {
  given: 'The signatures match the public key given.',
  data_directory:
    "The signatures match the data directory's own key. Whoever can read or replace that key can forge the log: " +
    'for proof against them, pass a --checkpoint kept elsewhere, and the --public-key.',
  checkpoint: 'The signatures match the key of the checkpoints given.',
  none:
    'No key was given or found, so the signatures were checked only against the key that the log itself names. ' +
    'Anyone who can write to the folder can forge that: pass --public-key.',
};
type KeySource = keyof typeof WHAT_THE_KEY_PROVES;

interface Options {
  publicKey?: string[];
  checkpoint?: string[];
  format: Format;
}

/** A data directory has a log for each of its workers. */
export async function auditVerify(folder: string, options: Options): Promise<void> {
  const directories = [folder, ...laterWorkerFolders(folder)].map(auditFolder);
  if (directories.length > 1 && options.checkpoint?.length) {
    throw new Error(`--checkpoint speaks of one worker's log. Name one of: ${directories.join(', ')}`);
  }
  for (const directory of directories) {
    if (directories.length > 1) console.error(`Verifying ${printable(directory)}`);
    await verifyOne(directory, options);
  }
}

async function verifyOne(directory: string, { publicKey = [], checkpoint = [], format }: Options): Promise<void> {
  const held = checkpoint.flatMap(readHeld);
  const { keys, source } = chooseKeys(directory, publicKey, held);
  const progress = progressOnStderr();
  const result = await verifyLog(directory, { keys, held, onProgress: progress.show });
  progress.end();
  if (result.ok && held.length > 0 && result.held_checkpoints_matched === 0) {
    const start = `event ${result.first_seq}, where the log now starts`;
    throw new Error(`--checkpoint: all are older than ${start}, so they prove nothing about it. Pass a newer one.`);
  }
  const record = { ...result, key_source: source };
  if (result.ok) printRecord(record, format, describe(result, source));
  else if (format === 'text') throw new Error(`${result.file}:${result.line}: ${result.kind}: ${result.problem}`);
  else {
    printRecord(record, format, []);
    process.exitCode = 1;
  }
}

/** A log in the folder itself comes first, so that a planted `audit` folder cannot stand in for it. */
function auditFolder(folder: string): string {
  const inside = join(folder, 'audit');
  return existsSync(inside) && !readdirSync(folder).some((name) => firstSeqOf(name)) ? inside : folder;
}

function readHeld(file: string): Seal[] {
  try {
    const seals = findSeals(decodeText(readFileSync(file)));
    if (seals.length === 0) throw new Error('it holds no checkpoint event with its "seal" field whole');
    const forged = seals.find((seal) => !isAuthentic(seal));
    if (forged) throw new Error(`the seal of event ${forged.seq} does not match its signature`);
    return seals;
  } catch (error) {
    throw new Error(`--checkpoint ${file}: ${(error as Error).message}`);
  }
}

function chooseKeys(directory: string, files: string[], held: Seal[]): { keys: KeyObject[]; source: KeySource } {
  if (files.length > 0) return { keys: files.flatMap(readPublicKeys), source: 'given' };
  const own = ownKeyFile(resolve(directory, '..'));
  if (existsSync(own)) return { keys: [readSigningKey(own)], source: 'data_directory' };
  return { keys: [], source: held.length > 0 ? 'checkpoint' : 'none' };
}

function describe(summary: Summary, source: KeySource): string[] {
  const { events, first_seq, last_checkpoint: last, events_signed_after_restart: adopted } = summary;
  const { events_after_checkpoint: unsigned, held_checkpoints_matched: matched } = summary;
  return [
    `The chain of ${events} events is whole.`,
    first_seq > 1 &&
      !summary.restores.some(({ seq, previous_seq }) => seq === first_seq && !previous_seq) &&
      `It starts at event ${first_seq}: a signed record shows that Toolgate removed those before.`,
    ...summary.restores.map(
      ({ seq, time, previous_seq: previous }) =>
        `A restore at ${time} began a new chain at event ${seq}. ` +
        (previous ? `Any events that followed ${previous} in the old chain are not here.` : 'It found no older log.'),
    ),
    `Checkpoints: ${summary.checkpoints}, by key ${summary.key_ids.join(', ')}. The last is event ${last.seq}, at ${last.time}.`,
    `Events after the last checkpoint, which no signature covers: ${unsigned}.`,
    adopted > 0 && `Events signed only at the next start, as after a crash: ${adopted}.`,
    WHAT_THE_KEY_PROVES[source],
    matched > 0
      ? `Checkpoints held elsewhere that are in the log: ${matched}. Nothing up to the newest was cut or changed.`
      : 'A cut tail would not show: pass --checkpoint with a recent one from a sink.',
  ].filter((line) => line !== false);
}

/** A line each second, written over the last on a terminal. A short log shows none. */
function progressOnStderr(): { show(progress: Progress): void; end(): void } {
  const { stderr } = process;
  let shownAt = performance.now();
  return {
    show({ lines, bytes, totalBytes }) {
      if (performance.now() - shownAt < PROGRESS_MS) return;
      shownAt = performance.now();
      const text = `Verifying: ${Math.min(100, Math.floor((100 * bytes) / totalBytes))}%, ${lines} events`;
      stderr.write(stderr.isTTY ? `\r${text}` : `${text}\n`);
    },
    end() {
      if (stderr.isTTY) stderr.write('\r\x1b[K');
    },
  };
}
