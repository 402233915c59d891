// Hosting platforms. Leave to read an account is remembered for the whole program, and then covers its unknown
// subcommands too. So those that are not listed are taken to publish.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';
import { under } from './under.js';

const HELP = 'read <text>...';
const READ = 'network <text>...';
const SECRET = 'secret <text>...';
const CHANGE = 'publish <text>...';
const DOUBTFUL = 'unknown <text>...';
const SESSION = 'publish interactive <text>...';

/** Wrangler takes `--dry-run false` for no dry run, and so for every flag. */
function isOn({ has, values, operands }: Given, flag: string): boolean {
  return has(flag) && values(flag).length === 0 && !operands.includes('false');
}

function deploying(given: Given): Usage | undefined {
  return isOn(given, '--dry-run') && !given.has('--no-dry-run', '--dryRun') ? 'run' : undefined;
}

function migrating(given: Given): Usage | undefined {
  return isOn(given, '--local') ? 'run <text>...' : undefined;
}

const WRANGLER_DEV = {
  '--port --ip --inspector-port --local-protocol --log-level --compatibility-date --compatibility-flags': '<text>',
  '-l --local --live-reload': '',
};
/** Strict, since an unlisted option could take `--dry-run` as its value. */
const WRANGLER_DEPLOY: ProgramDetails = {
  does: 'publish',
  refine: deploying,
  strict: true,
  options: {
    '--dry-run --no-dry-run --dryRun --minify --no-bundle --keep-vars': '',
    '--name --var --define --compatibility-date --compatibility-flags': '<text>',
    '--assets --tsconfig --secrets-file': '<read>',
  },
};
const SUPABASE_CHANGES = { '--linked': 'publish', '--db-url': '<text> publish' };

