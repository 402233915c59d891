// Finds what a program does, by its name.

import { unmetered } from '../../../base/work-budget.js';
import { programName } from '../syntax/argument.js';
import { within } from '../within.js';
import { type CompiledProgram, compileProgram, NameTable, namesIn } from './compile-program.js';
import { FILES } from './core/files.js';
import { GIT } from './core/git.js';
import { NETWORK } from './core/network.js';
import { SHELL } from './core/shell.js';
import { TEXT } from './core/text.js';
import type { Program, Programs } from './format.js';
import { JAVASCRIPT_RUNNERS, NOT_PACKAGE_NAMES } from './javascript/runners.js';
import { JAVASCRIPT_TOOLS } from './javascript/tools.js';
import { OPERATIONS } from './operations/index.js';
import { TOOLCHAINS } from './toolchains/index.js';

/** Takes a name in lower case, without its folder. */
export type Catalogue = (name: string) => CompiledProgram | undefined;

export const BUILT_IN: readonly Programs[] = [
  TOOLCHAINS,
  OPERATIONS,
  SHELL,
  FILES,
  TEXT,
  NETWORK,
  GIT,
  JAVASCRIPT_RUNNERS,
  JAVASCRIPT_TOOLS,
];

const described = new NameTable<{ program: Program; compiled?: CompiledProgram }>();
for (const [key, program] of BUILT_IN.flatMap(Object.entries<Program>)) {
  const entry = { program };
  for (const name of namesIn(key)) described.set(name.toLowerCase(), entry);
}

const NPM_TOOLS = new Set([
  ...Object.keys({ ...JAVASCRIPT_RUNNERS, ...JAVASCRIPT_TOOLS }).flatMap(namesIn),
  ...namesIn('rimraf, del-cli, pyright, vercel, netlify, wrangler, firebase, supabase, cdk, serverless, sst'),
]);

/** Whether `npx NAME` starts some other package than the program that the catalogue knows by that name. */
export function isNamesake(name: string, isDownloaded: boolean): boolean {
  if (isDownloaded && NOT_PACKAGE_NAMES.has(name)) return true;
  return !NPM_TOOLS.has(name) && described.get(name) !== undefined;
}

function builtIn(name: string): CompiledProgram | undefined {
  const entry = described.get(name);
  if (entry) entry.compiled ??= unmetered(() => compileProgram(entry.program));
  return entry?.compiled;
}

/** A policy's own description of a known program adds to the built-in one. */
export function compileCatalogue(programs: Programs): Catalogue {
  const own = new NameTable<CompiledProgram>();
  for (const [key, program] of Object.entries(programs)) {
    within([key], () => {
      for (const name of namesIn(key).map((text) => text.toLowerCase())) {
        if (!/^[^\s/\\]+$/.test(name)) {
          throw new Error('must be the name of a program, without a folder: subcommands belong in "commands"');
        }
        if (own.exact.has(programName(name))) throw new Error(`describes "${name}" a second time`);
        const known = described.exact.get(programName(name))?.program;
        own.set(programName(name), known === undefined ? compileProgram(program) : compileProgram(known, program));
      }
    });
  }
  if (own.exact.size === 0) return builtIn;
  return (name) => own.exact.get(name) ?? builtIn(name) ?? own.get(name);
}
