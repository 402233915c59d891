import type { Given, Programs, Usage } from '../format.js';

const PROFILES = 'coverprofile cpuprofile memprofile blockprofile mutexprofile trace outputdir'.split(' ');
const TOOL_FLAGS = ['-ldflags', '-gcflags', '-asmflags'];

/** These flags pass options on to the compiler and linker, which can name a program to start or a file to write. */
function toolFlags({ values }: Given): Usage | undefined {
  const risky = /(^|[\s='"])--?(extld|extar|extldflags|o|tmpdir|cpuprofile|memprofile)\b/;
  return values(...TOOL_FLAGS).some((flags) => risky.test(flags)) ? 'unknown' : undefined;
}

export const GO: Programs = {
  go: {
    word_options: true,
    options: {
      '-C': '<folder>',
      '-o -pkgdir -modfile': '<write>',
      '-overlay -pgo': '<arg>',
      '-exec -toolexec -vettool -fixtool': '<shell>',
      '-gccgoflags': '<text> unknown',
      [TOOL_FLAGS.join(' ')]: '<text>',
      '-tags -mod -p -buildmode -covermode -coverpkg -compiler': '<text>',
      '-a -n -v -x -race -msan -asan -cover -trimpath -work -json -buildvcs': '',
    },
    commands: {
      'build, vet, generate': { does: 'run', refine: toolFlags },
      'fix, fmt': { does: 'run edits', refine: toolFlags },
      test: {
        does: 'run',
        refine: toolFlags,
        options: {
          '-run -skip -bench -fuzz -list -count -timeout -parallel -cpu -benchtime -fuzztime -shuffle': '<text>',
          [PROFILES.map((name) => `-${name} -test.${name}`).join(' ')]: '<write>',
        },
      },
      run: {
        does: '<program>',
        refine: toolFlags,
        // A version names a module that go.mod need not declare.
        commands: { '*@*': 'unknown <text>...' },
      },
      // It writes to GOBIN, outside the workspace.
      install: 'unknown',
      get: 'fetch <package>...',
      list: {
        does: 'read',
        refine: ({ operands }) => (/[@\0]/.test(operands.join()) ? 'unknown' : undefined),
        options: { '-f': '<text>', '-u -versions -retracted': 'fetch', '-export -compiled': 'run' },
      },
      doc: { does: 'read', options: { '-http': 'unknown' } },
      'version, help': 'read',
      env: { does: 'read <text>...', options: { '-w -u': 'unknown' } },
      clean: { does: 'run', options: { '-modcache -i': 'unknown' } },
      'mod tidy, mod vendor, work sync, work vendor': 'fetch',
      'mod download': 'fetch <package>...',
      'mod graph, mod why, mod verify': 'read <text>...',
      'mod init': 'write <text>',
      'mod edit, work edit': {
        does: 'write <write>',
        options: {
          '-go -require -replace -droprequire -dropreplace -module': '<text>',
          '-toolchain': '<text> unknown',
        },
      },
      'work init, work use': 'write',
      tool: {
        // Any other tool is one that go.mod declares.
        does: 'run <script-or-command>',
        bare: 'read',
        commands: {
          'cover, covdata, nm, objdump, trace, compile, vet, dist list': 'run',
          test2json: { does: 'run <command>', options: { '-t': '' } },
          pprof: { does: 'run <remote>...', options: { '-output': '<write>', '-tools': '<text> unknown' } },
        },
      },
    },
  },
  'gofmt, goimports, gofumpt': {
    does: 'read <read>...',
    word_options: true,
    options: { '-w': 'edits', '-r -local -lang': '<text>', '-cpuprofile -memprofile -trace': '<write>' },
  },
  'golangci-lint': {
    options: { '-v --verbose': '', '--color': '<text>' },
    commands: {
      fmt: {
        does: 'run <write>...',
        options: { '-d --diff --diff-colored': '=> run <read>...', '-c --config': '<arg>', '-E --enable': '<text>' },
      },
      run: {
        does: 'run <read>...',
        options: {
          '--fix': 'edits',
          '-c --config --new-from-patch': '<read>',
          '-j --concurrency --enable-only --max-issues-per-linter --max-same-issues': '<text>',
          '-E --enable -D --disable --timeout --new-from-rev --build-tags --out-format': '<text>',
          '--cpu-profile-path --mem-profile-path --trace-path': '<write>',
          '--output.text.path --output.json.path --output.html.path --output.sarif.path': '<write>',
          '--output.checkstyle.path --output.junit-xml.path --output.tab.path --output.code-climate.path': '<write>',
          '--output.teamcity.path': '<write>',
          // After a colon comes the report's path.
          '--out-format=*:*': '<text> unknown',
        },
      },
      'linters, formatters, version, help, config path, config verify, cache status, cache clean, migrate': 'run',
    },
  },
  'staticcheck, revive, errcheck, deadcode, golint, wire, swag, mockery': 'run',
  ginkgo: {
    does: 'run',
    refine: toolFlags,
    word_options: true,
    options: {
      '-toolexec -after-run-hook -afterSuiteHook': '<shell>',
      '-gccgoflags': '<text> unknown',
      [TOOL_FLAGS.join(' ')]: '<text>',
    },
  },
  templ: {
    word_options: true,
    commands: {
      generate: { does: 'run', options: { '-cmd': '<shell>', '-path': '<folder>' } },
      fmt: 'write <write>...',
      version: 'read',
    },
  },
  // Any setting can be given as an option, and several are commands.
  air: { does: 'unknown', bare: 'run', strict: true, word_options: true, options: { '-c': '<read>', '-d -v': '' } },
  govulncheck: { does: 'fetch', word_options: true, options: { '-db': '<url>', '-C': '<folder>' } },
  'gosec, mockgen, stringer': {
    does: 'run',
    word_options: true,
    options: {
      '-out -destination -output': '<write>',
      '-exec_only': '<shell>',
      // gosec sends its findings to this service.
      '-ai-api-provider': '<text> publish',
    },
  },
  gotestsum: {
    does: 'run',
    options: {
      '--junitfile --jsonfile --rerun-fails-report': '<write>',
      '--post-run-command': '<shell>',
      '--raw-command': 'unknown',
      '-f --format': '<text>',
      '--rerun-fails': '<text?>',
    },
    // What follows `--` goes to `go test`.
    refine: ({ operands }) =>
      operands.some((word) => /^--?((tool)?exec|o|vettool)\b|\0/.test(word)) ? 'unknown' : undefined,
  },
  goreleaser: {
    does: 'publish',
    options: { '-f --config': '<arg>', '--clean': '' },
    commands: { 'check, build': 'run', release: { does: 'publish', options: { '--snapshot': '=> run' } } },
  },
};