export const HOSTING: Programs = {
  'vercel, vc': {
    // With no subcommand, or with a folder's name, it deploys.
    does: CHANGE,
    options: {
      '--cwd': '<folder>',
      '-S --scope -T --team -t --token': '<text>',
      '-A --local-config': '<read>',
      '-Q --global-config': '<text> unknown',
      '--api': '<url>',
      '--prod -y --yes -d --debug --no-color --non-interactive': '',
    },
    commands: {
      help: HELP,
      // Unasked, these would create a project or download its variables.
      'build, dev, develop': { does: 'run', options: { '--output': '<write>', '-y --yes': 'unknown' } },
      'ls, list, inspect, logs, whoami, project inspect, domains inspect': READ,
      [under('env project projects domains dns certs alias teams', 'ls list')]: READ,
      [under('env project projects domains dns certs alias teams', '*')]: CHANGE,
      'pull, env pull, project token, projects token': SECRET,
      'env run': 'unknown <command>',
      'login, logout, link, switch': DOUBTFUL,
    },
  },
  'netlify, ntl': {
    options: { '--cwd': '<folder>', '--filter --auth': '<text>', '--http-proxy': '<url>', '--debug': '' },
    commands: {
      help: HELP,
      'build, functions:build, functions:serve': 'run',
      'dev, develop, serve': { does: 'run', options: { '-c --command': '<shell>', '-l --live': 'publish' } },
      'dev:exec': 'unknown <command>',
      'status, watch, *:list, sites:search, logs*': READ,
      'env:get, env:list': SECRET,
      'login, logout, link, unlink, switch, open*, functions:create, functions:invoke': DOUBTFUL,
      'blobs:get': { does: READ, options: { '-O --output': '<write>' } },
      'database reset, db reset': 'discard',
      'database *, db *, *': CHANGE,
    },
  },
  wrangler: {
    options: {
      '-c --config': '<arg>',
      '-e --env': '<text>',
      '--env-file': '<list>',
      '--cwd': '<folder>',
      '--remote': 'publish',
      '--outdir --outfile --persist-to': '<write>',
    },
    own_options: { '-v': '' },
    refine: ({ has }) => (has('-v') ? 'read' : undefined),
    commands: {
      help: HELP,
      dev: { does: 'run', options: { ...WRANGLER_DEV, '-r --tunnel': 'publish' } },
      'pages dev': {
        // What follows the folder, or `--`, is a command to run.
        does: 'run <arg> <code>...',
        refine: ({ has }) => (has('--') ? 'run <command>' : undefined),
        options: { ...WRANGLER_DEV, '--proxy -b --binding -k --kv --d1 --r2 --do': '<text>', '--command': '<shell>' },
      },
      types: { does: 'run <write>', options: { '--env-interface': '<text>' } },
      'whoami, tail, d1 info, deployments status, versions view, versions secret list, kv key list, kv key get': READ,
      [`${under('deployments versions secret d1 queues', 'list')}, kv namespace list, r2 bucket list`]: READ,
      'pages project list, pages deployment list': READ,
      'deploy, versions upload': WRANGLER_DEPLOY,
      'd1 migrations create': 'write <text>...',
      'd1 migrations apply, d1 migrations list': {
        does: DOUBTFUL,
        refine: migrating,
        strict: true,
        options: { '--local': '', '--preview': 'publish' },
      },
      'd1 execute': { does: 'unknown <text>', options: { '--command': '<code>', '--file': '<read>' } },
      'd1 export': { does: 'unknown <text>', options: { '--output': '<write>' } },
      'auth token': SECRET,
      'login, logout, init, setup, docs, check, pages functions': DOUBTFUL,
      [`*, ${under('secret versions d1 queues kv r2 pages', '*')}, versions secret *`]: CHANGE,
      'kv namespace *, kv key *, r2 bucket *, pages project *, pages deployment *': CHANGE,
    },
  },
  firebase: {
    options: {
      '-P --project --only --account --token --log-verbosity': '<text>',
      '-c --config': '<read>',
      '-j --json --non-interactive --debug': '',
    },
    commands: {
      help: HELP,
      'emulators:start, serve': 'run',
      'emulators:exec': {
        // With a second operand, the first is the value of some option, and not the script.
        does: 'run <shell> <code>...',
        options: { '--import --export-on-exit': '<write>', '--ui': '' },
      },
      'emulators:export': 'run <write>',
      '*:list, *:get, functions:log, firestore:indexes': { does: READ, options: { '-o --output': '<write>' } },
      // As JSON, the accounts come with their tokens.
      'login:list': { does: READ, options: { '-j --json': 'secret' } },
      '*:secrets:access, functions:config:get, functions:config:export, login:ci, auth:export': SECRET,
      '*:shell': SESSION,
      'login, login:add, login:use, logout, init, use, open, setup:*, experiments:*': DOUBTFUL,
      '*': CHANGE,
    },
  },
  'fly, flyctl': {
    options: { '-a --app -t --access-token': '<text>', '-c --config': '<arg>', '--debug --verbose': '' },
    commands: {
      'version, help': HELP,
      'version upgrade, version update': 'system',
      'status, logs, releases, auth whoami, scale show, config validate, machine status, machines status': READ,
      [under('apps machine machines volumes secrets certs checks ips orgs postgres', 'list')]: READ,
      'auth token, tokens create, ssh issue, redis status': SECRET,
      'auth login, auth logout, doctor, proxy': DOUBTFUL,
      [`*, ${under('apps machine machines volumes secrets scale certs ips orgs postgres redis tokens ssh', '*')}`]:
        CHANGE,
      'ssh console, console, postgres connect, redis connect': SESSION,
    },
  },
  heroku: {
    options: { '-a --app -r --remote': '<text>' },
    commands: {
      'version, help': HELP,
      'apps, list, apps:info, info, apps:errors, ps, logs, releases, releases:output, addons, addons:info, domains, certs, buildpacks, maintenance, pipelines, pipelines:info, pg, pg:info, pg:ps, pg:backups, redis:info, regions, teams, access, status, whoami, auth:whoami':
        READ,
      // A release is shown with its variables, and a drain with its password.
      'config, config:get, config:edit, ci:config, ci:config:get, releases:info, drains, auth:token, git:credentials, *:credentials:url, pg:backups:url, redis:credentials, authorizations:*, clients:*, spaces:vpn:config':
        SECRET,
      'login, auth:login, logout, auth:logout, open, git:remote, git:clone, local, local:start': DOUBTFUL,
      'local:run': 'unknown <command>',
      'pg:backups:download': { does: READ, options: { '-o --output': '<write>' } },
      'console, psql, pg:psql, data:pg:psql, redis:cli, ps:exec, repl': SESSION,
      'plugins:*, update': 'system <text>...',
      '*': CHANGE,
    },
  },
  supabase: {
    options: {
      '--workdir': '<folder>',
      '--linked': 'network',
      '--db-url --project-id --project-ref --profile': '<text> unknown',
      '--debug --local --yes': '',
    },
    commands: {
      help: HELP,
      'start, db start, init, migration new, functions new, functions serve, gen types, db lint': 'run <text>...',
      'db diff, migration up, test db': { does: 'run', options: SUPABASE_CHANGES },
      stop: { does: 'run', options: { '--no-backup': 'discard' } },
      'db reset, migration down': { does: 'discard', options: SUPABASE_CHANGES },
      [under('projects functions secrets branches orgs', 'list')]: READ,
      'migration list': { does: READ, options: { '--local': '=> run' } },
      'projects api-keys, branches get': SECRET,
      'db dump': { does: READ, options: { '-f --file': '<write>' } },
      'status, login, logout, link, unlink': DOUBTFUL,
      [`*, ${under('db migration functions secrets projects branches orgs', '*')}`]: CHANGE,
    },
  },
  railway: {
    commands: {
      help: HELP,
      'status, logs, list, whoami, service status, service logs, project list, deployment list': READ,
      'variables, variable, vars, var': SECRET,
      'run, local': { does: 'unknown <command>', options: { '-s --service -e --environment': '<text>' } },
      'shell, ssh, connect': SESSION,
      'login, logout, link, unlink, open': DOUBTFUL,
      [`*, ${under('service project deployment', '*')}`]: CHANGE,
    },
  },
  pscale: {
    commands: {
      [under('database branch backup deploy-request org', 'list ls show')]: READ,
      'branch schema, branch diff, deploy-request diff': READ,
      'password create, service-token create': SECRET,
      shell: SESSION,
      'auth, connect': DOUBTFUL,
      [`*, ${under('database branch backup deploy-request password service-token', '*')}`]: CHANGE,
    },
  },
  stripe: {
    commands: {
      'version, help': HELP,
      'status, get, logs': READ,
      config: SECRET,
      'login, logout, listen': DOUBTFUL,
      '*': CHANGE,
    },
  },
  eb: { commands: { 'list, status, health, events, logs': READ, printenv: SECRET, ssh: SESSION, '*': CHANGE } },
  amplify: { commands: { status: READ, 'push, publish, delete, env remove': CHANGE } },
};
