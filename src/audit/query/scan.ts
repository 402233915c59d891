// Walks a stretch of the log in either direction, in the memory of one batch.
import { eventCounter, restoreGaps } from '../chain/restore-gaps.js';
import { type LogLine, LogReader, logFiles } from '../log-reader.js';
import { type Selection, writtenAt } from './filter.js';
import { type FoundEvent, parseEvent } from './found-event.js';

export const ORDERS = ['newest', 'oldest'] as const;
export type Order = (typeof ORDERS)[number];

/** The events whose `seq` is above `after` and at most `upTo`. */
export interface Range {
  after: number;
  upTo: number;
}

export interface Batch {
  events: FoundEvent[];
  /** How many numbers in this part of the log have no line that can be read. */
  unreadable: number;
  /** The events are of several logs, so a `seq` is no place to go on from. */
  merged?: boolean;
}

// Small enough that parsing one holds up no decision for more than a millisecond or two.
const BATCH_EVENTS = 256;
const BATCH_BYTES = 256 * 1024;
// Times follow `seq` except where the clock was set back. Searching by time allows for steps up to this.
const CLOCK_STEP_MS = 3_600_000;

export async function* scan(directory: string, range: Range, order: Order): AsyncGenerator<Batch> {
  for (const stretch of await stretchesOf(directory, range, order)) yield* scanStretch(directory, stretch, order);
}

export function scanStretch(directory: string, stretch: Range, order: Order): AsyncGenerator<Batch> {
  return order === 'oldest' ? forwards(directory, stretch) : backwards(directory, stretch);
}

/** The parts of a range between the jumps that restores made, in which every number should have its event. */
export async function stretchesOf(directory: string, { after, upTo }: Range, order: Order): Promise<Range[]> {
  const stretches: Range[] = [];
  for (const [before, skippedUpTo] of await restoreGaps(directory)) {
    stretches.push({ after, upTo: Math.min(upTo, before) });
    after = Math.max(after, skippedUpTo);
  }
  const found = [...stretches, { after, upTo }].filter((stretch) => stretch.after < stretch.upTo);
  return order === 'oldest' ? found : found.reverse();
}

/** The `seq` before the oldest event that retention has kept. */
export async function removedUpTo(directory: string): Promise<number> {
  return ((await logFiles(directory))[0]?.firstSeq ?? 1) - 1;
}

export async function eventAt(directory: string, seq: number): Promise<FoundEvent | undefined> {
  const [line] = await new LogReader(directory, seq - 1).read(seq, 1, 1);
  return line?.seq === seq ? eventOf(line) : undefined;
}

/** Leaves out the ends of a range that were written well outside the selection's times. */
export async function narrowByTime(directory: string, range: Range, { since, until }: Selection): Promise<Range> {
  let { after, upTo } = range;
  if (since !== undefined) {
    after = await bisect(directory, { after, upTo }, (time) => time < since - CLOCK_STEP_MS);
  }
  if (until !== undefined) {
    upTo = await bisect(directory, { after, upTo }, (time) => !(time >= until + CLOCK_STEP_MS));
  }
  return { after, upTo };
}

/** The last `seq` whose time is early. An unreadable event's time is NaN, and the test must then widen the range. */
async function bisect(directory: string, range: Range, isEarly: (time: number) => boolean): Promise<number> {
  for (const stretch of await stretchesOf(directory, range, 'newest')) {
    let { after, upTo } = stretch;
    while (after < upTo) {
      const middle = after + Math.ceil((upTo - after) / 2);
      if (isEarly(writtenAt((await eventAt(directory, middle))?.fields ?? {}))) after = middle;
      else upTo = middle - 1;
    }
    if (after > stretch.after) return after;
  }
  return range.after;
}

/** Reads on from `after`, up to an end that may move between calls. */
export class ForwardScan {
  readonly #reader: LogReader;

  constructor(
    private readonly directory: string,
    public after: number,
  ) {
    this.#reader = new LogReader(directory, after);
  }

  async next(upTo: number): Promise<Batch | undefined> {
    if (this.after >= upTo) return undefined;
    const lines = await this.#reader.read(upTo, BATCH_EVENTS, BATCH_BYTES);
    const end = lines.at(-1)?.seq ?? upTo;
    const dense = lines.length === end - this.after;
    const batch = batchOf(lines, dense ? lines.length : (await eventCounter(this.directory))(this.after, end));
    this.after = end;
    return batch;
  }
}

async function* forwards(directory: string, { after, upTo }: Range): AsyncGenerator<Batch> {
  const reader = new ForwardScan(directory, after);
  for (let batch = await reader.next(upTo); batch; batch = await reader.next(upTo)) yield batch;
}

/** Reads windows forwards and turns them round. A window shrinks to fit large events, and grows to cross a gap. */
async function* backwards(directory: string, { after, upTo }: Range): AsyncGenerator<Batch> {
  let span = BATCH_EVENTS;
  while (upTo > after) {
    const start = Math.max(after, upTo - span);
    const reader = new LogReader(directory, start);
    const lines: LogLine[] = [];
    let bytes = 0;
    while ((lines.at(-1)?.seq ?? start) < upTo && bytes < 2 * BATCH_BYTES) {
      const more = await reader.read(upTo, BATCH_EVENTS, BATCH_BYTES);
      if (more.length === 0) break;
      lines.push(...more);
      bytes += more.reduce((sum, { text }) => sum + text.length, 0);
    }
    if (bytes >= 2 * BATCH_BYTES && (lines.at(-1)?.seq ?? start) < upTo && upTo - start > 1) {
      span = Math.ceil((upTo - start) / 4);
      continue;
    }
    yield batchOf(lines.reverse(), upTo - start);
    upTo = start;
    if (lines.length === 0 || (span < BATCH_EVENTS && bytes < BATCH_BYTES)) span *= 2;
  }
}

function batchOf(lines: LogLine[], expected: number): Batch {
  const events = lines.flatMap((line) => eventOf(line) ?? []);
  return { events, unreadable: Math.max(0, expected - events.length) };
}

/** An edit that adds a second `seq` would send a cursor back, and paging round in circles. */
function eventOf({ seq, text }: LogLine): FoundEvent | undefined {
  const event = parseEvent(text);
  return event?.seq === seq ? event : undefined;
}
