// npm, pnpm, Yarn and Bun. The last three run a script for any word that is not a command of their own, so each
// lists only the commands that it has.
import type { ProgramDetails, Programs } from '../format.js';
import { flagValues } from './flag-values.js';
import { loading, NODE } from './runtimes.js';

/** An option with a value must not be listed for a program that lacks it: there, the value is a package to install. */
const OPTIONS = {
  '-g --global': 'system',
  '--location=global': '<text> system',
  '--registry --proxy --https-proxy --http-proxy': '<url>',
  '--userconfig --globalconfig --script-shell --node-options --git --node-gyp --init-module --viewer --browser':
    '<code>',
  '-s --silent -q --quiet -y --yes -D --save-dev -E --if-present --json --no-audit --no-fund --ignore-scripts': '',
  '--legacy-peer-deps --frozen-lockfile --offline --prefer-offline --verbose --no-progress --no-color': '',
};
const NPM_OPTIONS = {
  ...OPTIONS,
  '-L=global': '<text> system',
  '--prefix -C': '<folder>',
  '--cache --logs-dir': '<write>',
  '-w --workspace --loglevel --omit --include --tag --location -L': '<text>',
  '--workspaces --ws -ws -v': '',
};
/** For commands that only look at the global packages. */
const GLOBAL_IS_HARMLESS = { '-g --global': '', '--location=global': '<text>' };

const INSTALL = 'fetch write <package>...';
const REMOVE = 'fetch write <text>...';
const PUBLISH = 'publish <text>...';
const ACCOUNT = 'secret <text>...';
const SYSTEM = 'system <text>...';
const CREATE = 'write <package> <arg>...';
const LIST: ProgramDetails = { does: 'read <text>...', options: GLOBAL_IS_HARMLESS };
const LOOK_UP: ProgramDetails = {
  does: 'fetch <text>...',
  options: GLOBAL_IS_HARMLESS,
  // A git address is cloned, from any host.
  refine: ({ operands: [name] }) => (name?.includes(':') ? 'fetch <package> <text>...' : undefined),
};
const AUDIT: ProgramDetails = {
  does: 'fetch',
  options: { '--audit-level --level --groups': '<text>' },
  commands: { 'fix, signatures': 'fetch write' },
};
const PACK: ProgramDetails = {
  does: 'run write <package>...',
  options: { '--pack-destination --destination --filename --out -o': '<write>' },
};
const GET_SETTING: ProgramDetails = {
  does: 'read <text>...',
  options: { ...GLOBAL_IS_HARMLESS, '--no-redacted': 'secret' },
  refine: ({ operands }) =>
    /^[\w-]+$/.test(operands.join()) && !/auth|token|pass|^key$/i.test(operands.join()) ? undefined : ACCOUNT,
};
const CONFIG: ProgramDetails = {
  commands: { get: GET_SETTING, 'list, ls': 'secret', 'set, delete, unset, edit, fix': SYSTEM },
};
const CACHE: ProgramDetails = {
  commands: { 'dir, path, ls, list, status': 'read', verify: 'write', 'clean, clear, prune': SYSTEM },
};
const MANIFEST: ProgramDetails = { commands: { get: 'read <text>...', 'set, delete, fix': 'write <text>...' } };

const EXEC: ProgramDetails = {
  does: '<tool>',
  bare: 'interactive',
  options: {
    '-p --package': '<package>',
    '-c --call': '<shell> => <text>...',
    '--shell': '<code>',
    '--no --no-install --bun -y --yes -q --quiet': '',
  },
};
/** These always download the tool, where `npx` prefers the project's own. */
const DOWNLOAD_AND_EXEC: ProgramDetails = { ...EXEC, does: 'fetch <tool>' };
const PNPM_DLX: ProgramDetails = {
  ...DOWNLOAD_AND_EXEC,
  options: { '--package --allow-build': '<package>', '-c --shell-mode': '=> fetch <shell>...' },
};

