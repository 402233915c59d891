import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { auditFolder } from '../support/audit-folder.js';
import { cleanups } from '../support/cleanups.js';
import { signJwt } from '../support/jwt.js';
import { ADMIN, BIN, scratch, startService, toolgate } from '../support/service.js';

const POLICY = 'tools: {"*": {roles: ["*"]}}';
const TOOLGATE_TOKEN = signJwt(ADMIN);

function follow(args: string[], token = TOOLGATE_TOKEN) {
  const child = spawn(process.execPath, [BIN, 'audit', 'tail', '-f', ...args], { env: { TOOLGATE_TOKEN: token } });
  cleanups.push(() => child.kill());
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].on('data', (chunk) => {
      output[name] += chunk;
    });
  }
  const shows = (tools) => vi.waitFor(() => expect(output.stdout.match(/(?<=tool=)\w+/g)).toEqual(tools), 15_000);
  return { child, output, shows, exited: once(child, 'close') };
}

describe.concurrent('toolgate audit tail and query', () => {
  it('print the same exact lines from a folder, the data directory and a service, over several pages', async () => {
    const folder = scratch();
    const directory = join(folder, 'data', 'audit');
    mkdirSync(directory, { recursive: true });
    const entries = Array.from({ length: 2500 }, (_, n) => ({ session_id: `s${n % 2}`, 7: [{ note: '\u009b}' }] }));
    const { lines } = auditFolder(entries, 700, directory);
    const { url } = await startService(POLICY, { folder });
    const odd = lines.filter((_, n) => n % 2);
    const run = async (args, env) =>
      (await toolgate(['audit', ...args, '--session-id', 's1', '--since', '1h', '--format', 'ndjson'], { env })).stdout;
    const remote = { TOOLGATE_URL: url, TOOLGATE_TOKEN };
    expect(await run(['query', directory], { TOOLGATE_URL: url })).toBe(odd.join(''));
    expect(await run(['query'], remote)).toBe(odd.join(''));
    expect(await run(['tail', '-n', '1100'], remote)).toBe(odd.slice(-1100).join(''));
    expect(await run(['tail'], { TOOLGATE_DATA_DIR: join(folder, 'data') })).toBe(odd.slice(-10).join(''));
  });

  it('print a line an event, in which no value can pose as another field', async () => {
    const event = { time: '2026-03-01T09:30:00.000Z', decision: 'deny', tool: 'a rule=b', principal: { id: 'ann' } };
    expect((await toolgate(['audit', 'tail', auditFolder([event]).directory])).stdout).toBe(
      '2026-03-01T09:30:00.000Z 1 decision decision=deny tool="a rule=b" principal=ann\n',
    );
  });

  it('say that only the last --url is read', async () => {
    const { url } = await startService(POLICY);
    const twice = await toolgate(['audit', 'query', '--url', url, '--toolgate-url', url], { env: { TOOLGATE_TOKEN } });
    expect(twice).toMatchObject({ code: 0, stderr: expect.stringContaining('--replicas all') });
  });

  it('warn of an event type that does not exist', async () => {
    const { directory } = auditFolder([{}]);
    const { stderr } = await toolgate(['audit', 'query', directory, '--type', 'decision,kill_switch']);
    expect(stderr).toMatch(/^toolgate: "kill_switch" is not an event type.*kill_switch_set/);
  });

  it('print one JSON array, also when it is empty', async () => {
    const { directory, lines } = auditFolder([{}, {}, {}]);
    const run = async (...args) =>
      JSON.parse((await toolgate(['audit', 'query', directory, '--format', 'json', ...args])).stdout);
    expect(await run('--order', 'newest', '--limit', '2')).toEqual([JSON.parse(lines[2]), JSON.parse(lines[1])]);
    expect(await run('--type', 'redeem')).toEqual([]);
  });

  it.each(['text', 'json', 'ndjson'])('print no raw control character from an edited file as %s', async (format) => {
    const { directory, lines, files } = auditFolder([{ tool: 'a\u001b[2J\n' }, { tool: 'b' }, { tool: 'c' }, {}]);
    const edited = [
      lines[0],
      lines[1].replace('"tool":"b"', '\r"rule":{"toString":1},"tool":"b\u009b\u007f\u202e\u2028"'),
      lines[2].replace('"tool":"c"', '"tool":"c\u001b[2J"'),
      lines[3],
      lines[0],
    ];
    writeFileSync(files[0], edited.join(''));
    const { stdout, stderr } = await toolgate(['audit', 'tail', directory, '--format', format]);
    expect(stdout + stderr).toMatch(/^[ -~\n]+$/);
    expect(stdout).toContain('b\\u009b\\u007f\\u202e\\u2028');
    expect(stderr).toContain('1 missing or damaged');
  });

  it.each([
    [['query', 'nowhere'], 'nowhere is not a folder with an audit log'],
    [['query', '.', '--since', 'soon'], '--since must be'],
    [['tail', '-f', '--format', 'json'], 'use --format ndjson'],
  ])('refuse %j', async (args, message) => {
    expect(await toolgate(['audit', ...args])).toMatchObject({ code: 1, stderr: expect.stringContaining(message) });
  });

  it('follow a folder and a service through a restart, and stop at another replica', async () => {
    const first = await startService(POLICY);
    const settings = { port: Number(new URL(first.url).port) };
    await first.ask('a');
    await first.ask('b');
    const followers = [[first.auditDir], ['--url', first.url]].map((where) =>
      follow([...where, '-n', '1', '--tool', '?']),
    );
    const allShow = (tools) => Promise.all(followers.map(({ shows }) => shows(tools)));
    await allShow(['b']);
    await first.ask('c');
    await allShow(['b', 'c']);
    await first.server.close();
    const second = await startService(POLICY, { folder: first.folder, settings });
    await second.ask('d');
    await allShow(['b', 'c', 'd']);
    await second.server.close();
    await startService(POLICY, { settings });
    expect(await followers[1].exited).toEqual([1, null]);
    expect(followers[1].output.stderr).toContain('another replica');
  });

  it('stop following when the reader leaves', async () => {
    const { directory } = auditFolder(Array(3000).fill({ tool: 'x'.repeat(100) }));
    const { child, exited } = follow([directory, '-n', '3000']);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await exited).toEqual([0, null]);
  });

  it('stop following when the token expires', async () => {
    const { url } = await startService(POLICY);
    const { output, exited } = follow(['--url', url], signJwt({ ...ADMIN, exp: Date.now() / 1000 + 1.5 }));
    expect(await exited).toEqual([1, null]);
    expect(output.stderr).toContain('The token has expired');
  });
});
