// JavaScript's linters, test runners, and tools for databases and releases. Most load the project's own configuration
// as code.
import type { Programs } from '../format.js';
import { emptiedFolder } from '../toolchains/output-folders.js';
import { BUILD_TOOLS } from './build-tools.js';
import { loading } from './runtimes.js';

const LINTER = {
  '--fix': 'edits',
  '-o --output-file --cache-location': '<write>',
  '-c --config --rulesdir --parser --plugin --custom-syntax --custom-formatter': '<module>',
  '--ignore-path': '<read>',
  '--rule --ext --max-warnings --ignore-pattern': '<text>',
  '--quiet --cache': '',
};
/** The name of a browser that is installed for the whole machine, not in Playwright's cache. */
const SYSTEM_BROWSER = /^(?:chrome|msedge)(?:-(?:beta|dev|canary))?$|\0/;

export const JAVASCRIPT_TOOLS: Programs = {
  ...BUILD_TOOLS,
  'eslint, xo, standard': {
    does: 'run',
    options: {
      ...LINTER,
      // Each downloads a package and runs it.
      '--init --inspect-config --mcp': 'unknown',
      '--cwd': '<folder>',
      '--fix-dry-run --no-warn-ignored --no-ignore --no-error-on-unmatched-pattern': '',
    },
  },
  oxlint: { does: 'run', options: { ...LINTER, '--fix-suggestions --fix-dangerously': 'edits' } },
  stylelint: { does: 'run', options: LINTER },
  'markdownlint, markdownlint-cli2': { does: 'run', options: { ...LINTER, '-f': 'edits', '--output': '<write>' } },
  prettier: {
    does: 'run',
    options: {
      '-w --write': 'edits',
      '--config --plugin': '<module>',
      '--ignore-path': '<read>',
      '--cache-location': '<write>',
      '--log-level --parser': '<text>',
      '-c --check -l --list-different -u --ignore-unknown --cache --no-error-on-unmatched-pattern': '',
    },
  },
  oxfmt: { does: 'run <write>...', options: { '--check --list-different': '=> run', '-c --config': '<arg>' } },
  biome: {
    options: {
      '--write --fix --apply --apply-unsafe': 'edits',
      '--reporter-file --log-file': '<write>',
      '--staged --changed --verbose --error-on-warnings --no-errors-on-unmatched': '',
    },
    commands: {
      'check, lint, format, ci, search, migrate': 'run',
      init: 'write',
      'version, explain, rage': 'read <text>...',
      upgrade: 'system',
    },
  },
  dprint: {
    options: { '-c --config': '<remote>', '--plugins': '<text> unknown' },
    commands: { check: 'run', fmt: 'run edits', upgrade: 'system' },
  },
  knip: {
    does: 'run',
    options: { '-f --fix': 'edits', '--allow-remove-files': 'discard', '-D --directory': '<folder>' },
  },
  cspell: { does: 'run', refine: ({ operands }) => (operands[0] === 'link' ? 'system' : undefined) },
  commitlint: { does: 'run', options: { '--git-log-args': '<text> unknown', '-d --cwd': '<folder>' } },
  'lint-staged': { does: 'run', options: { '-c --config': '<module>', '--cwd': '<folder>' } },
  attw: { does: 'run', options: { '-p --from-npm': '=> fetch <package>' } },
  depcruise: { does: 'run', options: { '-f --output-to': '<write>' } },
  madge: { does: 'run', options: { '-i --image': '<write>' } },
  'size-limit': { does: 'run', options: { '--save-bundle': '<write>', '--clean-dir': 'discard' } },
  'depcheck, publint, tsd': 'run',

  vitest: {
    does: 'run loads',
    options: {
      ...emptiedFolder('--coverage.reportsDirectory'),
      '-t --testNamePattern --project': '<text>',
      '--outputFile --outputFile.*': '<write>',
      '--execArgv': '<text> unknown',
      '--coverage --run': '',
    },
    // `vitest init` installs packages.
    refine: ({ operands }) => (operands[0] === 'init' ? 'unknown' : undefined),
  },
  jest: {
    does: 'run loads',
    options: {
      '-t --testNamePattern --testPathPattern --testPathPatterns --testPathIgnorePatterns': '<text>',
      '--outputFile --coverageDirectory --cacheDirectory --cache-directory': '<write>',
      '--clearCache --clear-cache --coverage --cache': '',
    },
    refine: ({ has }) =>
      has('--clearCache', '--clear-cache') && has('--cacheDirectory', '--cache-directory') ? 'run discard' : undefined,
  },
  mocha: {
    does: 'run loads',
    options: {
      ...loading('-r --require --import --loader --experimental-loader'),
      '-g --grep -f --fgrep -t --timeout': '<text>',
      '-n --node-option': '<text> unknown',
    },
  },
  ava: { does: 'run loads', options: { '-m --match': '<text>', '--node-arguments': '<text> unknown' } },
  tap: {
    does: 'run loads',
    options: { '-g --grep -t --timeout': '<text>', '--node-arg': '<text> unknown' },
    refine: ({ operands }) => (/^(?:plugin|repl)$/.test(operands[0] ?? '') ? 'unknown' : undefined),
  },
  uvu: { does: 'run loads', options: { '-C --cwd': '<folder>' } },
  'jasmine, karma': 'run loads',
  playwright: {
    commands: {
      test: {
        does: 'run loads',
        options: { ...emptiedFolder('--output'), '-g --grep -G --grep-invert --project --reporter': '<text>' },
      },
      'show-report, merge-reports, clear-cache': 'run',
      'show-trace': 'run <remote>',
      install: {
        does: 'fetch <text>...',
        options: { '--with-deps': 'system' },
        refine: ({ operands }) => (operands.some((name) => SYSTEM_BROWSER.test(name)) ? 'system <text>...' : undefined),
      },
      'install-deps, uninstall': 'system <text>...',
      'open, codegen, cr, ff, wk, screenshot, pdf': {
        does: 'run <url> <write>',
        options: {
          '-o --output --save-har --save-storage --user-data-dir': '<write>',
          '--load-storage': '<read>',
          '--proxy-server': '<url>',
          '-b --browser --device --viewport-size --color-scheme --wait-for-selector --wait-for-timeout': '<text>',
          '--full-page --ignore-https-errors': '',
        },
      },
    },
  },
  cypress: {
    commands: {
      'run, open, verify': { does: 'run', options: { '--record': 'publish', '-P --project': '<folder>' } },
      install: 'fetch',
      'version, cache path, cache list': 'read',
    },
  },

  prisma: {
    bare: 'read',
    options: { '--schema --config': '<read>' },
    commands: {
      'generate, validate, version, migrate status': 'run',
      format: 'run edits',
      'migrate diff': {
        does: 'run',
        options: {
          '-o --output': '<write>',
          '--from-url --to-url': '<text> unknown',
          // The shadow database is reset.
          '--shadow-database-url': '<text> discard',
        },
      },
      'migrate deploy': 'publish',
      'migrate reset': 'discard',
      'migrate dev, db push, db seed, db pull': {
        does: 'run unknown',
        options: { '--force-reset --accept-data-loss': 'discard', '--force': '' },
      },
      'db execute': { does: '<code>...', bare: 'interactive' },
    },
  },
  'drizzle-kit': {
    commands: {
      'generate, check, export, up': { does: 'run', options: { '--out': '<write>' } },
      'push, migrate': { does: 'run unknown', options: { '--force': 'discard' } },
      drop: 'discard',
    },
  },
  // Their other commands change whichever database the settings name.
  knex: {
    options: { '--knexfile': '<read>', '--cwd': '<folder>', '--env': '<text>', '--connection': '<text> unknown' },
    commands: {
      'init, migrate:make, seed:make, migrate:list, migrate:status, migrate:currentVersion': 'run',
      'migrate:rollback, migrate:down': 'discard <text>...',
    },
  },
  'sequelize, sequelize-cli': {
    options: { '--config': '<read>', '--env --name --attributes': '<text>', '--url': '<text> unknown' },
    commands: {
      'init, init:*, migration:*, model:*, seed:*, db:migrate:status': 'run',
      'db:drop, db:migrate:undo*, db:seed:undo*': 'discard',
    },
  },
  typeorm: {
    options: { '-d --dataSource': '<read>' },
    commands: {
      'version, migration:show, schema:log': 'run',
      'migration:create, migration:generate, entity:create, subscriber:create': 'run <write>',
      // `schema:sync` drops the columns that no entity has.
      'schema:drop, schema:sync, migration:revert': 'discard',
      query: '<code>...',
    },
  },

  changeset: {
    bare: 'interactive',
    refine: ({ has }) => (has('--empty') ? 'write' : undefined),
    options: { '--since -m --message': '<text>', '--open': 'interactive', '--empty': '' },
    commands: {
      status: { does: 'read', options: { '-o --output': '<write>' } },
      'init, add, version, pre': 'write',
      'publish, tag': 'publish',
    },
  },
  vsce: {
    does: 'publish <arg>...',
    commands: {
      ls: 'run',
      package: { does: 'run <text>', options: { '-o --out': '<write>', '--sign-tool': '<shell>' } },
    },
  },
  'semantic-release, release-it, np, gh-pages, ovsx, chromatic': 'publish',
  // It points git at a folder of hooks.
  husky: { does: 'write <code>...', bare: 'write unknown' },

  // Its commands find the developer's own credentials, with which an agent could answer its own prompts.
  toolgate: { does: 'secret <text>...', commands: { 'validate, test': 'read' } },
};
