import { Redis } from 'ioredis';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createRedisStreamSink } from '../../../src/audit/sinks/redis-stream.js';
import { redisAvailable, startRedis, type TestRedis } from '../../support/redis.js';
import { eventually, ship, writtenLog } from './written-log.js';

describe.skipIf(!redisAvailable)('against a real Redis', () => {
  let server: TestRedis;
  let redis: Redis;
  beforeAll(async () => {
    server = await startRedis();
    redis = new Redis(server.url, { protocol: 2 }).on('error', () => {});
  });
  afterAll(() => {
    redis.disconnect();
    return server.stop();
  });
  const sinkOf = (settings = {}) => createRedisStreamSink({ type: 'redis_stream', url: server.url, ...settings });
  const linesIn = async (stream: string) => (await redis.xrange(stream, '-', '+')).map(([, fields]) => fields[5]);

  it('appends each event with its id and type, in order', async () => {
    const source = writtenLog(1200);
    await (await ship(source, sinkOf())).caughtUp();
    expect(await linesIn('toolgate:audit')).toEqual(source.lines);
    const [[, fields]] = await redis.xrange('toolgate:audit', '-', '+', 'COUNT', 1);
    expect(fields).toEqual(['id', JSON.parse(source.lines[0]).id, 'type', 'decision', 'event', source.lines[0]]);
  });

  it('trims to about max_length', async () => {
    await (await ship(writtenLog(1000), sinkOf({ stream: 'short', max_length: 100 }))).caughtUp();
    expect(await redis.xlen('short')).toSatisfy((length) => length >= 100 && length < 250);
  });

  it.each([
    ['WRONGTYPE', () => redis.set('WRONGTYPE', 'text'), () => redis.del('WRONGTYPE')],
    ['OOM', () => redis.config('SET', 'maxmemory', '1'), () => redis.config('SET', 'maxmemory', '0')],
    ['NOAUTH', () => redis.config('SET', 'requirepass', 'p'), () => redis.config('SET', 'requirepass', '')],
  ])('waits out %s and loses nothing', async (stream, spoil, mend) => {
    await spoil();
    const source = writtenLog(3);
    const { caughtUp, causes } = await ship(source, sinkOf({ stream }));
    await eventually(() => expect(causes()).not.toBe(''));
    await mend();
    await caughtUp();
    expect(causes()).toContain(stream);
    expect(await linesIn(stream)).toEqual(source.lines);
  });

  it('does not fall back to database 0', async () => {
    const { causes } = await ship(writtenLog(1), sinkOf({ url: `${server.url}/99`, stream: 'astray' }));
    await eventually(() => expect(causes()).toContain('out of range'));
    expect(await redis.exists('astray')).toBe(0);
  });

  it('carries on when Redis is back', async () => {
    const source = writtenLog(2);
    const { caughtUp, causes } = await ship(source, sinkOf({ stream: 'outage' }));
    await caughtUp();
    await server.stop();
    source.write(2);
    await eventually(() => expect(causes()).not.toBe(''));
    server = await startRedis({ port: server.port });
    await caughtUp();
    expect(await linesIn('outage')).toEqual(source.lines.slice(2));
  });
});
