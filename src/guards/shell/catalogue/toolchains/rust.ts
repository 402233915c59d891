import type { Programs } from '../format.js';
import { emptiedFolder } from './output-folders.js';

/** Code generation options that name a program or a file. */
const CODEGEN = ['linker', 'link-arg', 'incremental', 'dlltool'].flatMap((name) => [
  `-C=${name}*`,
  `--codegen=${name}*`,
]);

export const RUST: Programs = {
  cargo: {
    bare: 'read',
    options: {
      '+*': '<text>',
      // A toolchain can be any folder of programs.
      '+*/*': '<text> unknown',
      '-C': '<folder>',
      '--manifest-path': '<module>',
      '--target-dir --artifact-dir --out-dir': '<write>',
      // Configuration can name a runner, a linker or a registry.
      '--config -Z': '<text> unknown',
      '--index --url': '<url>',
      '--git': '<url> unknown',
      '--explain': '<text>',
      '-p --package --exclude -F --features -j --jobs --profile --color --message-format --registry': '<text>',
      '--bin --example --test --bench': '<text>',
      '-q --quiet -v -vv --verbose --locked --offline --frozen': '',
    },
    commands: {
      'build, b, check, c, test, t, bench, doc, d, clippy, fix, package, expand, machete, udeps': 'run',
      // What follows `--` goes to rustfmt, which rewrites the files among it.
      fmt: {
        does: 'run',
        options: { '--check': '' },
        refine: ({ has, operands }) => (has('--check') || operands.includes('--check') ? undefined : 'run <write>...'),
      },
      clean: { does: 'run', options: { ...emptiedFolder('--target-dir'), '--target': '<text>' } },
      'nextest run': { does: 'run', options: { '--debugger --tracer': '<shell>' } },
      'nextest list, miri test, miri run, insta test, insta accept, semver-checks': 'run',
      'llvm-cov, tarpaulin': {
        does: 'run',
        options: { '--output-path --output-dir': '<write>', '--coveralls --report-uri': '<text> publish' },
      },
      'run, r, xtask': { does: '<script>', bare: 'run', options: { '--bin -p --package': '<target>' } },
      make: {
        does: '<script>',
        bare: 'run',
        options: {
          '-t --task -p --profile': '<target>',
          '--cwd': '<folder>',
          '--makefile': '<module>',
          '--env-file': '<read>',
          '-e --env': '<setting>',
        },
      },
      // What follows `--` goes to the compiler.
      'rustc, rustdoc': 'unknown',
      'metadata, tree, pkgid, locate-project, verify-project, read-manifest, report': 'run',
      'version, help': 'read <text>...',
      'fetch, update, generate-lockfile, search, info, outdated, audit, deny check': 'fetch <text>...',
      vendor: 'fetch <write>',
      add: { does: 'fetch <package>...', options: { '--path': '<arg>' } },
      'remove, rm': 'write <text>...',
      'new, init': { does: 'write <write>', options: { '--name --edition --vcs': '<text>', '--bin': '' } },
      install: { does: 'unknown <text>...', options: { '--list': '=> read' } },
      'publish, yank, owner, release': 'publish <text>...',
      watch: { does: 'unknown', options: { '-s --shell': '<shell>' } },
    },
  },
  rustc: {
    does: 'run',
    options: {
      '-o --out-dir': '<write>',
      '-V -vV': '=> read',
      '--explain': '<text> => read',
      '-C --codegen --emit --print --edition --cfg --crate-type --crate-name -A -W -D -F': '<text>',
      [`${CODEGEN.join(' ')} --emit=*=* --print=*=* -Z`]: '<text> unknown',
    },
  },
  rustfmt: {
    does: 'write <write>...',
    options: {
      '--check': '=> read <read>...',
      '--edition --config --emit': '<text>',
      '--config-path': '<read>',
      '--print-config': '<text> unknown',
    },
  },
  rustup: {
    bare: 'read',
    commands: {
      'show, which, toolchain list, target list, component list, override list': 'read <text>...',
      check: 'fetch',
      run: { does: 'run <arg> <command>', options: { '--install': 'unknown' } },
    },
  },
  'wasm-pack': {
    commands: {
      // Options that it does not know go to Cargo, also after `--`.
      'build, test': {
        does: 'run',
        options: { '-d --out-dir': '<write>', '--config -Z': '<text> unknown' },
        refine: ({ operands }) => (operands.some((word) => /^(?:--config|-Z)/.test(word)) ? 'unknown' : undefined),
      },
      publish: 'publish',
    },
  },
};
