import type { Given, Programs, Usage } from '../format.js';

/** Those that reach beyond the project, or that the table lists only by their whole names. */
const COMPOSER_COMMANDS = (
  'global config create-project self-update selfupdate archive browse home clear-cache clearcache cc diagnose init ' +
  'require reinstall remove rm uninstall install update upgrade exec run-script outdated audit search repository repo'
).split(' ');

/** Symfony's console, on which Artisan is built, takes the start of each part of a name, as in `d:d:d`. */
function abbreviating(commands: string): (given: Given) => Usage | undefined {
  const names = commands.split(' ').map((name) => name.split(':'));
  return ({ operands: [word = ''] }) => {
    const parts = word.toLowerCase().split(':');
    const isShortFor = (name: string[]): boolean =>
      name.length === parts.length && name.join(':') !== word && parts.every((part, at) => name[at]?.startsWith(part));
    return word !== '' && names.some(isShortFor) ? 'unknown <script>' : undefined;
  };
}

const HELD_BY_ARTISAN =
  'migrate migrate:fresh migrate:refresh migrate:reset migrate:rollback db db:wipe db:seed key:generate queue:flush ' +
  'queue:clear model:prune schema:dump down tinker config:show env:decrypt env:encrypt';
const HELD_BY_CONSOLE =
  'doctrine:database:drop doctrine:schema:drop doctrine:schema:update doctrine:fixtures:load doctrine:query:sql ' +
  'doctrine:query:dql doctrine:migrations:migrate doctrine:migrations:execute dbal:run-sql debug:dotenv ' +
  'secrets:list secrets:reveal secrets:remove secrets:set secrets:decrypt-to-local secrets:generate-keys';

export const PHP: Programs = {
  'php, php8*, php7*': {
    does: '<program>',
    bare: 'interactive',
    options: {
      '-r --run -B --process-begin -R --process-code -E --process-end': '<code> => <text>...',
      '-l --syntax-check': '=> run <read>...',
      '-v -m --modules --ini': '=> read',
      // It prints the whole environment.
      '-i --info': '=> secret',
      '-a --interactive': 'interactive',
      '-S --server': '<text> => run',
      '-t --docroot -c --php-ini': '<module>',
      '-d --define -z --zend-extension': '<text> unknown',
      '-d=memory_limit=* -d=xdebug.mode=* -d=display_errors=* -d=error_reporting=* -d=pcov.*': '<text>',
      '-f --file -n': '',
    },
  },
  composer: {
    // Any other word is one of the project's scripts, or an abbreviation of a command.
    does: '<script>',
    bare: 'read',
    refine: ({ operands: [word = ''] }) =>
      word !== '' && COMPOSER_COMMANDS.some((name) => name.startsWith(word.toLowerCase())) ? 'unknown' : undefined,
    options: {
      '-d --working-dir': '<folder>',
      '-q --quiet -n --no-interaction -v -vv -vvv --ansi --no-ansi --no-plugins --no-scripts --no-cache': '',
    },
    commands: {
      'install, i, update, u, upgrade, outdated, audit, search, remove': 'fetch <text>...',
      'require, r': 'fetch <package>...',
      'show, info, why, depends, why-not, prohibits, licenses, validate, status, list, check-platform-reqs': {
        does: 'run <text>...',
        options: { '-l --latest -o --outdated -a --available': 'fetch' },
      },
      'dump-autoload, dumpautoload': 'run',
      'run, run-script': '<script>',
      exec: { does: 'run <command>', late_options: true },
    },
  },
  artisan: {
    does: '<script>',
    bare: 'run',
    refine: abbreviating(HELD_BY_ARTISAN),
    options: { '--env': '<text>', '-n --no-interaction -q --quiet -v': '' },
    commands: {
      'migrate:fresh, migrate:refresh, migrate:reset, migrate:rollback, db:wipe, key:generate, queue:flush': 'discard',
      down: 'unknown',
      'tinker, db': 'interactive',
      'config:show, env:decrypt, env:encrypt': 'secret <text>',
      'schema:dump': { does: 'run', options: { '--prune': 'discard' } },
      'vendor:publish, stub:publish, make:*': 'run <text>...',
    },
  },
  // Symfony's bin/console. In a Ruby gem the same name opens a session.
  console: {
    does: '<script>',
    bare: 'interactive',
    refine: abbreviating(HELD_BY_CONSOLE),
    options: { '-e --env': '<text>', '--env-vars --resolve-env': 'secret', '--env-var': '<text> secret' },
    commands: {
      'dbal:run-sql, doctrine:query:*': '<code>...',
      'secrets:*, debug:dotenv': 'secret <text>...',
      // Loading fixtures empties the database first.
      'doctrine:fixtures:load': 'discard',
      'doctrine:schema:update': { does: 'run', options: { '-f --force': 'discard' } },
      'doctrine:migrations:execute': 'unknown <text>...',
    },
  },
  'phpunit, pest, paratest': {
    does: 'run loads',
    options: {
      '--filter --testsuite --group --exclude-group': '<text>',
      '--coverage-clover --coverage-cobertura --coverage-crap4j --coverage-html --coverage-php --coverage-xml':
        '<write>',
      '--log-junit --log-teamcity --testdox-html --testdox-text --list-tests-xml --cache-result-file': '<write>',
      '--coverage-text': '<write?>',
      '--passthru-php': '<text> unknown',
      '--ai': '<code>',
    },
  },
  'phpstan, psalm, phpcs, phpmd, behat': {
    does: 'run',
    options: {
      '--report-file': '<write>',
      '--config-set --config-delete': 'unknown',
      '--config': '<arg>',
      // PHPStan downloads and starts its paid edition.
      '--pro': 'unknown',
      '--shepherd': 'publish',
      '--alter --refactor': 'edits',
    },
  },
  'phpcbf, pint': { does: 'run <write>...', options: { '--test': '=> run', '--config --standard': '<arg>' } },
  'php-cs-fixer, rector': {
    bare: 'run',
    commands: {
      'fix, process': { does: 'run <write>...', options: { '--dry-run': '=> run', '--config': '<arg>' } },
      check: 'run',
    },
  },
};
