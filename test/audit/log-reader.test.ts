import { expect, it } from 'vitest';
import { logFileName } from '../../src/audit/file-names.js';
import { LogReader } from '../../src/audit/log-reader.js';
import { scratch } from '../support/service.js';

const line = (seq) => `{"v":1,"id":"x","seq":${seq},"pad":"${'é'.repeat(seq % 1000 === 0 ? 300_000 : 200)}"}\n`;
const lines = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => line(first + index)).join('');
const folder = () =>
  scratch({
    [logFileName(11)]: lines(11, 3000),
    [logFileName(3001)]: `${line(3001)}not an event\n${lines(3002, 3010)}{"v":1,`,
  });

it.each([0, 10, 11, 999, 1000, 2345, 3000, 3009])(
  'reads every event after %i once, in order, across files',
  async (after) => {
    const reader = new LogReader(folder(), after);
    const seen = [];
    for (
      let batch = await reader.read(9999, 700, 200_000);
      batch.length > 0;
      batch = await reader.read(9999, 700, 200_000)
    ) {
      seen.push(...batch.map(({ text }) => `${text}\n`));
    }
    expect(seen.join('') === lines(Math.max(after, 10) + 1, 3010)).toBe(true);
  },
);

it('stops at the last event that is written for good', async () => {
  const reader = new LogReader(folder(), 3000);
  expect((await reader.read(3002, 100, 1e6)).map(({ seq }) => seq)).toEqual([3001, 3002]);
  expect(await reader.read(3002, 100, 1e6)).toEqual([]);
});
