// Python's installers and project managers.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';
import { emptiedFolder } from './output-folders.js';

const INDEXES = {
  '-i --index-url --extra-index-url --default-index --index --proxy': '<url>',
  '-f --find-links': '<remote>',
  '--trusted-host --allow-insecure-host': '<host>',
};

/** Options that name a list of packages. One at an address is not the project's. */
function packageLists(spellings: string): Record<string, Usage> {
  return { [spellings]: '<read>', [spellings.replace(/\S+/g, '$&=*://*')]: '<url> unknown' };
}

function remoteLists({ operands }: Given): Usage | undefined {
  return operands.some((word) => word.includes('://')) ? 'fetch unknown <remote>...' : undefined;
}

const REQUIREMENTS = packageLists('-r --requirement --requirements -c --constraint --constraints --overrides');
const INSTALL: ProgramDetails = {
  does: 'fetch <package>...',
  options: {
    ...INDEXES,
    ...REQUIREMENTS,
    '-e --editable': '<package>',
    '-t --target --root --prefix --src --report -d --dest -w --wheel-dir': '<write>',
    '--user --system --break-system-packages': 'unknown',
    '--no-binary --only-binary --platform --python-version --upgrade-strategy --progress-bar --extra --group': '<text>',
    '--root-user-action --implementation --abi --use-feature --use-deprecated --keyring-provider': '<text>',
    '-C --config-settings --global-option --build-option': '<text> unknown',
    // It wipes a checkout that is in the way.
    '--exists-action=w --exists-action=wipe': '<text> discard',
    '--exists-action': '<text>',
  },
};
const PIP_COMMANDS = {
  'install, download, wheel': INSTALL,
  'list, show, freeze, check, tree, inspect, help': {
    does: 'read <text>...',
    options: { ...INDEXES, '-r --requirement': '<read>', '-o --outdated -u --uptodate': 'fetch' },
  },
  uninstall: 'unknown <text>...',
};
const COMPILE: ProgramDetails = {
  does: 'fetch write <read>...',
  refine: remoteLists,
  options: { ...INDEXES, '-o --output-file': '<write>', '--pip-args': '<text> unknown', '--extra -P': '<text>' },
};
/** Anything after the program's name is downloaded and run. */
const DOWNLOADED_TOOL: ProgramDetails = {
  does: 'unknown <command>',
  options: { ...INDEXES, '--from --spec --with -w': '<package>', '-p --python': '<text>', '-q --quiet': '' },
};

