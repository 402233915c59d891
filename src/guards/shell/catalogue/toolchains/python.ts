// Python's interpreter, test runners, linters and frameworks.
import type { Program, Programs } from '../format.js';
import { emptiedFolder } from './output-folders.js';

const DJANGO: Program = {
  does: '<script>',
  options: { '--settings -v --verbosity --database -k --tag': '<text>', '--pythonpath': '<module>' },
  commands: {
    'flush, reset_db': 'discard',
    'shell, shell_plus, dbshell': { does: 'interactive', options: { '-c --command': '<code> => run' } },
    'diffsettings, print_settings': 'secret',
    'createsuperuser, changepassword, sendtestemail, loaddata': 'unknown <text>...',
    dumpdata: { does: 'run <text>...', options: { '-o --output': '<write>' } },
    migrate: {
      does: 'unknown <text>...',
      options: { '--plan': '=> run <text>...', '--prune': 'unknown' },
      refine: ({ operands }) => (operands[1] ? 'discard <text>...' : undefined),
    },
    'startapp, startproject': { does: 'run <text> <write>', options: { '--template': '<remote>' } },
  },
};

export const PYTHON: Programs = {
  'python, python2, python3, python3.*, pypy, pypy3': {
    does: '<program>',
    bare: 'interactive',
    options: {
      '-c': '<python> => <text>...',
      // A module in the workspace hides an installed one of the same name, so this is never a mere read.
      '-m': 'run <command>',
      '-m=build': '<text> => run',
      '-m=code -m=asyncio': '<text> => interactive',
      '-i': 'interactive',
      '-V -VV -h': '=> read',
      '-W -X --check-hash-based-pycs': '<text>',
      '-b -B -d -E -I -O -OO -P -q -s -S -u -v -x': '',
    },
  },
  // Modules of the standard library, for `python -m`.
  'json.tool': { does: 'read <read> <write>', options: { '--indent': '<text>' } },
  'py_compile, compileall': 'run',
  doctest: 'run loads',
  unittest: { does: 'run loads', options: { '-s --start-directory': '<module>', '-k -p --pattern': '<text>' } },
  'venv, virtualenv': {
    does: 'write <write>...',
    options: {
      '--prompt -p --python': '<text>',
      '-p=*/* --python=*/* --try-first-with': '<arg> run',
      '--app-data': '<write>',
      '--clear --reset-app-data': 'unknown',
      '--upgrade-deps --download --upgrade-embed-wheels': 'fetch',
      '--upgrade': '',
    },
  },
  cProfile: { does: '<program>', options: { '-o --outfile': '<write>', '-s --sort': '<text>', '-m': 'run <command>' } },
  timeit: { does: '<code>...', options: { '-s --setup': '<code>' } },
  'ipython, pdb': 'interactive',

  'pytest, py.test': {
    does: 'run loads',
    options: {
      '-k -m -r -W -n -p --tb --maxfail --durations --deselect --timeout --log-level --log-cli-level': '<text>',
      '--junitxml --junit-xml --log-file --html --report-log --benchmark-json --debug': '<write>',
      // pytest empties this folder first.
      '--basetemp': '<delete> recursive',
      '--cov-report --cov-report=term*:skip-covered --cov-report=xml:coverage.xml --cov-report=html:htmlcov': '<text>',
      // After a colon comes the report's path.
      '--cov-report=*:*': '<text> unknown',
      '-o --override-ini --tx': '<text> unknown',
      '-o=addopts= -o=log_cli* --override-ini=addopts=': '<text>',
      '--pastebin': '<text> publish',
      '--pdb --trace': 'interactive',
      '--cov': '<arg?>',
    },
  },
  coverage: {
    bare: 'run',
    options: { '--rcfile': '<read>', '--data-file': '<write>', '--include --omit --source --context': '<text>' },
    commands: {
      run: {
        does: '<program>',
        options: { '-m --module': 'run <command>', '-a --append --branch -p --parallel-mode -L --pylib': '' },
      },
      'report, combine, erase': 'run',
      'html, xml, json, lcov, annotate': { does: 'run', options: { '-o -d --directory': '<write>' } },
    },
  },
  tox: {
    does: 'run',
    options: {
      '-e -m -f': '<target>',
      '-c --conf': '<module>',
      '--workdir --result-json': '<write>',
      '-i --index-url': '<url>',
      '-x --override --force-dep --installpkg': '<text> unknown',
    },
    refine: ({ operands }) => (/^(e|exec|\0.*)$/s.test(operands[0] ?? '') ? 'unknown' : undefined),
  },
  nox: {
    does: '<target>...',
    bare: 'run',
    options: {
      '-s -e --session --sessions -t --tags -k --keywords': '<target>',
      '--envdir --report': '<write>',
      '-f --noxfile': '<module>',
    },
  },
  'invoke, inv': { does: '<target>...', bare: 'run', options: { '-r --search-root': '<folder>' } },
  poe: { does: '<script>', bare: 'run', options: { '-C --directory --root': '<folder>', '-q -v': '' } },

  ruff: {
    options: {
      '--config': '<arg>',
      '--cache-dir': '<write>',
      '--select --ignore --extend-select --exclude --extend-exclude --line-length --target-version': '<text>',
      '-q --quiet -s --silent -v --verbose --isolated': '',
    },
    commands: {
      // The project's settings may turn fixing on, so a check is no mere read.
      check: {
        does: 'run <read>...',
        options: { '--fix --fix-only --add-noqa': 'edits', '-o --output-file': '<write>', '--output-format': '<text>' },
      },
      format: { does: 'write <write>...', options: { '--check --diff': '=> run <read>...' } },
      'rule, linter, config, version, help': 'read <text>...',
      'clean, analyze graph': 'run',
    },
  },
  black: {
    does: 'write <write>...',
    options: {
      '--check --diff': '=> run <read>...',
      '-l --line-length -t --target-version -c --code --include --exclude --extend-exclude --force-exclude': '<text>',
      '--config': '<read>',
    },
  },
  isort: {
    does: 'write <write>...',
    options: { '-c --check --check-only --diff --df': '=> run <read>...', '--profile -l -s --skip': '<text>' },
  },
  'autopep8, yapf, autoflake, docformatter': { does: 'run <read>...', options: { '-i --in-place': 'edits' } },
  pyupgrade: 'write <write>...',
  mypy: {
    does: 'run',
    options: {
      '-m --module -p --package -c --command --exclude --python-version': '<text>',
      '--cache-dir --junit-xml --html-report --txt-report --xml-report --cobertura-xml-report': '<write>',
      '--any-exprs-report --linecount-report --linecoverage-report --lineprecision-report': '<write>',
      '--install-types': 'unknown',
      '--pdb': 'interactive',
    },
  },
  'pyright, basedpyright, pyflakes, pycodestyle, pydocstyle, vulture, lint-imports, deptry': 'run',
  ty: { does: 'run', options: { '--fix --add-ignore': 'edits' } },
  pyrefly: {
    does: 'run',
    options: { '--suppress-errors --remove-unused-ignores': 'edits' },
    refine: ({ operands }) => (/^(?:infer|suppress|init)$/.test(operands[0] ?? '') ? 'run edits' : undefined),
  },
  flake8: { does: 'run', options: { '--output-file': '<write>', '--install-hook': '<text> unknown' } },
  // It takes any option that starts with `--init-h` for `--init-hook`.
  pylint: { does: 'run', options: { '--output': '<write>', '--init-hook --init-h* --evaluation': '<code>' } },
  bandit: { does: 'run', options: { '-o --output': '<write>' } },
  'pip-audit': { does: 'fetch', options: { '-o --output': '<write>', '--index-url': '<url>', '--fix': 'unknown' } },

  'django-admin, django, manage.py': DJANGO,
  flask: {
    does: '<script>',
    options: { '-A --app': '<module>', '-e --env-file': '<read>', '--debug --no-debug': '' },
    commands: { shell: 'interactive', 'db upgrade, db stamp': 'unknown <text>', 'db downgrade': 'discard <text>...' },
  },
  'uvicorn, gunicorn, hypercorn': {
    does: 'run',
    options: {
      '--host --port -b --bind --root-path': '<text>',
      '--access-logfile --error-logfile --log-file --pid': '<write>',
      '--statsd-host --log-syslog-to': '<host>',
      '-e --env': '<setting>',
    },
  },
  fastapi: { options: { '--root-path': '<text>' }, commands: { 'dev, run': 'run', deploy: 'publish' } },
  alembic: {
    options: { '-c --config': '<read>', '-n --name -x -m --message': '<text>', '--version-path': '<write>' },
    commands: {
      // A migration changes whichever database the settings name.
      upgrade: { does: 'unknown <text>', options: { '--sql': '=> run <text>' } },
      'revision, current, history, heads, branches, show, check, merge': 'run <text>...',
      init: 'write <write>',
      downgrade: 'discard <text>...',
    },
  },
  'sphinx-build': {
    does: 'run <read> <write> <read>...',
    options: { '-b -M -D -j -t': '<text>', '-M=clean': '<text> discard', '-w -d': '<write>' },
  },
  mkdocs: {
    commands: { 'build, serve': { does: 'run', options: emptiedFolder('-d --site-dir') }, 'gh-deploy': 'publish' },
  },
};
