// How long `toolgate validate` takes as a whole command, and its peak memory, on policies whose tools all differ.
// Run `npm run build` first, then `node test/bench/validate.mjs`. Exits 1 if 1,000 tools take 2 s or more.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';
const TARGET = { tools: 1000, seconds: 2 };

const GUARDS = [
  (n) => `{type: path, root: /srv/app${n}, allow: ["**"], deny: ["**/.env", "keys${n}/**"]}`,
  (n) => `{type: url, allow: ["https://api${n}.example.com/**"]}`,
  (n) => `{type: email, allow: ["*@team${n}.example.com"], otherwise: escalate}`,
  (n) => `{type: shell, allow: ["git status", "make job${n} *"], deny: ["sudo *"]}`,
];
const CONDITIONS = [
  (n) => `has(args.tags) && args.tags.exists(tag, tag == "hold-${n}")`,
  (n) => `args.mode == "bulk${n}" && !("lead${n}" in principal.roles)`,
  (n) => `session.tainted && args.target.startsWith("ext${n}-")`,
];

// No two schemas, conditions or guards are equal, so that no cache flatters the figure.
const tool = (n) => `
  service${n % 40}_action${n}:
    risk: ${['low', 'medium', 'high'][n % 3]}
    roles: [team${n % 25}]
    arguments:
      type: object
      required: [id${n}, amount, mode, target]
      additionalProperties: false
      properties:
        id${n}: {type: string, ${n % 4 ? 'maxLength: 64' : `pattern: "^R${n}-[0-9]+$"`}}
        amount: {type: number, minimum: 0}
        mode: {enum: [single, bulk${n}]}
        target: {type: string}
        tags: {type: array, items: {type: string}}
    rules:
      - {id: large, when: args.amount > ${1000 + n}, then: escalate}
      - {id: special, when: '${CONDITIONS[n % 3](n)}', then: deny}
    limits:
      - ${n % 2 ? `{calls: ${n}, window: 1h}` : `{sum: args.amount, max: ${9000 + n}, window: 24h}`}
${n % 3 ? '' : `    guards:\n      target: ${GUARDS[n % 4](n)}\n`}`;

function writePolicy(folder, tools, files) {
  const globs = Array.from(
    { length: Math.min(40, tools) },
    (_, n) => `  "service${n}_*": {connector: s${n}, limits: [{calls: 5000, window: 1h}]}\n`,
  );
  mkdirSync(folder);
  for (let file = 0; file < files; file++) {
    const entries = Array.from({ length: tools / files }, (_, n) => tool((file * tools) / files + n));
    writeFileSync(
      join(folder, `${file}.yaml`),
      `toolgate: 1\ntools:\n${[...(file ? [] : globs), ...entries].join('')}`,
    );
  }
}

function validate(path, flags) {
  const start = performance.now();
  const run = spawnSync(process.execPath, [...flags, '--import', REPORT_USAGE, MAIN, 'validate', '--strict', path]);
  const wall = (performance.now() - start) / 1000;
  if (run.status !== 0) throw new Error(`${run.stdout.subarray(0, 2000)}${run.stderr.subarray(0, 2000)}`);
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(run.stderr);
  return { wall, cpu: (userCPUTime + systemCPUTime) / 1e6, megabytes: maxRSS / 1024 };
}

const CASES = [
  [1, 1],
  [1000, 1],
  [10_000, 1],
  [10_000, 20, '--max-old-space-size=192'],
];
const folder = mkdtempSync(join(tmpdir(), 'toolgate-bench-'));
try {
  let one;
  for (const [index, [tools, files, ...flags]] of CASES.entries()) {
    const path = join(folder, String(index));
    writePolicy(path, tools, files);
    const runs = Array.from({ length: tools > TARGET.tools ? 1 : 3 }, () => validate(path, flags));
    const { wall, cpu, megabytes } = runs.sort((a, b) => a.wall - b.wall)[runs.length >> 1];
    one ??= cpu;
    console.log(
      `${[tools, 'tools in', files, 'file(s)', ...flags].join(' ')}: ${wall.toFixed(2)} s, ${cpu.toFixed(2)} s of CPU (${(cpu / one).toFixed(1)} times one tool), peak ${megabytes.toFixed(0)} MB`,
    );
    if (tools === TARGET.tools && wall >= TARGET.seconds) process.exitCode = 1;
  }
} finally {
  rmSync(folder, { recursive: true });
}
