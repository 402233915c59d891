import type { Programs } from '../format.js';

const LOADING = { '-e --eval': '<code>', '-r --require': '<module>' };

export const ELIXIR: Programs = {
  mix: {
    does: '<script>',
    bare: 'run',
    commands: {
      // `mix release` only assembles a local folder.
      'compile, deps, deps.compile, deps.tree, deps.unlock, deps.clean, clean, credo, dialyzer, xref, docs, release': {
        does: 'run',
        options: { '-o --output --path': '<write>' },
      },
      test: { does: 'run loads', options: { '--only --exclude --include --seed --max-failures': '<text>' } },
      format: {
        does: 'run <write>...',
        options: { '--check-formatted --dry-run': '=> run <read>...', '--dot-formatter': '<arg>' },
      },
      help: 'run <text>',
      'deps.get, deps.update, deps.audit, hex.outdated, hex.audit, hex.info, hex.search': 'fetch <text>...',
      run: {
        does: '<program>',
        bare: 'run',
        options: { ...LOADING, '--no-start --no-halt --no-compile --no-mix-exs --no-deps-check': '' },
      },
      'eval, profile.*': 'run <code>',
      cmd: { does: 'run <shell>...', options: { '--app': '<text>', '--cd': '<folder>' } },
      // `do` chains tasks, and the rest install or configure what the project does not declare.
      do: 'unknown <target>...',
      'hex.*, archive.*, escript.install, escript.uninstall, local.*, igniter.install, igniter.add':
        'unknown <text>...',
      'hex.publish, hex.retire, hex.owner, coveralls.post, coveralls.github': 'publish <text>...',
      'hex.config': 'secret <text>...',
      'ecto.drop, ecto.reset, ecto.rollback, ash.reset, ash.rollback, ash.tear_down, ash_*.drop, ash_*.rollback':
        'discard <text>...',
      'phx.gen.*, ecto.gen.*, ash.codegen, ash.gen.*, assets.deploy': 'run <text>...',
      'new, phx.new': 'write <write>',
    },
  },
  elixir: {
    does: '<program>',
    options: {
      ...LOADING,
      '-v': '=> read',
      '-pr -pa -pz': '<module>',
      '-S': 'run <command>',
      '--rpc-eval': '<text> <code>',
      '--erl': '<text> unknown',
      '--sname --name --cookie': '<text>',
      '--no-halt': '',
    },
  },
  // It takes the options of `elixir` too.
  elixirc: {
    does: 'run',
    options: { ...LOADING, '-o': '<write>', '--rpc-eval': '<text> <code>', '--erl --vm-args': '<text> unknown' },
  },
  'iex, erl': 'interactive',
  rebar3: {
    commands: {
      'compile, eunit, ct, dialyzer, xref, cover, clean, edoc, release, escriptize, tree, fmt': 'run',
      'get-deps, upgrade, update': 'fetch <text>...',
      shell: 'interactive',
      'hex publish': 'publish',
    },
  },
  gleam: {
    commands: {
      'build, check, test, run, clean, docs build, deps list': 'run',
      format: { does: 'run <write>...', options: { '--check': '=> run <read>...' } },
      'deps download, update': 'fetch',
      add: 'fetch <package>...',
      'publish, docs publish, docs remove, hex retire, hex unretire': 'publish <text>...',
      shell: 'interactive',
    },
  },
};
