// Database clients. What a statement does is for the SQL guard to say, so here every one is held.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';

const POSTGRES = { '-h --host': '<host>', '-p --port -U --username -d --dbname': '<text>' };
const MYSQL = {
  '-h --host': '<host>',
  '-P --port -u --user -D --database -S --socket': '<text>',
  '-p --password': '<text?>',
  '--defaults-file --defaults-extra-file --plugin-dir': '<list> unknown',
  '--print-defaults': 'secret',
};
/** A server on this machine is no host to ask about. */
const LOCAL = { '-h=localhost -h=127.0.0.1 --host=localhost --host=127.0.0.1': '<text>' };

/** It takes several commands at once, each shortened at will. */
function mysqladmin({ operands }: Given): Usage {
  if (operands.every((word) => /^(ping|status|extended-status|version)$/.test(word))) return 'read <text>...';
  return operands.some((word) => /^dr(op?)?$/i.test(word)) ? 'discard <text>...' : 'system <text>...';
}

/** Strict, since the value of an unlisted option would be taken for the database, and the database for a command. */
const SQLITE: ProgramDetails = {
  does: 'interactive <arg>',
  word_options: true,
  strict: true,
  options: {
    '-cmd -c -s -A*': '<code>',
    '-init -f': '<read> unknown',
    '-separator -nullvalue -newline -vfs -mmap -maxsize': '<text>',
    '-readonly -safe -batch -bail -echo -header -noheader -box -column -csv -json -line -list -markdown -table': '',
    '-version': '=> read',
  },
  refine: ({ has, operands: [file, ...statements] }) => {
    if (file === undefined || statements.length === 0) return undefined;
    const isAddress = /^\w{2,}:/.test(file);
    if (isAddress || !statements.every((text) => /^\.(tables|schema|fullschema|indexes|databases)( \w+)?$/.test(text)))
      return '<arg> <code>...';
    // A missing file is created.
    return `${has('-readonly') ? 'read' : 'edits'} <read> <text>...`;
  },
};

export const DATABASES: Programs = {
  'psql, pgcli': {
    does: 'interactive <text>...',
    options: {
      ...POSTGRES,
      '-c --command': '<code> => <text>...',
      '-f --file': '<read> => unknown <text>...',
      '-f=- --file=-': '<text> interactive',
      '-l --list': '=> network <text>...',
      '-V': '=> read',
      '--list-dsn': 'secret',
      '-o --output -L --log-file': '<write>',
      '-o=|* --output=|*': '<code>',
      '-v --set --variable -P --pset -F --field-separator -R --record-separator -T --table-attr': '<text>',
    },
  },
  'pg_dump, pg_dumpall': { does: 'unknown <text>...', options: { ...POSTGRES, '-f --file': '<write>' } },
  pg_restore: {
    does: 'unknown <read>',
    options: { ...POSTGRES, '-f --file': '<write>', '-c --clean': 'discard', '-l --list': '=> read <read>' },
  },
  pg_isready: {
    does: 'read',
    options: {
      ...POSTGRES,
      ...LOCAL,
      '-d=*=* -d=*:* --dbname=*=* --dbname=*:*': '<text> unknown',
    },
  },
  'dropdb, dropuser': { does: 'discard <text>', options: POSTGRES },
  'mysql, mariadb, mycli': {
    does: 'interactive <text>',
    options: {
      ...MYSQL,
      '-e --execute': '<code> => <text>',
      '--init-command --pager=*': '<code>',
      '--tee': '<write>',
      '--list-dsn': 'secret',
      '-V': '=> read',
    },
  },
  'mysqldump, mariadb-dump': {
    does: 'unknown <text>...',
    options: {
      ...MYSQL,
      '-r --result-file -T --tab --log-error': '<write>',
      '--delete-master-logs --delete-source-logs': 'discard',
    },
  },
  'mysqladmin, mariadb-admin': {
    refine: mysqladmin,
    strict: true,
    options: {
      ...MYSQL,
      ...LOCAL,
      '--protocol --connect-timeout': '<text>',
      '-w --wait': '<text?>',
      '-s --silent -f --force': '',
    },
  },
  'mysqlimport, mariadb-import': { does: 'unknown <text> <read>...', options: { ...MYSQL, '-d --delete': 'discard' } },
  my_print_defaults: 'secret <text>...',
  'sqlite3, duckdb': SQLITE,
  'redis-cli, valkey-cli': {
    does: 'unknown <code>...',
    bare: 'interactive',
    // Some options are modes of their own, which ignore the command.
    strict: true,
    options: {
      '-h': '<host>',
      '-h=localhost -h=127.0.0.1': '<text>',
      '-c -e -x --raw --no-raw --csv --json --tls --no-auth-warning': '',
      '--pipe': 'interactive',
      '--scan': '=> unknown <code>...',
      '-u': '<text> unknown',
      '-p -n -a --user --pass --pattern': '<text>',
      '--rdb --functions-rdb': '<write>',
      '--eval': '<read> unknown',
    },
    refine: ({ operands }) => {
      const command = operands.join(' ').toLowerCase();
      if (/^(ping|dbsize|info( \w+)?)$/.test(command)) return 'read <text>...';
      if (/^shutdown\b/.test(command)) return 'system <text>...';
      if (/^flush(all|db)\b/.test(command)) return 'discard <text>...';
      return /^config get .*(pass|auth|\*)/.test(command) ? 'secret <text>...' : undefined;
    },
  },
  'mongosh, mongo': {
    does: 'interactive <text>...',
    options: { '--host': '<host>', '--eval': '<code> => <text>...', '-f --file': '<read>', '--shell': 'interactive' },
  },
  'mongorestore, mongoimport': { does: 'unknown', options: { '-h --host': '<host>', '--drop': 'discard' } },
  'sqlcmd, sqlplus, cqlsh, clickhouse-client': 'interactive <text>...',
  'flyway, liquibase, dbmate, goose, sqlx': {
    does: 'unknown <text>...',
    refine: ({ operands }) =>
      operands.some((word) => /^(clean|undo|drop(-?all)?|rollback.*|down(-to)?|redo|reset|revert)$/i.test(word))
        ? 'discard <text>...'
        : undefined,
  },
};
