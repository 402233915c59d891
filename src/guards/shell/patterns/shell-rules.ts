// The settings of a shell guard, and their compiled form.

import type { Verdict } from '../../../api/vocabulary.js';
import * as Type from '../../../base/schema/json-schema.js';
import { Choice, Closed, Texts } from '../../../base/schema/schema.js';
import { compileGlob } from '../../../base/text/wildcard.js';
import { listFields } from '../../guard.js';
import { compilePathRules, type PathJudge, PathRules } from '../../path/path-guard.js';
import { compileEffectRules, type EffectRules, effectFields } from '../effects/effect-rules.js';
import { programName } from '../syntax/argument.js';
import { tunesBuild } from '../syntax/variable-names.js';
import { within } from '../within.js';
import { compileGenerous } from './generous-match.js';
import { compileStrict, patternWords } from './strict-match.js';

export const ShellGuardSettings = Closed(
  {
    type: Type.Literal('shell'),
    ...listFields('command patterns'),
    ...effectFields,
    syntax: Type.Optional(
      Choice(
        ['bash', 'any'],
        'With any, a line must also pass as PowerShell and cmd read it. Default: any for a guard with effects in a workspace on Windows, else bash.',
      ),
    ),
    runs_in: Type.Optional(Texts('Arguments of the call that name the folder in which the command runs.')),
    may_run_in: Type.Optional(
      Texts('The same, for arguments that the tool may ignore. The command must pass either way.'),
    ),
    variables: Type.Optional(Texts('Names or globs of the variables that a command may set.')),
    redirects: Type.Optional(
      Closed(PathRules.properties, { description: 'Path rules for the files that a redirect may write.' }),
    ),
    paths: Type.Optional(
      Closed(PathRules.properties, {
        description: 'Path rules for every argument and redirect that could name a file.',
      }),
    ),
  },
  { description: 'Parses a Bash command line and judges every command that it would run.' },
);
export type ShellGuardSettings = Type.Static<typeof ShellGuardSettings>;

interface Stop {
  outcome: Verdict;
  pattern: string;
  /** The name of any program that it matches starts so. */
  program: string;
  matches: ReturnType<typeof compileGenerous>;
}

export interface ShellRules {
  otherwise: Verdict;
  grants: ReturnType<typeof compileStrict>[];
  /** Deny patterns, then escalate patterns. */
  stops: readonly Stop[];
  /** Those of them that may match this program. */
  stopsFor: (program: string) => readonly Stop[];
  variables: ((name: string, value?: string) => boolean)[];
  redirects?: PathJudge;
  paths?: PathJudge;
  /** For a piece of an argument that is probably no file: it need not be listed, but must not be barred. */
  guessedPaths?: PathJudge;
  effects?: EffectRules;
}

export function compileShellRules(settings: ShellGuardSettings): ShellRules {
  const { otherwise = 'deny', redirects, paths } = settings;
  const outside = otherwise === 'deny' ? 'deny' : 'escalate';
  const each = <Compiled>(key: Verdict | 'variables', compile: (pattern: string) => Compiled): Compiled[] =>
    (settings[key] ?? []).map((pattern, index) => within([key, index], () => compile(pattern)));
  const grants = each('allow', (pattern) => compileStrict(patternWords(pattern)));
  const stops = (['deny', 'escalate'] as const).flatMap((outcome) =>
    each(outcome, (pattern) => {
      const words = patternWords(pattern);
      const program = /^[a-z]*/.exec(programName(words[0] ?? ''))?.[0] ?? '';
      return { outcome, pattern, program, matches: compileGenerous(words) };
    }),
  );
  return {
    otherwise,
    grants,
    stops,
    stopsFor: indexStops(stops),
    variables: each('variables', (pattern) => (pattern === '$build' ? tunesBuild : compileGlob(pattern))),
    redirects: redirects && within(['redirects'], () => compilePathRules({ otherwise, outside, ...redirects })),
    paths: paths && within(['paths'], () => compilePathRules(paths)),
    guessedPaths: paths && compilePathRules({ ...paths, allow: [...(paths.allow ?? []), '**'] }),
    effects: compileEffectRules(settings),
  };
}

function indexStops(stops: readonly Stop[]): ShellRules['stopsFor'] {
  const forAny = stops.filter(({ program }) => program === '');
  const byLetter = new Map<string, readonly Stop[]>();
  for (const letter of new Set(stops.map(({ program }) => program.charAt(0)))) {
    byLetter.set(
      letter,
      stops.filter(({ program }) => program === '' || program.startsWith(letter)),
    );
  }
  return (name) => byLetter.get(name.charAt(0))?.filter(({ program }) => name.startsWith(program)) ?? forAny;
}
