import { execSync } from 'node:child_process';
import { describe, expect, it, vi } from 'vitest';
import { scratch, spawnService, toolgate } from '../support/service.js';

describe('toolgate serve', () => {
  const issuer = { TOOLGATE_JWT_ISSUER: 'i', TOOLGATE_JWT_AUDIENCE: 'a', TOOLGATE_POLICIES: 'p.yaml' };
  it.concurrent.each([
    [[], {}, 'TOOLGATE_JWT_ISSUER'],
    [['--dev', '--host', '0.0.0.0'], {}, 'loopback only'],
    [[], { ...issuer, TOOLGATE_JWT_SECRET: 'short' }, 'TOOLGATE_JWT_SECRET'],
  ])('refuses to start with %j %j', async (args, env, message) => {
    const cwd = scratch({ 'p.yaml': 'toolgate: 1' });
    expect(await toolgate(['serve', ...args], { env, cwd })).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message),
    });
  });

  it('--dev prints a curl that is allowed, and takes tokens and switches from the command line', async () => {
    const dev = await spawnService('', { args: ['--dev'], settings: { policies: undefined, issuers: undefined } });
    const curl = await vi.waitFor(() => /^curl .*/m.exec(dev.output.stdout)[0], 10_000);
    const ask = () => JSON.parse(execSync(curl).toString());
    expect(ask().decision).toBe('allow');

    const minted = await toolgate([
      'token',
      '--sub',
      'ops',
      '--roles',
      'toolgate:admin',
      '--data-dir',
      `${dev.folder}/data`,
    ]);
    const env = { TOOLGATE_URL: dev.url, TOOLGATE_TOKEN: minted.stdout };
    const set = await toolgate(['kill', 'all', '--reason', 'Drill \x1b[2J', '--ttl', '1h', '--format', 'json'], {
      env,
    });
    expect(set).toMatchObject({ code: 0, stderr: '' });
    expect(ask().reason).toBe('kill_switch');
    const { stdout } = await toolgate(['kill', 'list'], { env });
    expect(stdout).toMatch(/all .* ops .* Drill/);
    expect(stdout).not.toContain('\x1b');
    await toolgate(['kill', 'lift', JSON.parse(set.stdout).id], { env });
    expect(ask().decision).toBe('allow');
  });
});

it('toolgate validate exits 1 with the place of an error', async () => {
  const cwd = scratch({ 'p.yaml': 'toolgate: 1\ntools:\n  a: {rolls: [x]}\n' });
  const { code, stdout, stderr } = await toolgate(['validate', 'p.yaml'], { cwd });
  expect(code).toBe(1);
  expect(stdout + stderr).toMatch(/^p.yaml:3:7: error/);
});
