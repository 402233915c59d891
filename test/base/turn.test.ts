import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { atEndOfTurn } from '../../src/base/turn.js';

const step = (name) => new Promise<void>((resolve) => atEndOfTurn(name, resolve));

it('takes all that began together through each step in turn, within one turn', async () => {
  const seen = [];
  const request = async (name) => {
    for (const each of ['start', 'commit', 'log']) {
      await step(each);
      seen.push(`${each} ${name}`);
    }
  };
  request('a');
  request('b');
  await nextTurn();
  expect(seen).toEqual(['start a', 'start b', 'commit a', 'commit b', 'log a', 'log b']);
});

it.each(['start', 'commit', 'log'])('yields to the event loop in a loop over the %s step', async (name) => {
  let rounds = 0;
  const looping = (async () => {
    for (; rounds < 5; rounds++) await step(name);
  })();
  await nextTurn();
  expect(rounds).toBe(1);
  await looping;
});
