// `audit tail` and `audit query`.
import { existsSync } from 'node:fs';
import { compileFilter, FilterError, filterOf, type Selection } from '../../audit/query/filter.js';
import type { FoundEvent } from '../../audit/query/found-event.js';
import type { Batch, Order } from '../../audit/query/scan.js';
import { EVENT_TYPES } from '../../audit/sinks/classify.js';
import { ownField } from '../../base/json/json.js';
import { printable } from '../../base/text/printable.js';
import type { Flags } from '../../server/settings.js';
import { laterWorkerFolders } from '../../server/workers/worker-settings.js';
import { type ConnectionOptions, connectionOf } from '../connection.js';
import { setupUrl } from '../local/state.js';
import type { Format } from '../print.js';
import { localLog } from './local-log.js';
import { printEvents } from './print-events.js';
import { placeOf, type ReadableLog } from './readable-log.js';

/** The filters stand beside these, under commander's names for them. */
interface ReadOptions extends ConnectionOptions, Flags {
  format: Format;
  replicas?: 'all';
}

export async function auditQuery(
  folder: string | undefined,
  options: ReadOptions & { order: Order; limit?: number },
): Promise<void> {
  const { order, limit = Number.POSITIVE_INFINITY, format } = options;
  const log = await openLog(folder, options);
  await printEvents(first(limit, log.query(order, limit)), format);
}

export async function auditTail(
  folder: string | undefined,
  options: ReadOptions & { lines: number; follow?: boolean },
): Promise<void> {
  const { lines, follow = false, format } = options;
  if (follow && format === 'json') throw new Error('--follow never ends a JSON array: use --format ndjson.');
  await printEvents(tail(await openLog(folder, options), lines, follow), format);
}

/** Counts back to the first event to print, then reads forwards from it, so that any count fits in memory. */
async function* tail(log: ReadableLog, lines: number, follow: boolean): AsyncGenerator<Batch> {
  // With no lines to print, the last match is still the place to follow from.
  const wanted = Math.max(lines, 1);
  let start: FoundEvent | undefined;
  let found = 0;
  let unreadable = 0;
  // The logs of several workers come merged, and can only be read backwards.
  const merged: Batch[] = [];
  for await (const batch of first(wanted, log.query('newest', wanted))) {
    if (batch.merged) merged.unshift({ ...batch, events: batch.events.toReversed() });
    start = batch.events.at(-1) ?? start;
    found += batch.events.length;
    unreadable += batch.unreadable;
  }
  if (merged.length === 0) yield { events: start && lines > 0 ? [start] : [], unreadable };
  else if (lines > 0) yield* merged;
  const place = start ? placeOf(start) : { seq: 0 };
  if (follow) yield* log.follow(place);
  else if (found > 1 && merged.length === 0) {
    for await (const { events } of first(found - 1, log.query('oldest', found - 1, place))) {
      yield { events, unreadable: 0 };
    }
  }
}

async function* first(count: number, batches: AsyncIterable<Batch>): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    yield { ...batch, events: batch.events.slice(0, count) };
    count -= batch.events.length;
    if (count <= 0) return;
  }
}

/** Otherwise a misspelt type reads as a clean log. It is no error, since a newer service may write that type. */
function warnOfUnknownTypes(types = ''): void {
  for (const type of types.split(',').map((name) => name.trim())) {
    if (type === '' || EVENT_TYPES.includes(type)) continue;
    console.error(printable(`toolgate: "${type}" is not an event type. They are: ${EVENT_TYPES.join(', ')}.`));
  }
}

export async function openLog(folder: string | undefined, options: ReadOptions): Promise<ReadableLog> {
  const filter = filterOf((name) => ownField(options, name.replace('_id', 'Id')) as string | undefined);
  let selection: Selection;
  try {
    selection = compileFilter(filter, Date.now());
  } catch (error) {
    throw error instanceof FilterError ? new Error(`--${error.message.replace('_id', '-id')}`) : error;
  }
  warnOfUnknownTypes(filter.type);
  const local = folder ?? options.dataDir ?? options.config;
  if (local !== undefined && options.url !== undefined) throw new Error('Give a folder or --url, not both.');
  const { replicas } = options;
  if (local !== undefined && replicas) throw new Error("A folder holds one replica's log. With --replicas, use --url.");
  const dataDir = async (): Promise<string> =>
    (await import('../../server/settings.js')).readSettings(options, process.env).dataDir;
  // Someone who ran `setup` has no data directory here, and means the service that it chose.
  const isSetUp = async (): Promise<boolean> => setupUrl() !== undefined && !existsSync(await dataDir());
  if (local === undefined && (replicas || options.url !== undefined || process.env.TOOLGATE_URL || (await isSetUp()))) {
    // Fixed here, so that "1h" means one time through every request and reconnection.
    for (const name of ['since', 'until'] as const) {
      const time = selection[name];
      if (time !== undefined) filter[name] = new Date(time).toISOString();
    }
    return (await import('./remote-log.js')).remoteLog(connectionOf(options), filter, replicas);
  }
  const chosen = folder ?? (await dataDir());
  const others = laterWorkerFolders(chosen).join(', ');
  if (others) console.error(`This is the first worker's log. The others are in ${printable(others)}`);
  return localLog(chosen, selection);
}
