// What the packaging checks share: a clean copy of the project, commands, and a server that is stopped afterwards.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';

const PROJECT = fileURLToPath(new URL('../..', import.meta.url));

/** Without the caller's Toolgate settings, and without the project's own tools, which `npm run` puts on the PATH. */
export const cleanEnv = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith('TOOLGATE_'))),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.endsWith(join('node_modules', '.bin')))
    .join(delimiter),
};

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'toolgate-packaging-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function run([command, ...args], cwd, env = cleanEnv) {
  return execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
}

/** The working tree as a clone would have it, were everything committed. */
export function copyProject(target) {
  const files = run(['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'], PROJECT).split('\0');
  for (const file of files) {
    if (file && existsSync(join(PROJECT, file))) cpSync(join(PROJECT, file), join(target, file));
  }
  return target;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return String(port);
}

/** Starts a server, hands `use` a way to wait on it, then expects SIGTERM to end it cleanly. */
export async function withServer([command, ...args], cwd, env, use) {
  const server = spawn(command, args, { cwd, env, stdio: ['ignore', 'pipe', 'inherit'] });
  await once(server, 'spawn');
  const exited = once(server, 'exit');
  let stdout = '';
  server.stdout.on('data', (chunk) => {
    stdout += chunk;
  });
  async function waitFor(what, look) {
    for (const deadline = Date.now() + 30_000; Date.now() < deadline && server.exitCode === null; await sleep(200)) {
      const found = await look(stdout);
      if (found) return found;
    }
    assert.fail(`Gave up waiting for ${what} (exit code: ${server.exitCode}). The server printed:\n${stdout}`);
  }
  try {
    await use(waitFor);
  } finally {
    server.kill('SIGTERM');
    setTimeout(() => server.kill('SIGKILL'), 30_000).unref();
    await exited;
  }
  assert.equal(server.exitCode, 0, 'the server exits with 0 on SIGTERM');
}
