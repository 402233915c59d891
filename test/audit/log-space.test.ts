import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { logFixture } from './log-fixture.js';

const CAP = 65_536;
const decision = { type: 'decision', text: 'x'.repeat(1000) };

beforeEach(() => vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date', 'performance'] }));
afterEach(() => vi.useRealTimers());

/** Lets some seconds of housekeeping pass. */
async function tidy() {
  for (let n = 0; n < 8; n++) {
    vi.advanceTimersByTime(500);
    await new Promise((resolve) => setTimeout(resolve, 3));
  }
}
const until = (check) => vi.waitFor(check, { timeout: 5000, interval: 20 });
const skipDays = (days) => vi.setSystemTime(Date.now() + days * 86_400_000);

async function write(audit, count) {
  for (let n = 0; n < count; n++) await audit.append(decision);
}

async function fill(audit) {
  while (audit.writable) await audit.append(decision);
}

describe('retention', () => {
  it('removes nothing unless it is set', async () => {
    const { open, events } = logFixture({ rotate_bytes: 4096 });
    await write(await open(), 10);
    skipDays(3000);
    await tidy();
    expect(events('decision')).toHaveLength(10);
  });

  it('removes only files that are old and that every sink has taken whole, and signs for it', async () => {
    let taken = Number.POSITIVE_INFINITY;
    const { open, names, events, verify } = logFixture({ rotate_bytes: 4096, retention: '7d' }, () => taken);
    await write(await open(), 14);
    const starts = names().map(Number.parseFloat);
    skipDays(6);
    await tidy();
    expect(Number.parseFloat(names()[0])).toBe(1);
    taken = starts[3] - 2;
    skipDays(2);
    await tidy();
    await until(() => expect(Number.parseFloat(names()[0])).toBe(starts[2]));
    expect(events('audit_pruned')).toMatchObject([{ cause: 'retention', from_seq: 1, through_seq: starts[2] - 1 }]);
    expect(await verify()).toMatchObject({ ok: true, first_seq: starts[2] });
  });

  it('is told from a removed head, and from a crash before the files went', async () => {
    const { open, names, directory, firstFile, verify } = logFixture({ rotate_bytes: 4096, retention: '1d' });
    const audit = await open();
    await write(audit, 1);
    vi.advanceTimersByTime(10_000);
    const first = readFileSync(firstFile);
    skipDays(2);
    await write(audit, 10);
    await until(() => expect(names()[0]).toBe('0000000000000004.jsonl'));
    await audit.close();
    writeFileSync(firstFile, first);
    expect(await verify()).toMatchObject({ ok: true, first_seq: 1 });
    for (const name of names().slice(0, 2)) rmSync(join(directory, name));
    expect(await verify()).toMatchObject({ ok: false, kind: 'removed', file: join(directory, names()[0]), line: 1 });
  });

  it('reaches the open file of an idle log', async () => {
    const { open, events, verify } = logFixture({ retention: '1d' });
    await write(await open(), 2);
    vi.advanceTimersByTime(10_000);
    skipDays(2);
    await until(() => expect(events('decision')).toEqual([]));
    expect(await verify()).toMatchObject({ ok: true, first_seq: 5 });
  });
});

describe('the cap', () => {
  it('warns, then refuses, opens again while full, and recovers when the sinks have drained', async () => {
    let taken = 0;
    const { open, events, log, verify } = logFixture({ max_bytes: CAP }, () => taken);
    const first = await open();
    await fill(first);
    expect(events('audit_disk_warning')).toMatchObject([{ percent: 80 }, { percent: 95 }]);
    expect(events('audit_disk_full')).toMatchObject([{ max_bytes: CAP }]);
    expect([log.warn.mock.calls.length, log.error.mock.calls.length]).toEqual([2, 1]);
    expect(first.bytes).toBeLessThan(CAP + 4096);
    await first.close();

    const audit = await open();
    await audit.append({ type: 'policy_loaded' });
    await expect(audit.append(decision)).rejects.toThrow(/audit.max_bytes/);
    await tidy();
    expect(audit.writable).toBe(false);
    taken = audit.seq;
    await until(() => expect(audit.writable).toBe(true));
    await audit.append(decision);
    expect(events('audit_recovered')).toMatchObject([{ cause: 'disk_cap', refused_events: 1 }]);
    expect(events('audit_pruned')).toMatchObject([{ cause: 'disk_cap' }]);
    expect((await verify()).ok).toBe(true);
  });

  it.each([
    ['with no sink', {}, Number.POSITIVE_INFINITY],
    ['when told to keep delivered files', { evict_delivered: false }, 1e9],
  ])('evicts nothing %s, and recovers when files are moved away', async (_, settings, taken) => {
    const { open, names, directory } = logFixture({ max_bytes: CAP, ...settings }, () => taken);
    const audit = await open();
    await fill(audit);
    await tidy();
    expect([audit.writable, names()[0]]).toEqual([false, '0000000000000001.jsonl']);
    for (const name of names().slice(0, 3)) rmSync(join(directory, name));
    await until(() => expect(audit.writable).toBe(true));
  });

  it('recovers when one event alone is larger than it', async () => {
    const { open, verify } = logFixture({ max_bytes: CAP }, () => 1e9);
    const audit = await open();
    await audit.append({ type: 'decision', text: 'x'.repeat(2 * CAP) });
    expect(audit.writable).toBe(false);
    await until(() => expect(audit.writable).toBe(true));
    expect((await verify()).ok).toBe(true);
  });
});
