import { rmSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileFilter } from '../../../src/audit/query/filter.js';
import { openFolder } from '../../../src/audit/query/folder-source.js';
import { followLog } from '../../../src/audit/query/follow.js';
import { readPage } from '../../../src/audit/query/page.js';
import { narrowByTime, scan } from '../../../src/audit/query/scan.js';
import { auditFolder } from '../../support/audit-folder.js';

const entries = (length, entry = (_index) => ({})) => Array.from({ length }, (_, index) => entry(index));

async function scanned(directory, range, order) {
  const found = { seqs: [], unreadable: 0 };
  for await (const { events, unreadable } of scan(directory, range, order)) {
    found.seqs.push(...events.map(({ seq }) => seq));
    found.unreadable += unreadable;
  }
  return found;
}

describe('scanning the log', () => {
  it('gives every event of any range once, in either order, across files and large events', async () => {
    const sized = entries(900, (index) => ({ note: 'x'.repeat(index % 100 < 3 ? 300_000 : 10) }));
    const { directory } = auditFolder(sized, 333);
    const property = fc.asyncProperty(fc.nat(900), fc.nat(900), async (after, upTo) => {
      const seqs = entries(Math.max(0, upTo - after), (index) => after + index + 1);
      expect(await scanned(directory, { after, upTo }, 'oldest')).toEqual({ seqs, unreadable: 0 });
      expect(await scanned(directory, { after, upTo }, 'newest')).toEqual({ seqs: seqs.reverse(), unreadable: 0 });
    });
    await fc.assert(property, { seed: 5, numRuns: 10, examples: [[0, 900]] });
  });

  it.each(['oldest', 'newest'])('counts removed, broken and twice-numbered lines, %s first', async (order) => {
    const { directory, lines, files } = auditFolder(entries(5));
    const edited = [
      lines[0],
      lines[2].replace('"type"', 'type'),
      lines[3].replace('"type"', '"seq":1,"type"'),
      lines[4],
    ];
    writeFileSync(files[0], edited.join(''));
    const { seqs, unreadable } = await scanned(directory, { after: 0, upTo: 5 }, order);
    expect([seqs.sort(), unreadable]).toEqual([[1, 5], 3]);
  });

  it('finds a span of time by bisection, and keeps events from before a step of the clock', async () => {
    const minute = (index) => new Date(Date.UTC(2026, 0, 1, 0, index)).toISOString();
    const { directory } = auditFolder(entries(1000, (index) => ({ time: minute(index < 500 ? index : index - 50) })));
    const selection = compileFilter({ since: minute(490), until: minute(495) }, 0);
    const range = await narrowByTime(directory, { after: 0, upTo: 1000 }, selection);
    expect(range.upTo - range.after).toBeLessThan(200);
    const { events } = await readPage(directory, range, { order: 'oldest', limit: 100, ...selection });
    expect(events.map(({ seq }) => seq)).toEqual([491, 492, 493, 494, 495, 541, 542, 543, 544, 545]);
  });

  it('bounds the bytes that a page reads and holds', async () => {
    const { directory } = auditFolder(entries(20, () => ({ note: 'x'.repeat(2 ** 20) })));
    const page = (matches) => readPage(directory, { after: 0, upTo: 20 }, { order: 'oldest', limit: 1000, matches });
    expect(await page(() => false)).toMatchObject({ events: [], stoppedAt: { seq: 16 } });
    expect((await page(() => true)).events).toHaveLength(3);
  });

  it('fails a follower that retention overtakes', async () => {
    const { directory, files } = auditFolder(entries(30), 10);
    const batches = followLog(await openFolder(directory), 5, new AbortController().signal);
    rmSync(files[0]);
    await expect(batches.next()).rejects.toThrow('Retention removed the events after seq 5');
  });
});

describe('filters', () => {
  it.each([
    [{ since: '2026-02-30' }, 'since must be'],
    [{ since: '2026-03-01T09:00' }, 'with its zone'],
    [{ until: 'yesterday' }, 'until must be'],
    [{ since: '1h', until: '2h' }, 'since is after until'],
    [{ decision: 'denied' }, 'decision must be one of'],
    [{ tool: '{a' }, 'tool is not a glob'],
    [{ tool: '{a,b}'.repeat(6) }, 'more than 32'],
    [{ principal: '' }, 'principal is empty'],
  ])('refuse %j', (filter, message) => {
    expect(() => compileFilter(filter, Date.now())).toThrow(message);
  });

  it('read durations, dates and times with a zone', () => {
    const since = (text) => compileFilter({ since: text }, 7_200_000).since;
    const texts = ['1h', '1970-01-02', '1970-01-01T03:00+02:00', '1970-01-01 00:00:01.5z'];
    expect(texts.map(since)).toEqual([3_600_000, 86_400_000, 3_600_000, 1500]);
  });
});
