// JavaScript's runtimes, package managers and task runners.
import { setOf } from '../../syntax/argument.js';
import type { Given, Programs, Usage } from '../format.js';
import { emptiedFolder } from '../toolchains/output-folders.js';
import { flagValues } from './flag-values.js';
import { PACKAGE_MANAGERS } from './package-managers.js';
import { loading, RUNTIMES } from './runtimes.js';

const COVERAGE = {
  '-r --reporter -n --include -x --exclude -e --extension --lines --branches --functions --statements': '<text>',
  '-o --reports-dir --report-dir': '<write>',
  '-i --require': '<module>',
  '--all --check-coverage --per-file --skip-full --100': '',
};
/** `npm run env` prints the environment, which the name `npm:env` would hide. */
const SCRIPT_SHORTHAND = /^(?:npm|pnpm|yarn|bun):(?!env$)[\w:.*-]+$/;
const TYPESCRIPT_RUNNER = /^(?:ts-node|tsx)$/;

/** These programs come in a package of another name, as `ng` does in `@angular/cli`. */
export const NOT_PACKAGE_NAMES = setOf(`tsc tsgo ng nest biome svelte-kit changeset attw depcruise run-s run-p swc babel
  rspack vue-cli-service graphql-codegen docusaurus eas ts-node-esm`);

/** The operands are added to the command of `--exec`, or else to Node's own options. */
function nodemonScript({ operands: [first], values }: Given): Usage | undefined {
  if (first === undefined) return undefined;
  const isScript = !first.startsWith('-') && values('-x', '--exec').every((name) => TYPESCRIPT_RUNNER.test(name));
  return isScript ? '<program>' : 'unknown <program>';
}

export const JAVASCRIPT_RUNNERS: Programs = {
  ...RUNTIMES,
  ...PACKAGE_MANAGERS,
  'cross-env': '<command>',
  'dotenv, dotenv-cli': {
    does: '<command>',
    late_options: true,
    options: { '-e': '<read>', '-c': '<text>', '-v': '<setting>', '-p': '<text> secret' },
  },
  'c8, nyc': {
    does: 'run <command>',
    options: { ...COVERAGE, ...emptiedFolder('-t --temp-dir --temp-directory'), '--cwd': '<folder>' },
    commands: { ...flagValues('<command>'), 'report, check-coverage': 'run' },
  },
  nodemon: {
    // It reads its own options after the script too, so they must not end there. It hands the others to Node.
    does: 'run <arg>...',
    refine: nodemonScript,
    strict: true,
    options: {
      ...loading('-r --require --import'),
      '-x --exec': '<shell>',
      '-x=ts-node --exec=ts-node -x=tsx --exec=tsx': '<text>',
      '--config': '<read>',
      '--cwd': '<folder>',
      '-w --watch -e --ext -i --ignore -d --delay --signal': '<text>',
      '-q --quiet -V --verbose -L --legacy-watch -I --no-stdin --exitcrash -v': '',
    },
  },
  concurrently: {
    // Each operand is a command line of its own, where a repeated `<shell>` in `does` would join them.
    does: 'run <text>...',
    refine: ({ operands }) =>
      operands.every((line) => SCRIPT_SHORTHAND.test(line)) ? 'run <target>...' : 'run <shell>...',
    strict: true,
    options: {
      '--teardown': '<shell>',
      '-n --names -c --prefix-colors -p --prefix -s --success -m --max-processes --hide --restart-tries': '<text>',
      '-k --kill-others --kill-others-on-fail -r --raw -g --group --timings --no-color': '',
    },
  },
  'run-s, run-p, npm-run-all': {
    does: 'run <target>...',
    options: { '--npm-path': '<code>', '--max-parallel': '<text>' },
  },
  turbo: {
    does: '<target>...',
    options: {
      '-F --filter --concurrency --output-logs --log-order --ui --cache': '<text>',
      '--cwd': '<folder>',
      '--cache-dir --heap --trace': '<write>',
      '--api --login --experimental-otel-endpoint': '<url>',
      '--force --continue --parallel --affected --only --no-cache --no-daemon --no-color': '',
    },
    commands: {
      'run, watch': '<target>...',
      'ls, info, bin': 'read <text>...',
      prune: { does: 'write <text>...', options: { '--out-dir': '<write>' } },
      exec: 'unknown <command>',
      'generate, gen, g, setup, telemetry, unlink': 'unknown <text>...',
      'login, link, logout': 'secret',
    },
  },
  nx: {
    project_targets: true,
    does: '<script>',
    options: {
      '-t --target --targets': '<target>',
      '-p --projects --exclude --base --head --parallel -c --configuration': '<text>',
      // These replace the command of a target.
      '--command --commands': '<shell>',
    },
    commands: {
      'run, run-many, affected': '<target>...',
      'show, graph, report, list, reset': 'run',
      // A shell expands the words again.
      exec: 'unknown <command>',
      watch: {
        does: 'run <shell>...',
        options: { '--all -d --includeDependencies -i --initialRun --verbose': '' },
        commands: flagValues('<shell>...'),
      },
      'add, generate, g, init, new, import, configure-ai-agents, mcp, download-cloud-client': 'unknown',
      // These work with Nx Cloud.
      'connect, connect-to-nx-cloud, view-logs, record, fix-ci, start-ci-run, start-*agent*, stop-all-agents':
        'publish',
      'login, logout, register': 'secret <text>...',
    },
  },
  lerna: {
    options: { '--scope --ignore --concurrency': '<text>', '--npm-client': '<code>', '--stream --parallel': '' },
    commands: {
      run: '<script>',
      exec: { does: 'run <shell>...', commands: flagValues('<shell>...') },
      'ls, list, changed, info': 'read',
      'publish, version': 'publish <text>...',
    },
  },
  gulp: { does: 'run <target>...', options: { '--cwd': '<folder>', '-f --gulpfile --require --preload': '<module>' } },
  grunt: { does: 'run <target>...', options: { '-b --base': '<folder>', '--gruntfile --tasks': '<module>' } },
};
