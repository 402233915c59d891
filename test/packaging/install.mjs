// Installs the package as users do, from a tarball and from git, and follows what `toolgate serve --dev` prints.
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { cleanEnv, copyProject, freePort, run, temporaryFolder, withServer } from './harness.mjs';

const folder = temporaryFolder();
const project = copyProject(join(folder, 'project'));

function gitUrl() {
  const author = ['-c', 'user.name=test', '-c', 'user.email=test@example.com', '-c', 'commit.gpgsign=false'];
  run(['git', 'init', '--quiet', '--initial-branch=main'], project);
  run(['git', 'add', '.'], project);
  run(['git', ...author, 'commit', '--quiet', '--message=Snapshot'], project);
  return `git+${pathToFileURL(project)}`;
}

function tarball() {
  run(['npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund'], project);
  run(['npm', 'pack', '--silent', '--pack-destination', folder], project);
  const name = readdirSync(folder).find((each) => each.endsWith('.tgz'));
  return join(folder, name);
}

async function checkInstall(name, source) {
  const app = join(folder, name);
  mkdirSync(app);
  writeFileSync(join(app, 'package.json'), '{"private": true}');
  run(['npm', 'install', '--no-audit', '--no-fund', source], app);

  const port = await freePort();
  const env = { ...cleanEnv, TOOLGATE_PORT: port, TOOLGATE_DATA_DIR: join(app, 'data') };
  await withServer([join(app, 'node_modules/.bin/toolgate'), 'serve', '--dev'], app, env, async (waitFor) => {
    const curl = await waitFor('a curl command', (stdout) => /^\s*(curl .*)\n/m.exec(stdout)?.[1]);
    assert.equal((await fetch(`http://127.0.0.1:${port}/healthz`)).status, 200);
    assert.match(curl, new RegExp(`//(127\\.0\\.0\\.1|localhost):${port}/authorize`));
    assert.match(run(['sh', '-c', curl], app), /"decision":"allow"/);
  });
  console.log(`Installed from ${name}: the printed curl is allowed.`);
}

await checkInstall('tarball', tarball());
await checkInstall('git', gitUrl());