export const PYTHON_PACKAGES: Programs = {
  'pip, pip3, pip3.*': {
    bare: 'read',
    options: {
      '-q --quiet -v --verbose --isolated --no-input --no-color --no-cache-dir --disable-pip-version-check': '',
      '--python': '<arg> run',
      '--log --log-file --local-log --cache-dir': '<write>',
      '--proxy': '<url>',
      '--timeout --default-timeout --retries': '<text>',
    },
    commands: {
      ...PIP_COMMANDS,
      'index versions': { does: 'fetch <text>', options: INDEXES },
      'cache dir, cache info, cache list': 'read <text>...',
      // An index's URL often holds its token.
      'config list, config get, config debug': 'unknown <text>...',
    },
  },
  'pip-compile': COMPILE,
  'pip-sync': {
    does: 'fetch <read>...',
    options: { ...COMPILE.options, '--python-executable': '<arg> run', '--user': 'unknown' },
  },
  uv: {
    options: {
      ...INDEXES,
      '--directory': '<folder>',
      '--project --config-file': '<arg>',
      '--cache-dir': '<write>',
      '-p --python --color --extra --group --only-group --no-group --package -P --upgrade-package': '<text>',
      '-p=*/* --python=*/*': '<arg> run',
      '--link-mode --index-strategy --resolution --prerelease --exclude-newer --python-platform': '<text>',
      '-C --config-setting --config-settings': '<text> unknown',
      '-q --quiet -v --verbose -n --no-cache --offline --no-progress --no-config --native-tls --frozen --locked': '',
      '--all-extras --all-groups --all-packages --dev --no-dev --only-dev --no-sync --no-project --isolated': '',
      '--active --exact --no-editable --no-env-file --no-default-groups --compile-bytecode': '',
      '-U --upgrade --refresh --reinstall': 'fetch',
    },
    commands: {
      run: {
        does: 'run <command>',
        options: {
          '-w --with --with-editable': '<package>',
          ...packageLists('--with-requirements'),
          '--env-file': '<read>',
          '-m --module -s --script': '',
        },
      },
      'sync, lock': 'fetch',
      add: { does: 'fetch <package>...', options: { ...REQUIREMENTS, '--script': '<write>', '--optional': '<text>' } },
      remove: { does: 'fetch <text>...', options: { '--script': '<write>' } },
      'tree, version': 'run <text>...',
      'export, build': {
        does: 'run',
        options: { '-o --output-file --out-dir': '<write>', '--clear': '' },
        refine: ({ has }) => (has('--clear') && has('-o', '--out-dir') ? 'run discard' : undefined),
      },
      'init, venv': {
        does: 'write <write>',
        options: { '--name --prompt': '<text>', '--package': '', '-c --clear': 'unknown' },
      },
      pip: {
        commands: {
          ...PIP_COMMANDS,
          compile: COMPILE,
          sync: { ...INSTALL, does: 'fetch <read>...', refine: remoteLists },
        },
      },
      'python list, python find, python dir, tool list, tool dir, cache dir, self version, help': 'read <text>...',
      'python pin': { does: 'write <text>', options: { '--global': 'unknown' } },
      'tool run': DOWNLOADED_TOOL,
      publish: 'publish',
      'auth token': 'secret <text>',
    },
  },
  uvx: DOWNLOADED_TOOL,
  pipx: { commands: { list: 'read', run: DOWNLOADED_TOOL } },
  poetry: {
    options: {
      '-C --directory': '<folder>',
      '-P --project': '<arg>',
      '-q --quiet -v -vv -vvv -n --no-interaction --ansi --no-ansi --no-plugins --no-cache': '',
    },
    commands: {
      run: 'run <command>',
      'install, sync, lock, update, remove, search': 'fetch <text>...',
      add: { does: 'fetch <package>...', options: { '-G --group -E --extras --source': '<text>' } },
      'show, check, version, about, list, env info, env list, env use': 'run',
      'build, export': {
        does: 'run',
        options: { '-o --output': '<write>', '--clean': '' },
        refine: ({ has }) => (has('--clean') && has('-o', '--output') ? 'run discard' : undefined),
      },
      'new, init': 'write <write>',
      shell: 'interactive',
      publish: 'publish',
    },
  },
  pipenv: {
    bare: 'read',
    options: {
      '--venv --where --py': '',
      '--rm --clear': 'unknown',
      // It prints the values of Pipenv's variables, among which are index addresses with their tokens.
      '--support': 'secret',
      // Alone, it makes an environment with that interpreter.
      '--python': '<arg> run',
      '--pypi-mirror -i --index': '<url>',
    },
    commands: {
      run: 'run <command>',
      install: { ...INSTALL, options: { ...INSTALL.options, '-d --dev': '' } },
      'sync, lock, update, check': 'fetch <package>...',
      'graph, requirements, verify, scripts': 'run',
      shell: 'interactive',
    },
  },
  'pdm, pixi': {
    options: { '-p --project --manifest-path': '<arg>', '-q --quiet -v --verbose': '', '-g --global': 'unknown' },
    commands: {
      run: { does: 'run <script-or-command>', options: { '-e --environment': '<text>', '--frozen --locked': '' } },
      'install, sync, lock, update, outdated': 'fetch <text>...',
      add: 'fetch <package>...',
      'list, info, tree, test, lint, fmt': 'run',
      'build, export': { does: 'run', options: { ...emptiedFolder('-d --dest'), '-o --output': '<write>' } },
      'publish, upload': 'publish',
    },
  },
  rye: {
    options: {
      '--pyproject': '<arg>',
      '--env-file': '<read>',
      '-p --package': '<text>',
      '-q --quiet -v --verbose': '',
    },
    commands: {
      run: 'run <script-or-command>',
      'sync, lock': 'fetch',
      add: 'fetch <package>...',
      'list, show, test': 'run',
      lint: { does: 'run', options: { '--fix': 'edits' } },
      fmt: { does: 'run <write>...', options: { '--check': '=> run' } },
      build: {
        does: 'run',
        options: { '-o --out': '<write>', '-c --clean': '' },
        refine: ({ has }) => (has('-c', '--clean') && has('-o', '--out') ? 'run discard' : undefined),
      },
      // It installs a tool for the whole account.
      install: 'system <text>...',
      publish: 'publish',
    },
  },
  hatch: {
    options: { '-e --env': '<text>', '-q --quiet -v --verbose': '' },
    commands: {
      // `hatch run ENV:COMMAND` hides the program behind the environment's name.
      run: {
        does: 'run <script-or-command>',
        commands: {
          '*:*': 'unknown <text>...',
          'test:cov, lint:all, lint:style, lint:typing, types:check, docs:build': 'run loads',
        },
      },
      'test, version, status, env show, env find, dep show': 'run',
      fmt: { does: 'run <write>...', options: { '--check': '=> run' } },
      build: { does: 'run <write>', options: { '-t --target': '<text>' } },
      publish: 'publish',
      shell: 'interactive',
    },
  },
  'conda, mamba, micromamba': {
    options: { '-n --name': '<text>', '-p --prefix': '<arg>', '-c --channel': '<remote>' },
    commands: {
      run: { does: 'run <command>', options: { '--cwd': '<folder>', '--no-capture-output --live-stream': '' } },
      'list, env list': { does: 'read <text>...', options: { '--auth': 'secret' } },
      'info, activate, deactivate': { does: 'run <text>', options: { '--unsafe-channels': 'secret' } },
      search: 'fetch <text>',
    },
  },
  'twine, flit, maturin': {
    commands: {
      'upload, publish': 'publish',
      'check, build, develop': {
        does: 'run',
        options: { '-o --out': '<write>', '--config -Z --pip-path': '<text> unknown' },
        // What follows `--` goes to Rust's compiler.
        refine: ({ has }) => (has('--') ? 'run unknown' : undefined),
      },
    },
  },
};