const NPM_AND_PNPM = {
  'install, i, add, install-test, it': INSTALL,
  'ci, clean-install, ic': 'fetch write',
  'remove, rm, uninstall, un, dedupe, prune': REMOVE,
  'ls, list, ll, la, why, root, bin, prefix, fund, help': LIST,
  'view, v, info, show, outdated, search, ping, whoami': LOOK_UP,
  'dist-tag ls, dist-tag list, owner ls, owner list, access list, access get, access ls-*': LOOK_UP,
  'publish, unpublish, deprecate, undeprecate, dist-tag add, dist-tag rm, owner, access, team, star, unstar, stage':
    PUBLISH,
  'token, login, adduser, logout, profile': ACCOUNT,
  audit: AUDIT,
  'rebuild, rb': 'run <text>...',
  pack: PACK,
  'create, init': CREATE,
  'link, ln, unlink': 'system',
  'config, c': CONFIG,
  get: GET_SETTING,
  set: SYSTEM,
  cache: CACHE,
  pkg: MANIFEST,
  'start, stop, restart': 'run <script>',
  edit: 'interactive',
} satisfies Programs;

const YARN_COMMANDS = {
  'install, add, up, upgrade': INSTALL,
  'remove, dedupe, workspaces focus': REMOVE,
  'list, why, explain, bin, licenses, versions, help': LIST,
  'info, outdated, owner list, tag list, npm info, npm audit, npm whoami, npm tag list': LOOK_UP,
  'publish, owner, access, team, tag add, tag remove, npm publish, npm tag add, npm tag remove, npm stage': PUBLISH,
  'login, logout, npm login, npm logout': ACCOUNT,
  audit: AUDIT,
  'rebuild, constraints': 'run <text>...',
  pack: PACK,
  'create, init': { does: CREATE, options: { '-2 -i --install': 'fetch' } },
  'link, unlink, global': 'system',
  'global list, global bin, global dir': 'read',
  // Its options alone, such as `--major`, make a commit and a tag.
  version: 'write unknown <text>',
  config: CONFIG,
  cache: CACHE,
  run: { does: '<script-or-command>', bare: 'read', options: { '-T --top-level -B --binaries-only': '' } },
  exec: '<shell>...',
  dlx: DOWNLOAD_AND_EXEC,
  node: NODE,
  'set, plugin, policies': 'unknown <text>...',
  'workspaces list, workspaces info, plugin list, plugin runtime': 'read',
  'workspaces run': '<script-or-command>',
} satisfies Programs;

const BUN_LOADS = {
  ...loading('-r --preload --require --import'),
  '--env-file --tsconfig-override': '<read>',
  '--elide-lines --port --conditions': '<text>',
};
/** After other commands, `-p` and `-e` mean `--production` and `--external`. */
const BUN_RUNS = {
  ...BUN_LOADS,
  '-e --eval -p --print': '<code> => <arg>...',
  '--interactive': 'interactive',
  '-i --install': 'unknown',
};

