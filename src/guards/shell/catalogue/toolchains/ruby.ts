import type { Programs } from '../format.js';
import { emptiedFolder } from './output-folders.js';

const RAKE_CODE = { '-e --execute -p --execute-print -E --execute-continue': '<code>' };
const RAKE_FILES = { '-f --rakefile -I --libdir -R --rakelibdir -r --require': '<module>' };

const TASKS = {
  'db:migrate:status': { does: 'run <target>...', options: RAKE_CODE },
  // The first migrates and seeds, and the second applies a template from a URL.
  'db:prepare, app:template': 'unknown <target>...',
  'db:drop*, db:reset, db:purge*, db:rollback*, db:schema:load*, db:structure:load, db:truncate_all':
    'discard <target>...',
  'db:migrate:reset, db:migrate:down*, db:migrate:redo*, db:seed:replant, db:setup': 'discard <target>...',
};

export const RUBY: Programs = {
  'ruby, jruby': {
    does: '<program>',
    bare: 'interactive',
    options: {
      '-e': '<code> => <arg>...',
      '-c': '=> run <read>',
      '-v': '',
      '-C -X': '<folder>',
      '-x': '<folder?>',
      '-I -r': '<module>',
      '-S': 'run <command>',
      '-i': '<text?> unknown',
      '-W': '<text?>',
      '-w -d --yjit --disable-gems': '',
    },
    refine: ({ has, operands }) => (has('-v') && operands.length === 0 ? 'read' : undefined),
  },
  'irb, pry': 'interactive',
  'bundle, bundler': {
    bare: 'fetch',
    refine: ({ has }) => (has('-v') ? 'read' : undefined),
    options: { '--gemfile': '<module>', '-v -V --verbose --no-color': '' },
    commands: {
      'exec, e': 'run <command>',
      'install, update, lock, outdated, cache, package, audit': {
        does: 'fetch',
        options: { '--path --lockfile': '<write>', '--system --bundler': 'unknown' },
      },
      add: { does: 'fetch <package>...', options: { '-s --source --git': '<url>' } },
      'check, list, show, info, platform, doctor, remove, init, version': 'run <text>...',
      binstubs: { does: 'write <text>...', options: { '--path': '<write>' } },
      'console, open': 'interactive',
    },
  },
  gem: {
    bare: 'read',
    options: { '-s --source -p --http-proxy': '<url>', '--config-file': '<read>' },
    commands: {
      'list, info, contents, which, dependency, specification': {
        does: 'read <text>...',
        options: { '-r --remote -b --both': 'fetch' },
      },
      'search, outdated': 'fetch <text>...',
      build: { does: 'run', options: { '-o --output': '<write>', '-C': '<folder>' } },
      'push, yank, owner': 'publish',
    },
  },
  rake: {
    does: 'run <target>...',
    options: {
      '-C --directory': '<folder>',
      ...RAKE_FILES,
      ...RAKE_CODE,
      '-g --system': 'unknown',
      '-T --tasks -D --describe -t --trace -q --quiet -s --silent -v --verbose -n --dry-run': '',
    },
    commands: TASKS,
  },
  rails: {
    does: 'run <target>...',
    options: {
      '-e --environment -n --name -p --port -b --binding -g --grep -c --controller': '<text>',
    },
    // A word that is not one of its commands goes to Rake, with the options.
    own_options: { ...RAKE_FILES, ...RAKE_CODE, '-g --system': 'unknown', '-n --dry-run': '' },
    commands: {
      ...TASKS,
      'test, t, routes, server, s': 'run loads',
      'test:*': { does: 'run', options: RAKE_CODE },
      'generate, g': 'run <text>...',
      'destroy, d': 'discard <text>...',
      'console, c, dbconsole, db': 'interactive',
      'runner, r': 'run <code>',
      'credentials:*, secrets:*, encrypted:*': 'secret',
      // Each can apply a template from a URL.
      'new, plugin': 'unknown',
    },
  },
  'rspec, cucumber': {
    does: 'run loads',
    options: {
      '-r --require -I': '<module>',
      '-o --out --deprecation-out': '<write>',
      '--publish': 'publish',
      '-o=*://* --out=*://*': '<url> publish',
      '-e --example -t --tag -f --format': '<text>',
    },
  },
  'rubocop, standardrb, erb_lint': {
    does: 'run <read>...',
    options: {
      '-a -A -x --autocorrect --autocorrect-all --auto-correct --auto-correct-all --safe-auto-correct --fix --fix-layout':
        'edits',
      '-o --out': '<write>',
      '--only --except -f --format': '<text>',
      '-r --require --plugin': '<module>',
      '--fix-unsafely': 'edits',
      '--cache-dir': '<write>',
      '--safe --cache --clear-cache': '',
    },
    refine: ({ has }) => (has('--clear-cache') && has('--cache-dir') ? 'run discard <read>...' : undefined),
  },
  brakeman: { does: 'run', options: { '-o --output': '<write>' } },
  'srb, steep': { commands: { 'tc, typecheck, check': { does: 'run', options: { '-a --autocorrect': 'edits' } } } },
  jekyll: { commands: { 'build, b, serve, s, doctor': { does: 'run', options: emptiedFolder('-d --destination') } } },
  'cap, kamal': 'publish <text>...',
};
