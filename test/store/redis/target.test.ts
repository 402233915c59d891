import { describe, expect, it } from 'vitest';
import { readTarget } from '../../../src/store/redis/target.js';

describe('the Redis settings', () => {
  it('give addresses, a login and defaults', () => {
    const settings = { url: 'redis://a:p%2Fq@[::1]/2', sentinel: { name: 'main' }, nodes: ['b:1'], wait: {} };
    expect(readTarget(settings)).toEqual({
      seeds: ['::1:26379', 'b:1'],
      access: { username: 'a', password: 'p/q', db: 2 },
      wait: { replicas: 1, timeoutMs: 200 },
    });
  });

  it.each([
    [{ cluster: true, sentinel: { name: 'main' } }, 'not both'],
    [{ cluster: true, url: 'redis://a/1' }, 'only database 0'],
    [{ sentinel: {} }, 'needs a name'],
    [{ nodes: ['b:1'] }, 'needs cluster or sentinel'],
    [{ cluster: true, nodes: ['b'] }, 'host:port'],
    [{ tls: {} }, 'rediss://'],
    [{ url: 'rediss://a', tls: { cert_file: 'x' } }, 'go together'],
    [{ url: 'rediss://a', tls: { ca_file: 'package.json' } }, 'cannot use its files'],
    [{ url: 'redis://:100%@a' }, '%25'],
    [{ wait: { timeout: '1s' } }, 'at most 500ms'],
  ])('refuse %j', (settings, message) => {
    expect(() => readTarget({ url: 'redis://a', ...settings })).toThrow(message);
  });
});
