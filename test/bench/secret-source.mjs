// How many source files the `secret` detector changes, by language. Exits 1 above 2% in all.
//   node test/bench/secret-source.mjs [--show] [--every N] FOLDER...
import { readdirSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { DETECTORS } from '../../dist/redaction/detectors.js';
import { Outline } from '../../dist/redaction/outline.js';
import { redact } from '../../dist/redaction/redact.js';

const LIMIT = 0.02;
const SOURCE = /\.(?:py|[cm]?js|[jt]sx?|go|rs|java|kt|cs|c|h|cc|cpp|hpp|p[lm]|rb|php|sh)$/;
const options = { show: { type: 'boolean' }, every: { type: 'string', default: '1' } };
const { values, positionals: folders } = parseArgs({ options, allowPositionals: true });
if (folders.length === 0) throw new Error('Name at least one folder of source files.');
const secret = DETECTORS.get('secret');

function* sourceFiles(folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) yield* sourceFiles(join(folder, entry.name));
    else if (entry.isFile() && SOURCE.test(entry.name)) yield join(folder, entry.name);
  }
}

function showFirstFinding(path, text) {
  let first;
  secret.find(text, (start, end) => (first ??= [start, end]), '', new Outline(text));
  const [start, end] = first ?? [0, 0];
  const marked = `${text.slice(Math.max(0, start - 40), start)}«${text.slice(start, end).slice(0, 40)}»`;
  console.log(`${path}: ${JSON.stringify(marked + text.slice(end, end + 10))}`);
}

const counts = new Map();
const all = { files: 0, changed: 0 };
const paths = folders.flatMap((folder) => [...sourceFiles(folder)]);
for (const path of paths.filter((_, index) => index % Number(values.every) === 0)) {
  const text = readFileSync(path, 'utf8');
  const changed = redact(text, [secret]) !== text;
  if (changed && values.show) showFirstFinding(path, text);
  if (!counts.has(extname(path))) counts.set(extname(path), { files: 0, changed: 0 });
  for (const count of [all, counts.get(extname(path))]) {
    count.files++;
    count.changed += Number(changed);
  }
}
for (const [kind, { files, changed }] of [...counts, ['all', all]]) {
  console.log(`${kind}: ${changed} of ${files} files changed, ${((100 * changed) / files).toFixed(2)}%`);
}
process.exitCode = all.changed <= LIMIT * all.files && all.files > 0 ? 0 : 1;
