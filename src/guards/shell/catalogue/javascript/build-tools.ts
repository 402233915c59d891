// JavaScript's compilers, bundlers, generators and frameworks.
import type { ProgramDetails, Programs, Usage } from '../format.js';
import { emptiedFolder } from '../toolchains/output-folders.js';

/** A framework, with the commands that only build, check or serve the project. */
function framework(commands: string, options: Record<string, Usage> = {}, others: Programs = {}): ProgramDetails {
  return { bare: 'run', options, commands: { [commands]: 'run', ...others } };
}

/** A bundler's configuration is code. */
const CONFIG = { '-c --config': '<module>' };
const VITE = { ...CONFIG, ...emptiedFolder('--outDir --out-dir'), '--emptyOutDir': 'unknown' };

export const BUILD_TOOLS: Programs = {
  'tsc, tsgo, vue-tsc': {
    does: 'run',
    options: { '--outDir --outFile --declarationDir --tsBuildInfoFile --generateTrace': '<write>' },
  },
  'svelte-check': { does: 'run', options: { '--workspace': '<folder>' } },
  vite: { does: 'run', options: VITE },
  'webpack, rspack': {
    does: 'run',
    options: { ...CONFIG, '-o --output-path': '<write>', '--output-clean': 'discard' },
  },
  rollup: {
    does: 'run',
    options: {
      '-o --file -d --dir': '<write>',
      '-p --plugin --configPlugin': '<module>',
      // A plugin in braces, and a plugin's argument, are evaluated.
      '-p={* -p=*=* --plugin={* --plugin=*=* --configPlugin={* --configPlugin=*=*': '<code>',
      '--watch.onStart --watch.onBundleStart --watch.onBundleEnd --watch.onEnd --watch.onError': '<shell>',
      // Its value may be left out.
      '-c --config': 'loads',
      '--config=*': '<module>',
      '-w --watch': '',
    },
  },
  rolldown: { does: 'run', options: { '-o --file -d --dir': '<write>', '--cleanDir': 'discard', '--cwd': '<folder>' } },
  esbuild: { does: 'run', options: { '--outdir --outfile --metafile --mangle-cache': '<write>' } },
  'tsup, tsdown': {
    does: 'run',
    options: { ...CONFIG, ...emptiedFolder('-d --out-dir --outDir'), '--onSuccess --on-success': '<shell>' },
  },
  parcel: { does: 'run', options: { '--dist-dir --cache-dir': '<write>' } },
  'swc, babel': {
    does: 'run',
    options: {
      '--config-file --plugins --presets': '<module>',
      '-o --out-file -d --out-dir': '<write>',
      '--delete-dir-on-start': 'discard',
    },
  },
  unbuild: 'run',
  postcss: {
    does: 'run',
    options: { '--config -u --use': '<module>', '-o --output -d --dir': '<write>', '-r --replace': 'edits' },
  },
  tailwindcss: {
    does: 'run',
    options: { ...CONFIG, '-o --output': '<write>', '-i --input': '<read>', '--cwd': '<folder>' },
  },
  sass: {
    does: 'run <read> <write>',
    options: { '-I --load-path': '<arg>', '-s --style': '<text>', '--stdin -w --watch --no-source-map -q --quiet': '' },
    // In `in.scss:out.css`, and with `--stdin`, the first operand names the output.
    refine: ({ has, operands }) =>
      has('--stdin') || operands.some((word) => word.includes(':')) ? 'run edits <arg>...' : undefined,
  },
  typedoc: { does: 'run', options: { ...emptiedFolder('--out --html'), '--out=docs --json': '<write>' } },
  'graphql-codegen': 'run',
  'openapi-typescript': { does: 'run <remote>', options: { '-o --output': '<write>' } },
  orval: { does: 'run', options: { '-i --input': '<remote>', '-o --output': '<write>', '--clean': 'discard' } },

  next: framework('build, dev, start, lint, info, typegen, analyze', {
    '--experimental-upload-trace': '<url> publish',
    // It adds a certificate authority to those that the machine trusts.
    '--experimental-https': 'system',
    '--fix': 'edits',
  }),
  'nuxt, nuxi': framework('build, dev, start, preview, generate, prepare, typecheck, test, analyze, info, cleanup', {
    '--tunnel': 'publish',
    '--cwd': '<folder>',
  }),
  astro: framework('build, dev, preview, check, sync, info', { ...VITE, '--root': '<folder>' }),
  'react-router': framework('build, dev, routes, typegen, reveal', VITE),
  remix: framework('build, vite:build, vite:dev, watch, routes, reveal', VITE, {
    dev: { does: 'run', options: { '-c --command': '<shell>' } },
  }),
  'svelte-kit': framework('sync'),
  gatsby: framework('build, develop, serve, clean, info', {}, { repl: 'interactive' }),
  docusaurus: framework('build, start, serve, clear', emptiedFolder('--out-dir'), { deploy: 'publish' }),
  vitepress: framework('build, dev, preview, serve', VITE),
  storybook: framework('build, dev, info', emptiedFolder('-o --output-dir')),
  'react-scripts': framework('build, start, test', {}, { eject: 'discard' }),
  'vue-cli-service': framework('build, serve, lint, inspect, test:*', emptiedFolder('--dest')),
  ng: {
    project_targets: true,
    ...framework(
      'build, b, serve, s, dev, test, t, e2e, e, lint, generate, g, extract-i18n, version, v',
      emptiedFolder('--output-path'),
      { run: '<target>', deploy: 'publish' },
    ),
  },
  nest: framework(
    'build, generate, g, info',
    {},
    { start: { does: 'run', options: { '-e --exec': '<shell>' } }, deploy: 'publish' },
  ),
  'expo, react-native': {
    options: { '--tunnel': 'publish', '--host=tunnel -m=tunnel': '<text> publish', '--host -m': '<text>' },
    commands: {
      'start, serve, lint, run:*, run-*, bundle': 'run',
      export: { does: 'run', options: emptiedFolder('--output-dir') },
      // It makes the native folders anew.
      prebuild: {
        does: 'run discard',
        options: { '--no-clean': '=> run', '--clean': 'discard', '--template': '<package>' },
      },
      'install, add': 'fetch write <package>...',
      publish: 'publish',
    },
  },
  eas: {
    commands: {
      'build, submit, update, deploy, upload': 'publish',
      'credentials, env:get, env:list, env:pull': 'secret',
    },
  },
};
