import { afterAll, beforeAll, describe } from 'vitest';
import { openRedisStore } from '../../../src/store/redis/redis-store.js';
import { redisAvailable, startRedis, type TestRedis } from '../../support/redis.js';
import { recordingLog } from '../builders.js';
import { storeContract } from '../contract.js';

describe.runIf(redisAvailable)('the Redis store', () => {
  let redis: TestRedis;
  beforeAll(async () => {
    redis = await startRedis();
  });
  afterAll(() => redis.stop());

  storeContract({
    open: () => openRedisStore({ url: redis.url, timeoutMs: 10_000, log: recordingLog() }),
    shared: true,
  });
});