export const PACKAGE_MANAGERS: Programs = {
  npm: {
    bare: 'read',
    options: NPM_OPTIONS,
    commands: {
      ...NPM_AND_PNPM,
      // It takes no versions or addresses, and so stays within what the project declares.
      'update, up, upgrade, r, ddp': REMOVE,
      'explain, query, sbom': LIST,
      'org, trust': PUBLISH,
      version: { does: 'write unknown <text>', bare: 'read' },
      'run, run-script, rum, urn': { does: '<script>', bare: 'read' },
      'test, t, tst': 'run',
      'exec, x': { ...EXEC, late_options: true },
      explore: 'interactive',
    },
  },
  npx: { ...EXEC, options: { ...NPM_OPTIONS, ...EXEC.options } },
  pnpx: PNPM_DLX,
  pnpm: {
    does: '<script-or-command>',
    bare: 'read',
    options: {
      ...OPTIONS,
      '-C --dir': '<folder>',
      '-F --filter --filter-prod --workspace-concurrency --loglevel --reporter --location': '<text>',
      '--store-dir --state-dir --lockfile-dir': '<write>',
      '--env-file --config': '<read>',
      '--pnpr-server': '<url>',
      // `--config.NAME` sets any setting, such as the shell for scripts.
      '--config.* --npmrc-auth-file --allow-build': '<text> unknown',
      '--config.confirmModulesPurge=* --config.confirm-modules-purge=*': '<text>',
      '-r --recursive -w --workspace-root --parallel --stream --no-bail -v': '',
      '--aggregate-output --ignore-workspace --include-workspace-root --fail-if-no-match --sequential': '',
    },
    commands: {
      ...NPM_AND_PNPM,
      ...flagValues('<script-or-command>'),
      'update, up, upgrade': INSTALL,
      'fetch, import': 'fetch write',
      'licenses, ignored-builds': LIST,
      store: CACHE,
      version: 'write unknown <text>',
      // The script gets the options that follow its name, as Mocha does `-g`.
      'run, run-script': { does: '<script>', bare: 'read', options: { '-g': '' } },
      'test, t, tst': { does: 'run', options: { '-g': '' } },
      exec: {
        does: 'run <command>',
        bare: 'interactive',
        options: { '-c --shell-mode': '=> <shell>...' },
        commands: flagValues('<command>'),
      },
      dlx: PNPM_DLX,
      'env, runtime, rt, shim, setup, self-update': SYSTEM,
    },
  },
  'yarn, yarnpkg': {
    does: '<script-or-command>',
    bare: 'fetch write',
    options: {
      ...OPTIONS,
      '--cwd': '<folder>',
      '--modules-folder --cache-folder --preferred-cache-folder --global-folder --link-folder': '<write>',
      '--use-yarnrc': '<code>',
      '--network-timeout --network-concurrency --mode': '<text>',
      '--immutable --non-interactive --ignore-engines --pure-lockfile': '',
    },
    own_options: { '-v': '' },
    refine: ({ has }) => (has('-v') ? 'read' : undefined),
    commands: {
      ...YARN_COMMANDS,
      'workspace *': { does: '<script-or-command>', commands: YARN_COMMANDS },
      'workspaces foreach': {
        does: '<script-or-command>',
        options: {
          '-A --all -R --recursive -W --worktree -p --parallel -t --topological --topological-dev': '',
          '-i --interlaced -v --no-private --since': '',
          '--from --include --exclude -j --jobs': '<text>',
        },
        commands: YARN_COMMANDS,
      },
    },
  },
  bunx: { ...EXEC, options: { ...EXEC.options, '--cwd': '<folder>', '--registry': '<url>', '--silent --verbose': '' } },
  bun: {
    does: '<script-or-command>',
    bare: 'read',
    own_options: BUN_RUNS,
    options: {
      ...OPTIONS,
      '--cwd': '<folder>',
      '-F --filter --omit': '<text>',
      '--fetch-preconnect': '<url>',
      '--inspect* --trust': 'unknown',
      '-b --bun --watch --hot --smol --workspaces --no-install --no-env-file -v': '',
    },
    commands: {
      'install, i, add, a, update': INSTALL,
      'ci, pm fetch': 'fetch write',
      'remove, rm, dedupe, prune': REMOVE,
      'why, pm ls, pm bin, pm why, pm licenses, pm hash, pm hash-*, pm untrusted, pm default-trusted': LIST,
      'info, outdated, pm view, pm whoami': LOOK_UP,
      publish: PUBLISH,
      audit: AUDIT,
      'pm pack': PACK,
      'pm pkg': MANIFEST,
      'create, c': CREATE,
      init: 'fetch write <write>',
      'link, unlink, upgrade': 'system',
      run: { does: '<script-or-command>', bare: 'read', options: BUN_RUNS },
      test: {
        does: 'run loads',
        options: {
          ...BUN_LOADS,
          '-t --test-name-pattern --timeout --reporter': '<text>',
          '--reporter-outfile --coverage-dir': '<write>',
        },
      },
      build: { does: 'run', options: { '--outdir --outfile': '<write>', '-e --external --target': '<text>' } },
      x: EXEC,
      exec: '<shell>',
      repl: 'interactive',
    },
  },
  corepack: { does: '<command>', commands: { 'enable, disable, prepare, hydrate, install, cache': SYSTEM } },
  'nvm, fnm, volta': {
    bare: 'read',
    commands: {
      'ls, list, current, which, version': 'read <text>...',
      use: { does: 'read <text>', options: { '--install-if-missing --delete-prefix': 'system', '--save': 'write' } },
      'ls-remote, list-remote': 'fetch <text>...',
      'install, i, uninstall, alias, unalias, default, setup': SYSTEM,
    },
  },
};
