// Node, the programs that run TypeScript on it, and Deno.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';
import { flagValues } from './flag-values.js';

const IMPORTS = '--import --loader --experimental-loader --test-reporter --test-global-setup --bench-reporter';

/** Options that load a module. An address holds or downloads code: a `data:` one always has a comma. */
export function loading(spellings: string): Record<string, Usage> {
  const addresses = spellings
    .split(' ')
    .map((option) => `${option}=*:*,* ${option}=*://* ${option}=npm:* ${option}=jsr:*`);
  return { [spellings]: '<module>', [addresses.join(' ')]: '<code>' };
}

export const NODE: ProgramDetails = {
  does: '<program>',
  bare: 'interactive',
  options: {
    ...loading(IMPORTS),
    '-r --require': '<module>',
    '-e --eval -pe': '<code> => <arg>...',
    // With no value it takes the code from its input.
    '-p --print': '<code>',
    '-v -h': '=> read',
    '-c --check': '=> read <read>...',
    '-i --interactive': 'interactive',
    '--test': '=> run loads <arg>...',
    '--run': '<script> => <arg>...',
    '--env-file --env-file-if-exists --experimental-config-file --experimental-sea-config --experimental-package-map':
      '<read>',
    '--experimental-policy --watch-path': '<read>',
    '--input-type --conditions -C --max-old-space-size --disable-warning --unhandled-rejections --title': '<text>',
    '--test-name-pattern --test-skip-pattern --test-concurrency --test-timeout --test-shard --test-isolation': '<text>',
    // The patterns below would take these for flags, and their values for the program.
    '--experimental-default-type --experimental-specifier-resolution --experimental-test-isolation': '<text>',
    '--experimental-test-tag-filter --trace-event-categories --trace-require-module': '<text>',
    '--test-reporter-destination --redirect-warnings --tls-keylog --cpu-prof-dir --heap-prof-dir --diagnostic-dir':
      '<write>',
    '--trace-event-file-pattern': '<write>',
    '--inspect*': 'unknown',
    '--experimental-* --trace-* --no-* --watch --enable-source-maps --expose-gc --preserve-symlinks': '',
    '--cpu-prof --heap-prof --prof --permission --throw-deprecation --pending-deprecation --use-system-ca': '',
    '--test-only --test-force-exit --test-update-snapshots': '',
  },
};

/** Deno downloads and runs a module that is given by its address. */
function denoModules({ operands }: Given): Usage | undefined {
  return operands.some((word) => /^(?:https?|npm|jsr|data):/i.test(word)) ? 'run <code>...' : undefined;
}

const DENO: ProgramDetails = {
  bare: 'interactive',
  own_options: { '-V -v -h': '' },
  refine: ({ has }) => (has('-V', '-v', '-h') ? 'read' : undefined),
  options: {
    ...loading('--preload --require --import-map'),
    '-A -R -W -N -E -S -I -q --quiet --allow-* --deny-* --unstable* --no-*': '',
    '--watch --check --cached-only --frozen --reload': '',
    '-c --config --cert': '<read>',
    '--env-file --env': '<read?>',
    '--coverage': '<write?>',
    '-L --log-level --ext --seed --conditions --port': '<text>',
    '--inspect* --allow-scripts': 'unknown',
  },
  commands: {
    'run, serve, watch': '<program>',
    task: {
      does: '<script>',
      bare: 'read',
      options: { '--eval': '<code>', '--cwd': '<folder>', '-f --filter': '<text>', '-r --recursive': '' },
    },
    'test, bench': {
      does: 'run loads',
      options: { '--filter --reporter': '<text>', '--junit-path': '<write>', '--clean': 'discard' },
      refine: denoModules,
    },
    'check, info': { does: 'run', refine: denoModules },
    lint: { does: 'run', options: { '--fix': 'edits' }, refine: denoModules },
    'doc, coverage, compile, bundle': {
      does: 'run',
      options: { '-o --output --outdir': '<write>' },
      refine: denoModules,
    },
    fmt: { does: 'edits <arg>...', options: { '--check': '=> read' } },
    'install, i, add, update': { does: 'fetch write <package>...', options: { '-g --global': 'system' } },
    cache: { does: 'fetch', refine: denoModules },
    'remove, uninstall': { does: 'fetch write <text>...', options: { '-g --global': 'system' } },
    'ci, outdated, audit': 'fetch <text>...',
    'list, why, types, help': 'read <text>...',
    eval: '<code>...',
    repl: 'interactive',
    'publish, deploy': 'publish',
    'upgrade, clean': 'system',
  },
};

export const RUNTIMES: Programs = {
  'node, nodejs': { ...NODE, commands: { inspect: 'interactive' } },
  'tsx, esno': {
    ...NODE,
    options: { ...NODE.options, '--tsconfig': '<read>' },
    commands: { watch: { does: '<program>', options: { '--include --exclude --ignore': '<text>' } } },
  },
  'ts-node, ts-node-esm': {
    does: '<program>',
    bare: 'interactive',
    options: {
      '-e --eval': '<code> => <arg>...',
      '-r --require -C --compiler --transpiler': '<module>',
      '-P --project': '<read>',
      '--cwd --dir': '<folder>',
      '-O --compilerOptions --compiler-options -I --ignore -D --ignoreDiagnostics': '<text>',
      '-v -h': '=> read',
      '-i --interactive': 'interactive',
      '-p --print -T --transpileOnly --transpile-only --esm --swc --files --skipProject --skip-project': '',
    },
  },
  'vite-node': {
    does: '<program>',
    options: {
      '-r --root': '<folder>',
      '-c --config': '<module>',
      '-m --mode': '<text>',
      '--inspect*': 'unknown',
      '-w --watch --script': '',
    },
    commands: flagValues('<program>'),
  },
  jiti: '<program>',
  zx: {
    does: '<program>',
    bare: 'interactive',
    options: {
      '-e --eval --shell --prefix --postfix': '<code>',
      '--cwd': '<folder>',
      '--env': '<read>',
      '--registry': '<url>',
      // It installs whatever the script imports.
      '-i --install': 'unknown',
      '--repl': 'interactive',
      '-v -h --quiet --verbose': '',
    },
    // Strict, since `--no-v` undoes `-v`.
    strict: true,
    refine: ({ has, values }) => (has('-v', '-h') && values('-v', '-h').length === 0 ? 'read' : undefined),
    commands: flagValues('<program>'),
  },
  deno: DENO,
};
