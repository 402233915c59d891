import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { verifyLog } from '../../src/audit/verify-log.js';
import { logFixture } from './log-fixture.js';

async function threeEvents() {
  const fixture = logFixture();
  await fixture.run({ decision: 'allow' }, { decision: 'deny' }, { decision: 'allow' });
  return fixture;
}

it.each([
  ['an edited line', ([a, b, c]) => [a, b.replace('deny', 'allow'), c], 2, /edited/],
  ['a removed line', ([a, , c]) => [a, c], 2, /expected seq 2, found 3/],
  ['a removed start', ([, b, c]) => [b, c], 1, /expected seq 1, found 2/],
  ['swapped lines', ([a, b, c]) => [a, c, b], 2, /expected seq 2, found 3/],
  ['a repeated line', ([a, b, c]) => [a, b, b, c], 3, /expected seq 3, found 2/],
  ['a blank line', ([a, b, c]) => [a, '', b, c], 2, /not an audit event/],
  ['a line from another log', ([a, , c], other) => [a, other[1], c], 2, /prev is not the hash/],
])('names %s', async (_, change, line, problem) => {
  const { directory, firstFile: file, lines } = await threeEvents();
  writeFileSync(file, `${change(lines(), (await threeEvents()).lines()).join('\n')}\n`);
  expect(await verifyLog(directory)).toEqual({ ok: false, file, line, problem: expect.stringMatching(problem) });
});

it('notices a change to any one byte', async () => {
  const { directory, firstFile } = await threeEvents();
  const original = readFileSync(firstFile);
  const property = fc.asyncProperty(fc.nat(original.length - 1), fc.integer({ min: 1, max: 255 }), async (at, bits) => {
    writeFileSync(firstFile, original.with(at, original[at] ^ bits));
    expect((await verifyLog(directory)).ok).toBe(false);
  });
  await fc.assert(property, { seed: 2, numRuns: 200 });
});

it('names an incomplete last line', async () => {
  const { directory, firstFile, lines } = await threeEvents();
  writeFileSync(firstFile, lines().join('\n'));
  expect(await verifyLog(directory)).toMatchObject({
    ok: false,
    line: 3,
    problem: expect.stringMatching(/incomplete/),
  });
});

it('names a file that shows the events before it to be missing', async () => {
  const { directory } = await threeEvents();
  const file = join(directory, '0000000000000009.jsonl');
  writeFileSync(file, '');
  expect(await verifyLog(directory)).toMatchObject({ ok: false, file, line: 0 });
});

it('does not pass a directory that is missing, empty or without events', async () => {
  const { directory, run } = logFixture();
  expect(await verifyLog(join(directory, 'missing'))).toMatchObject({ ok: false, line: 0 });
  expect(await verifyLog(directory)).toMatchObject({ ok: false, problem: 'holds no audit events' });
  await run();
  expect(await verifyLog(directory)).toMatchObject({ ok: false, problem: 'holds no audit events' });
});
