// What `toolgate hook` adds to Node's own start, for an allowed shell command under a preset, service included.
// Run `npm run build` first, then `node test/bench/hook.mjs [ROUNDS]`.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MOST_ADDED_MS = 60;
const rounds = Number(process.argv[2] ?? 40);
const bin = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const preset = fileURLToPath(new URL('../../policies/coding-workspace-write', import.meta.url));
const env = { TOOLGATE_DATA_DIR: mkdtempSync(join(tmpdir(), 'toolgate-')), CLAUDE_PROJECT_DIR: '/project' };
const node = (args, input) => execFileSync(process.execPath, args, { env, input, encoding: 'utf8' });

const service = spawn(process.execPath, [bin, 'serve', '--dev', '--port', '0', '--policies', preset], { env });
const exited = once(service, 'exit');
try {
  env.TOOLGATE_URL = await new Promise((resolve, reject) => {
    const look = (chunk) => {
      const [url] = /http:\/\/127\.0\.0\.1:[1-9]\d*/.exec(chunk) ?? [];
      if (url) resolve(url);
    };
    service.stdout.on('data', look);
    service.stderr.on('data', look);
    exited.then(() => reject(new Error('The service did not start.')));
  });
  env.TOOLGATE_TOKEN = node([bin, 'token', '--sub', 'dev']);
  const call = { hook_event_name: 'PreToolUse', tool_name: 'Bash', tool_input: { command: 'git status' } };
  const session = { session_id: 'bench', cwd: '/project', permission_mode: 'default' };
  const times = { bare: [], hook: [] };
  for (let round = 0; round < rounds; round++) {
    const event = JSON.stringify({ ...session, ...call, tool_use_id: `call-${round}` });
    for (const [name, args] of Object.entries({ bare: ['-e', ''], hook: [bin, 'hook', 'claude-code'] })) {
      const start = performance.now();
      const output = node(args, name === 'hook' ? event : undefined);
      times[name].push(performance.now() - start);
      if (output !== '') throw new Error(`The call was not allowed: ${output}`);
    }
  }
  const [bare, hook] = Object.values(times).map((list) => list.sort((a, b) => a - b)[rounds >> 1]);
  const added = `${(hook - bare).toFixed(0)} ms more, ${(hook / bare).toFixed(1)} times`;
  console.log(`medians of ${rounds}: node ${bare.toFixed(0)} ms, hook ${hook.toFixed(0)} ms (${added})`);
  if (hook - bare > MOST_ADDED_MS) process.exitCode = 1;
} finally {
  service.kill();
  await exited;
  rmSync(env.TOOLGATE_DATA_DIR, { recursive: true, force: true });
}
