// Task runners, and the managers of tool versions that start commands.
import type { Programs } from '../format.js';

export const TASK_RUNNERS: Programs = {
  'make, gmake': {
    // Even with -n, make runs $(shell …) and the lines that start with +.
    does: 'run <target>...',
    options: {
      '-C --directory': '<folder>',
      '-f --file --makefile -I --include-dir': '<module>',
      '-f=- --file=- --makefile=- -f=/dev/* --file=/dev/* -E --eval': '<code>',
      '-o --old-file --assume-old -W --what-if --new-file --assume-new': '<text>',
      '-j --jobs -l --load-average -O --output-sync --debug': '<text?>',
      // The database holds the whole environment.
      '-p --print-data-base': 'secret',
      '-v': '=> read',
    },
  },
  just: {
    // After a recipe's name these options are the recipe's own arguments.
    refine: ({ has, operands }) =>
      operands.length === 0 && has('-l', '--list', '--summary', '--dump', '-s', '--show') ? 'read' : undefined,
    does: 'run <target>...',
    options: {
      '-d --working-directory': '<folder>',
      '-f --justfile': '<module>',
      '-E --dotenv-path -F --dotenv-filename': '<arg>',
      '-l --list --summary --dump --variables --groups': '',
      '-s --show': '<text>',
      '-c --command': 'run <command>',
      '--set': '<text> <text> unknown',
      '--shell --shell-arg --chooser --cygpath': '<text> unknown',
      '--dotenv-command': '<shell>',
      '-g --global-justfile --choose --evaluate': 'unknown',
      '--fmt --init --clean': 'write',
      '-e --edit': 'interactive',
      '--color --dump-format --list-heading --list-prefix': '<text>',
    },
  },
  task: {
    does: 'run <target>...',
    options: {
      '-d --dir': '<folder>',
      '-t --taskfile': '<module>',
      '-t=*://* --taskfile=*://* -t=*@* --taskfile=*@* -t=- --taskfile=-': '<text> unknown',
      '-o --output -C --concurrency -I --interval --sort': '<text>',
      '-g --global --insecure --download': 'unknown',
    },
  },
  mage: {
    does: 'run <target>...',
    word_options: true,
    options: { '-d -w': '<folder>', '-compile': '<write>', '-gocmd': '<shell>' },
  },
  'mise, rtx': {
    // Any other word may be a task or one of its many commands, so a task needs `run`.
    options: {
      '-C --cd': '<folder>',
      '-E --env -j --jobs': '<text>',
      '-q --quiet -v --verbose -y --yes --raw --silent': '',
    },
    commands: {
      'run, r, tasks run': {
        does: 'run <target>...',
        options: {
          '-s --shell': '<text> unknown',
          '-t --tool': '<package>',
          '-o --output': '<text>',
          '-f --force': '',
        },
      },
      'test, lint, build, check, format': 'run <target>...',
      // Words before `--` are tools, which are installed on demand.
      'exec, x': {
        does: 'run <command>',
        options: { '-c --command': '<shell>' },
        refine: ({ has }) => (has('--') ? undefined : 'unknown <command>'),
        commands: { '*@*': 'unknown <command>' },
      },
      'install, i': { does: 'fetch <package>...', options: { '--system': 'system', '--shared': '<write>' } },
      'ls, list, current, which, where, version, doctor, bin-paths, config ls, tasks ls, tasks info, tasks deps':
        'run <text>...',
      tasks: 'run',
      'ls-remote, outdated, latest': 'fetch <text>...',
      'env, e': 'secret <text>...',
    },
  },
  'asdf, pyenv, rbenv, nodenv, goenv': {
    commands: {
      exec: 'run <command>',
      'current, which, where, version, versions, prefix, root, list, plugin list': 'read <text>...',
      'list all, plugin list all, latest': 'fetch <text>...',
      install: {
        does: 'fetch <package>...',
        options: { '-p --patch': 'unknown' },
        // A file in place of a version is a shell script.
        refine: ({ operands }) => (operands.some((word) => word.includes('/')) ? 'unknown' : undefined),
      },
      'local, reshim, rehash': 'write <text>...',
    },
  },
  direnv: { commands: { exec: 'run <arg> <command>', 'status, version': 'read', 'export, dump': 'secret <text>' } },
  'bazel, bazelisk, buck2': {
    project_targets: true,
    options: {
      '--output_base --output_user_root --disk_cache --profile --build_event_json_file --script_path': '<write>',
      '--build_event_text_file --build_event_binary_file --execution_log_json_file --repository_cache': '<write>',
      '--bazelrc': '<arg>',
      '--action_env --host_action_env --repo_env --test_env': '<setting>',
      '--host_jvm_args --server_javabase --shell_executable --override_repository --override_module': '<text> unknown',
      '--run_under --workspace_status_command --credential_helper': '<shell>',
      '--remote_cache --remote_executor --remote_downloader --bes_backend --registry': '<text> unknown',
      '--config -c --compilation_mode --test_filter --test_output --output -j --jobs': '<text>',
      '-k --keep_going -s --subcommands --verbose_failures --sandbox_debug --stamp --no*': '',
    },
    commands: {
      // Labels start with //, and are no paths.
      'build, test, coverage, query, cquery, aquery, targets, info, clean, shutdown, version, help': 'run <text>...',
      run: '<script>',
      'fetch, sync, mod': 'fetch <text>...',
    },
  },
  'pre-commit, prek': {
    bare: 'run',
    options: {
      '-c --config': '<module>',
      '--color --hook-stage --from-ref --to-ref': '<text>',
      '-C --cd': '<folder>',
      '--log-file': '<write>',
    },
    commands: {
      'run, list, validate-config, validate-manifest, sample-config': 'run',
      'install-hooks, autoupdate, auto-update': 'fetch',
      // These write git's hooks, or run another repository's.
      'install, uninstall, init-templatedir, try-repo': 'unknown',
    },
  },
  'cabal, stack, dune': {
    commands: {
      'build, test, runtest, bench, clean, haddock, fmt': {
        does: 'run',
        options: {
          '--exec --diff-command': '<shell>',
          '--with-gcc --with-hpack --with-compiler --with-hc-pkg': '<text> unknown',
          '--setup-info-yaml --snapshot-location-base': '<remote>',
          '--copy-bins --copy-compiler-tool': 'system',
        },
      },
      'upload, publish': 'publish',
      'repl, ghci, utop': 'interactive',
    },
  },
  lefthook: { commands: { run: 'run <target>...', 'validate, dump, version': 'run' } },
};
