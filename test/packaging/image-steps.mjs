// Performs the Dockerfile's steps without an engine: each stage is a folder, and this machine's Node is the base image.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { cleanEnv, copyProject, freePort, run, temporaryFolder, withServer } from './harness.mjs';

const folder = temporaryFolder();
const project = copyProject(join(folder, 'project'));
const context = join(folder, 'context');
const stages = new Map();
let stage;

function meaningfulLines(file) {
  return readFileSync(join(project, file), 'utf8')
    .replace(/^\s*#.*\n/gm, '')
    .replace(/\s*\\\n\s*/g, ' ')
    .split('\n')
    .filter(Boolean);
}

function fillContext() {
  const [first, ...exceptions] = meaningfulLines('.dockerignore');
  assert(first === '*' && exceptions.every((line) => /^![\w.-]+$/.test(line)), '.dockerignore lists what is let in');
  for (const name of readdirSync(project).filter((name) => exceptions.includes(`!${name}`))) {
    cpSync(join(project, name), join(context, name), { recursive: true });
  }
}

const inStage = (path) => join(stage.root, posix.resolve(stage.workdir, path));

const INSTRUCTIONS = {
  FROM(text) {
    stage = { root: join(folder, `stage-${stages.size}`), workdir: '/', env: {} };
    stages.set(text.split(' AS ')[1] ?? stages.size, stage);
  },
  WORKDIR(path) {
    stage.workdir = posix.resolve(stage.workdir, path);
    mkdirSync(inStage('.'), { recursive: true });
  },
  ENV(text) {
    for (const [, name, value] of text.matchAll(/(\w+)=(\S+)/g)) {
      stage.env[name] = value.startsWith('/') ? inStage(value) : value;
    }
  },
  COPY(text) {
    const [, from, paths] = /^(?:--from=(\S+) )?(.*)$/.exec(text);
    const sources = paths.split(' ');
    const target = sources.pop();
    for (const source of sources.map((path) => join(from ? stages.get(from).root : context, path))) {
      const intoFolder = statSync(source).isFile() && target.endsWith('/');
      const destination = join(inStage(target), intoFolder ? basename(source) : '');
      cpSync(source, destination, { recursive: true, verbatimSymlinks: true });
    }
  },
  RUN(command) {
    assert.doesNotMatch(command, /[\s"'=>]\//, 'an absolute path would leave the stage: name it in an ENV');
    // Only root can give a folder to another user.
    const asCaller = command.replace(/-o \d+ -g \d+/, `-o ${process.getuid()} -g ${process.getgid()}`);
    run(['sh', '-c', asCaller], inStage('.'), { ...cleanEnv, ...stage.env });
  },
  USER: (user) => Object.assign(stage, { user }),
  VOLUME: (path) => Object.assign(stage, { volume: inStage(path) }),
  EXPOSE: (port) => assert.equal(port, stage.env.TOOLGATE_PORT),
  HEALTHCHECK: (text) => Object.assign(stage, { healthCheck: JSON.parse(text.split(' CMD ')[1]) }),
  CMD: (text) => Object.assign(stage, { command: JSON.parse(text) }),
};

fillContext();
for (const line of meaningfulLines('Dockerfile')) {
  console.log(line);
  const [, name, text] = /^(\S+) (.*)$/.exec(line);
  assert(Object.hasOwn(INSTRUCTIONS, name), `this check cannot perform ${name}`);
  INSTRUCTIONS[name](text);
}

assert.match(stage.user, /^[1-9]/, 'the image runs as a numbered user other than root');
assert.equal(stage.env.TOOLGATE_HOST, '0.0.0.0');
assert(!existsSync(inStage('node_modules/vitest')), 'development packages are pruned');

const env = {
  ...cleanEnv,
  ...stage.env,
  TOOLGATE_HOST: '127.0.0.1',
  TOOLGATE_PORT: await freePort(),
  TOOLGATE_POLICIES: inStage('policies'),
  TOOLGATE_JWT_ISSUER: 'https://issuer.example',
  TOOLGATE_JWT_AUDIENCE: 'toolgate',
  TOOLGATE_JWT_SECRET: randomBytes(32).toString('hex'),
};
const healthCheck = () =>
  spawnSync(stage.healthCheck[0], stage.healthCheck.slice(1), { cwd: inStage('.'), env }).status;

await withServer(stage.command, inStage('.'), env, (waitFor) => waitFor('the health check', () => healthCheck() === 0));
assert.equal(healthCheck(), 1, 'the health check fails once the service is gone');
assert(existsSync(join(stage.volume, 'audit')), 'the audit log is on the volume');
console.log(`The image's steps work on Node ${process.version}.`);
