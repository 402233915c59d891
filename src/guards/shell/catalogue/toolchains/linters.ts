// Linters, formatters and generators that belong to no one language.
import type { Programs } from '../format.js';

export const LINTERS: Programs = {
  shellcheck: {
    does: 'read <read>...',
    options: {
      '-e --exclude -i --include -f --format -o --enable -s --shell -S --severity -P --source-path': '<text>',
    },
  },
  shfmt: {
    does: 'read <read>...',
    word_options: true,
    options: { '-w -write': 'edits', '-i -indent -ln -language-dialect': '<text>' },
  },
  'yamllint, hadolint': {
    does: 'read <read>...',
    options: { '-d --config-data -f --format --ignore': '<text>', '-o --output': '<write>' },
  },
  actionlint: {
    does: 'run <read>...',
    word_options: true,
    options: {
      '-shellcheck -pyflakes': '<shell>',
      '-ignore -format': '<text>',
      '-color -no-color -oneline -verbose': '',
    },
  },
  'codespell, typos': {
    does: 'run <read>...',
    options: { '-w --write-changes': 'edits', '-L -S --skip --exclude': '<text>', '--dump-config': '<write>' },
  },
  'ansible-lint': { does: 'run <read>...', options: { '--fix --write': 'edits', '--sarif-file': '<write>' } },
  mdformat: { does: 'write <write>...', options: { '--check': '=> run <read>...' } },
  stylua: { does: 'write <write>...', options: { '-c --check': '=> run <read>...', '-f --config-path': '<read>' } },
  yamlfmt: { does: 'write <write>...', word_options: true, options: { '-conf': '<read>' } },
  buildifier: {
    does: 'write <write>...',
    word_options: true,
    options: { '-mode -lint -warnings -type -format': '<text>', '-diff_command': '<code>' },
  },
  'taplo, sqlfluff': {
    options: { '--schema --schema-catalog': '<remote>' },
    commands: {
      'lint, check, parse': 'run <read>...',
      'fmt, format, fix': {
        does: 'run <write>...',
        options: { '--check': '=> run <read>...', '-d --dialect': '<text>' },
      },
    },
  },
  'editorconfig-checker, luacheck, bats': 'run',
  'cfn-lint': { does: 'run', options: { '-u --update-specs': 'fetch' } },
  tflint: { does: 'run', options: { '--init': 'fetch', '--chdir': '<folder>' } },
  tokei: { does: 'read', options: { '-o --output -s --sort -t --types -e --exclude': '<text>' } },
  scc: {
    does: 'read',
    options: { '-o --output': '<write>', '--format-multi': '<text> unknown', '--format': '<text>' },
  },
  buf: {
    commands: {
      'lint, build, generate, breaking': {
        does: 'run <remote>',
        options: {
          '-o --output': '<write>',
          '--against': '<remote>',
          '--clean': 'discard',
          // A template may be given as text, and names programs to run.
          '--template': '<read>',
          '--template=*:*': '<code>',
        },
      },
      format: { does: 'run <read>', options: { '-w --write': 'edits', '-o --output': '<write>' } },
      'dep update, mod update': 'fetch',
      push: 'publish',
    },
  },
  protoc: {
    does: 'run',
    options: {
      // `--go_out` and its like are left unlisted, so that the folder in `OPTIONS:FOLDER` is judged too.
      '-o --descriptor_set_out': '<write>',
      '--plugin': '<text> unknown',
    },
  },
  sqlc: { commands: { 'generate, compile, vet, diff, version': 'run', push: 'publish' } },
  hugo: {
    bare: 'run',
    options: {
      '-d --destination': '<write>',
      '-s --source': '<folder>',
      '-b --baseURL -e --environment': '<text>',
      '--cleanDestinationDir': 'discard',
      '--minify --gc -D --buildDrafts --quiet': '',
    },
    commands: { 'build, server, version, list': 'run', deploy: 'publish' },
  },
};
