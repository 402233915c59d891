import { setImmediate as turn } from 'node:timers/promises';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { FairQueue } from '../../src/http/fair-queue.js';
import { Overload } from '../../src/http/overload.js';

afterEach(() => vi.useRealTimers());

/** Time stands still unless a test moves it, while turns of the event loop are real. */
function queueWith(limits = {}) {
  vi.useFakeTimers({ toFake: ['performance', 'setTimeout', 'clearTimeout', 'setInterval', 'clearInterval'] });
  Object.defineProperty(performance, 'nodeTiming', { value: { idleTime: 0 }, configurable: true });
  const queue = new FairQueue({ inFlight: 1000, bytes: () => 1_000_000, patienceMs: 10_000, ...limits });
  onTestFinished(() => queue.close());
  const enter = (caller: string, count = 1, bytes = 500) =>
    Array.from({ length: count }, () => {
      const ticket = { bytes, admitted: undefined, start: (admitted) => Object.assign(ticket, { admitted }) };
      queue.enter(caller, ticket);
      return ticket;
    });
  return { queue, enter };
}
const started = (tickets) => tickets.filter(({ admitted }) => admitted).length;
const turns = async (count: number) => {
  for (let done = 0; done < count; done++) await turn();
};

describe('the fair queue', () => {
  it('starts a lone caller at full speed, however many of its requests are still waiting on the store', async () => {
    const tickets = queueWith().enter('busy', 500);
    expect(started(tickets)).toBe(64);
    await turns(8);
    expect(started(tickets)).toBe(500);
  });

  it('starts another caller at once beside a flood, which then gets two requests a turn', async () => {
    const { enter } = queueWith();
    const flood = enter('flood', 500);
    expect(started(enter('other'))).toBe(1);
    await turns(3);
    expect(started(flood)).toBe(64 + 3 * 2);
  });

  it('fills a turn with only so many bodies, and goes round the callers that wait', async () => {
    const { enter } = queueWith();
    const callers = Array.from({ length: 30 }, (_, n) => enter(`caller ${n}`, 1, 2000));
    expect(started(callers.flat())).toBe(6);
    await turn();
    expect(callers.map(started).join('')).toBe('1'.repeat(12) + '0'.repeat(18));
    await turns(3);
    expect(started(callers.flat())).toBe(30);
  });

  it('lets turns grow with the number of callers that wait, so that an overload is still noticed', async () => {
    const { enter } = queueWith();
    const tickets = Array.from({ length: 1606 }, (_, n) => enter(`caller ${n}`, 1, 2000)).flat();
    await turn();
    expect(started(tickets)).toBe(6 + 100);
  });

  it('bounds the bytes in hand, and goes on when a request ends', async () => {
    const { queue, enter } = queueWith({ bytes: () => 100_000 });
    const tickets = enter('large', 10, 50_000);
    await turns(10);
    expect(started(tickets)).toBe(4);
    queue.leave(tickets[0]);
    queue.leave(tickets[0]);
    await turns(10);
    expect(started(tickets)).toBe(5);
  });

  it('rests the caller with the largest requests for as long as a long turn took', async () => {
    const { enter } = queueWith();
    const [heavy, light] = [enter('heavy', 100, 8000), enter('light', 100)];
    await turn();
    const before = [started(heavy), started(light)];
    vi.advanceTimersByTime(50);
    await turns(5);
    expect([started(heavy), started(light)]).toEqual([before[0], before[1] + 10]);
    performance.nodeTiming.idleTime += 50;
    vi.advanceTimersByTime(50);
    await turns(2);
    expect(started(heavy)).toBeGreaterThan(before[0]);
  });

  it('refuses past the bound and after too long a wait, and never starts a request that has left', async () => {
    const { queue, enter } = queueWith({ inFlight: 6, bytes: () => 100_000 });
    const tickets = enter('large', 7, 50_000);
    queue.leave(tickets[4]);
    await turns(5);
    vi.advanceTimersByTime(11_000);
    expect(tickets.map(({ admitted }) => admitted)).toEqual([true, true, true, true, undefined, false, false]);
  });

  it('still takes a caller for the heaviest while a flood that it sent long ago is worked off', () => {
    const { queue, enter } = queueWith();
    enter('heavy', 50, 4_000_000);
    vi.advanceTimersByTime(5000);
    enter('light', 20);
    expect([queue.loadOf('heavy').asked > 1, queue.loadOf('light').asked < 0.01]).toEqual([true, true]);
  });

  it('has an overload shed the heaviest caller first, and everyone at twice the bound', () => {
    const { queue, enter } = queueWith();
    const overload = new Overload({ maxInFlight: 20, maxEventLoopDelayMs: 500 });
    onTestFinished(() => overload.close());
    enter('heavy', 20);
    enter('light');
    const shedAfter = (count: number) => {
      for (let added = 0; added < count; added++) overload.count(new Promise(() => {}));
      return ['heavy', 'light'].filter((caller) => overload.sheds(queue.loadOf(caller)));
    };
    expect([shedAfter(19), shedAfter(1), shedAfter(20)]).toEqual([[], ['heavy'], ['heavy', 'light']]);
  });
});
