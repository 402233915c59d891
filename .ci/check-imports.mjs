// Holds the direction of imports between the folders of src/. Usage: node .ci/check-imports.mjs [SOURCE_FOLDER]
import { readdirSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parse } from '@babel/parser';

const LEVELS = [
  ['cli'],
  ['http', 'console', 'client'],
  ['gate'],
  ['store', 'audit', 'identity'],
  ['decision'],
  ['policy'],
  ['guards', 'redaction'],
  ['formats'],
];
const SPEAK_HTTP_ONLY = ['client', 'console'];
const PURE = ['decision', 'guards', 'redaction'];
// A list of what is allowed, so that a module new to Node is refused until someone has looked at it.
const BUILTINS_WITHOUT_IO = ['assert', 'buffer', 'crypto', 'path', 'querystring', 'string_decoder', 'url', 'util'];

const levelOf = (layer) => LEVELS.findIndex((level) => level.includes(layer));

function moduleNamedBy(node) {
  if (node.type === 'TSImportType') return node.argument;
  if (node.type === 'TSExternalModuleReference') return node.expression;
  if (node.type === 'CallExpression') {
    const { callee } = node;
    const loader = callee.name ?? callee.property?.name ?? callee.callee?.name;
    return ['require', 'createRequire', 'getBuiltinModule'].includes(loader) && callee.name !== 'createRequire'
      ? node.arguments[0]
      : undefined;
  }
  return /^(Import|Export)/.test(node.type) ? node.source : undefined;
}

/** `specifier` is undefined when it is computed at run time. */
function* importsIn(node) {
  const named = moduleNamedBy(node);
  if (named) {
    const specifier = named.quasis?.length === 1 ? named.quasis[0].value.cooked : named.value;
    yield { specifier, line: named.loc.start.line };
  }
  for (const child of Object.values(node).flat()) {
    if (typeof child?.type === 'string') yield* importsIn(child);
  }
}

function layerProblem(from, to) {
  if (from === to) return undefined;
  // The CLI wires the package together, and may read its manifest.
  if (to === '..') return from === 'cli' ? undefined : `${from}/ may not import from outside the source folder`;
  if (SPEAK_HTTP_ONLY.includes(from) && to !== 'formats') return `${from}/ may import only formats/`;
  return levelOf(to) > levelOf(from) ? undefined : `${from}/ may not import ${to}/, which is not below it`;
}

function importProblem(root, file, specifier) {
  const [layer] = file.split(sep);
  if (typeof specifier !== 'string') {
    return file === join('formats', 'load-package.ts') ? undefined : 'a computed import cannot be checked';
  }
  if (specifier.startsWith('.')) {
    return layerProblem(layer, relative(root, resolve(root, dirname(file), specifier)).split(sep)[0]);
  }
  if (/^(\/|#|file:|toolgate(\/|$))/.test(specifier)) return "import the project's own files by a relative path";
  const builtin = specifier.startsWith('node:') || isBuiltin(specifier);
  const name = specifier.replace(/^node:/, '').split('/')[0];
  if (builtin && PURE.includes(layer) && !BUILTINS_WITHOUT_IO.includes(name)) return `${layer}/ may not do I/O`;
  return undefined;
}

function* problemsIn(root, file) {
  const path = join(root, file);
  const shown = relative('.', path);
  if (levelOf(file.split(sep)[0]) === -1) {
    yield `${shown}:1: is in no known layer`;
    return;
  }
  const { program } = parse(readFileSync(path, 'utf8'), {
    sourceType: 'module',
    plugins: [['typescript', { dts: file.endsWith('.d.ts') }]],
    createImportExpressions: true,
    errorRecovery: true,
  });
  for (const { specifier, line } of importsIn(program)) {
    const problem = importProblem(root, file, specifier);
    if (problem) yield `${shown}:${line}: ${problem}${specifier ? ` (${specifier})` : ''}`;
  }
}

const root = resolve(process.argv[2] ?? fileURLToPath(new URL('../src', import.meta.url)));
const files = readdirSync(root, { recursive: true }).filter((file) => /\.[cm]?[jt]s$/.test(file));
const problems = files.sort().flatMap((file) => [...problemsIn(root, file)]);
if (problems.length > 0) {
  console.error(problems.join('\n'));
  console.error(`\nImports point down this list only: ${LEVELS.map((level) => level.join(', ')).join(' > ')}`);
  process.exitCode = 1;
} else {
  console.log(`The imports of ${files.length} files point the right way.`);
}
