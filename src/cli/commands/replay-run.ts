// `toolgate replay`: from the command line to the printed report.
import { compileFilter, FilterError, type Selection } from '../../audit/query/filter.js';
import { loadPolicy } from '../../gate/policies/load-policy.js';
import { type Flags, readSettings } from '../../server/settings.js';
import { laterWorkerFolders } from '../../server/workers/worker-settings.js';
import { describeReport } from '../../workbench/replay/describe-report.js';
import { findLogs } from '../../workbench/replay/find-logs.js';
import { MergedLog } from '../../workbench/replay/merged-log.js';
import { replay } from '../../workbench/replay/replay.js';
import { type Format, printRecord } from '../print.js';

const PROGRESS_MS = 1000;

interface Options extends Pick<Flags, 'config' | 'dataDir'> {
  policies: string[];
  since?: string;
  until?: string;
  failOnChange?: boolean;
  failOnUnjudged?: boolean;
  format: Format;
}

export async function runReplay(paths: string[], options: Options): Promise<void> {
  if (options.policies.length === 0) throw new Error('--policies names no file or folder.');
  const { since, until } = periodOf(options);
  const settings = readSettings({ config: options.config, dataDir: options.dataDir }, process.env);
  const policy = await loadPolicy(options.policies);
  const folders = paths.length > 0 ? paths : [settings.dataDir];
  const log = new MergedLog(await findLogs(folders.flatMap((path) => [path, ...laterWorkerFolders(path)])));
  const { stderr } = process;
  const progress = setInterval(() => {
    const text = `Replaying: ${Math.floor(100 * log.share)}%, ${log.events} events`;
    stderr.write(stderr.isTTY ? `\r${text}` : `${text}\n`);
  }, PROGRESS_MS);
  const report = await replay(policy, log, { since, until, settings: settings.gate }).finally(() => {
    clearInterval(progress);
    if (stderr.isTTY) stderr.write('\r\x1b[K');
  });
  printRecord(report, options.format, describeReport(report));
  if (options.failOnChange && report.changed > 0) process.exitCode = 1;
  if (options.failOnUnjudged && report.unjudged + report.unreadable_lines > 0) process.exitCode = 1;
}

function periodOf({ since, until }: Options): Selection {
  try {
    return compileFilter({ since, until }, Date.now());
  } catch (error) {
    throw error instanceof FilterError ? new Error(`--${error.message}`) : error;
  }
}
