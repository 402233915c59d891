// The path guard: is this file inside the root, and what do the lists say of it?

import * as Type from '../../base/schema/json-schema.js';
import { Choice, Closed, Flag, Text } from '../../base/schema/schema.js';
import { quote } from '../../base/text/shorten.js';
import { expandBraces } from '../../base/text/wildcard.js';
import { charge } from '../../base/work-budget.js';
import {
  ALLOWED,
  compileLists,
  type Guard,
  type GuardContext,
  type GuardResult,
  GuardSettingError,
  type Lists,
  listFields,
  notUnderstood,
  offering,
  worse,
  wrongType,
} from '../guard.js';
import type { Offer } from '../hold.js';
import { type Access, folderOffers } from './folder-offers.js';
import { type Location, locate, locateAbsolute, readings, withoutPrivate, workspaceOf } from './locate.js';
import { looseName, strictName, windowsAlias } from './names.js';
import {
  compileGenerous,
  compileScreen,
  compileStrict,
  type Matcher,
  type PathSubject,
  type Spelling,
} from './path-pattern.js';
import { compilePlainPaths } from './plain-paths.js';
import { dotReadings, filterReadings, isWild, markGlob } from './shell-glob.js';
import { couldPrint, isWhereSecretsAreKept, usualSecretsIn } from './usual-secrets.js';

const fields = {
  root: Type.Optional(Text('The absolute folder that paths must stay in. Default: context.cwd.')),
  ...listFields('path globs'),
  outside: Type.Optional(Choice(['escalate', 'deny'], 'What a path outside the root gets. Default: deny.')),
};

export const PathRules = Closed(fields, { description: 'Which files may be named.' });
export type PathRules = Type.Static<typeof PathRules>;

export const PathGuardSettings = Closed(
  {
    type: Type.Literal('path'),
    ...fields,
    glob: Type.Optional(Flag('The argument holds globs, such as a search filter.')),
    prints: Type.Optional(Flag('The argument holds globs, and the tool returns the whole of each file that matches.')),
  },
  { description: 'Judges a file path by where it leads.' },
);
export type PathGuardSettings = Type.Static<typeof PathGuardSettings>;

export interface PathJudge {
  judge(path: string, context: GuardContext): GuardResult;
  /** Judges an unquoted shell glob, in which literal characters are escaped with a backslash. */
  judgeGlob(pattern: string, context: GuardContext): GuardResult;
}

const LONGEST_GLOB = 1024;
const STEPS_PER_PATH = 400;
const STEPS_PER_CHARACTER = 32;
const CONTROL = /\p{Cc}/u;

export function compilePathGuard(settings: PathGuardSettings): Guard {
  const [reading, writing] = [compilePathRules(settings, 'read'), compilePathRules(settings, 'write')];
  return (value, context) => {
    const { judge, judgeGlob } = context.readOnly ? reading : writing;
    if (typeof value !== 'string') return wrongType('a path, as a string');
    if (!settings.glob && !settings.prints) return judge(value, context);
    const globs = globsIn(value);
    if (globs === undefined) return notUnderstood(settings, `${quote(value)} is not a short list of globs`);
    const verdict = globs
      .flatMap(filterReadings)
      .map((glob) => judgeGlob(glob, context))
      .reduce(worse, ALLOWED);
    if (!settings.prints) return verdict;
    const secret = globs
      .flatMap((glob) => usualSecretsIn(glob.replace(/\[.*/s, '*')))
      .find((path) => isWhereSecretsAreKept(path, workspaceOf(context)) && judge(path, context).outcome === 'deny');
    return secret ? worse(verdict, { outcome: 'escalate', why: `${quote(value)} ${couldPrint(secret)}` }) : verdict;
  };
}

/** Some search tools take several in one string, and some take it whole. One that starts with `!` only leaves files out. */
function globsIn(text: string): string[] | undefined {
  if (text.length > LONGEST_GLOB) return undefined;
  try {
    const globs = expandBraces(text).flatMap((each) => [each, ...each.split(/[\s,]+/)]);
    return [...new Set(globs)].filter((glob) => glob !== '' && !glob.startsWith('!'));
  } catch {
    return undefined;
  }
}

/** `access` is what a remembered answer to a held path would grant. */
export function compilePathRules(rules: PathRules, access: Access = 'write'): PathJudge {
  const { judgeReading, screen } = compileReadingJudge(rules, access);
  const allowsWorkspace = rules.root === undefined && (rules.otherwise === 'allow' || rules.allow?.includes('**'));
  const isPlain = allowsWorkspace ? compilePlainPaths(screen) : undefined;

  function judgeAll(written: string, texts: string[], glob: boolean, context: GuardContext): GuardResult {
    let verdict = ALLOWED;
    for (const text of texts) {
      for (const reading of readings(text)) verdict = worse(verdict, judgeReading(written, reading, glob, context));
    }
    return verdict;
  }

  function judge(path: string, context: GuardContext): GuardResult {
    if (isPlain?.(path, context)) {
      chargeFor(path, context);
      return ALLOWED;
    }
    if (path.trim() === '') return { outcome: 'deny', why: 'the path is empty' };
    if (path.includes('\0')) return { outcome: 'deny', why: `${quote(path)} holds a NUL character` };
    const verdict = judgeAll(path, [path], false, context);
    return CONTROL.test(path)
      ? worse(verdict, notUnderstood(rules, `${quote(path)} holds a control character`))
      : verdict;
  }

  function judgeGlob(pattern: string, context: GuardContext): GuardResult {
    if (CONTROL.test(pattern)) return judge(pattern, context);
    const unclear = (why: string): GuardResult =>
      worse(judge(pattern, context), notUnderstood(rules, `the glob ${quote(pattern)} ${why}`));
    if (pattern.length > LONGEST_GLOB) return unclear(`is longer than ${LONGEST_GLOB} characters`);
    if (/[?*+@!]\(|\{.*(?:,|\.\.)/.test(pattern.replace(/\\./g, '_'))) return unclear('has braces or an extended glob');
    const marked = markGlob(pattern);
    if (!isWild(marked)) return judge(marked, context);
    const texts = dotReadings(marked);
    if (texts !== undefined) return judgeAll(pattern, texts, true, context);
    const climbs = { outcome: rules.outside ?? 'deny', why: `the glob ${quote(pattern)} can climb out of the root` };
    return worse(judgeAll(pattern, [marked], true, context), climbs);
  }

  return { judge, judgeGlob };
}

function chargeFor(text: string, { cwd }: GuardContext): void {
  charge(STEPS_PER_PATH + STEPS_PER_CHARACTER * (text.length + (typeof cwd === 'string' ? cwd.length : 0)));
}

type ReadingJudge = (written: string, text: string, glob: boolean, context: GuardContext) => GuardResult;

function compileReadingJudge(rules: PathRules, access: Access): { judgeReading: ReadingJudge; screen: RegExp } {
  const ownRoot = rules.root === undefined ? undefined : locateAbsolute(rules.root);
  if (rules.root !== undefined && ownRoot === undefined) {
    throw new GuardSettingError(['root'], 'the root must be an absolute path, such as /workspace or C:\\work');
  }
  const judgeInside = compilePathLists(rules);
  const judgeOutside = compilePathLists({ ...rules, allow: [], otherwise: 'allow' });
  const grants = ownRoot ? [] : (rules.allow ?? []).map((pattern) => compileStrict(pattern, 'allow'));
  const screen = compileScreen([...(rules.deny ?? []), ...(rules.escalate ?? [])]);

  const judgeReading: ReadingJudge = (written, text, glob, context) => {
    chargeFor(text, context);
    const cwd = workspaceOf(context);
    const root = ownRoot ?? cwd;
    // A cwd that is given but unusable is not replaced by the root: the tool will not start there.
    const base = context.cwd === undefined || context.cwd === null ? root : cwd;
    const location = locate(text, base, (base ?? root)?.windows);
    const placed = location.unplaced === undefined;
    const inHome = /^~(?:\/|$)/.test(text) && !text.includes('..');
    const strict = spell(location, placed ? root : undefined, strictName);
    const loose = spell(asUnder(root, location), root, looseName);
    const rootFrom = ownRoot ? 'policy' : root ? 'cwd' : 'nowhere';
    const looseText = loose.names.join('/');
    const subject: PathSubject = {
      windows: location.windows,
      glob,
      rootFrom,
      placed,
      inHome,
      strict,
      loose,
      looseText,
    };

    const part = (): string => quote(written);
    const alias = findAlias(location, strict.rootLength ?? 1);
    const offers = (): Offer[] =>
      (placed || inHome) && alias === undefined ? folderOffers(location, access, /(?:^|\/)\.{0,2}$/.test(text)) : [];
    if (strict.rootLength !== undefined || grants.some((matches) => matches(subject))) {
      const verdict = judgeInside(subject, part, offers);
      return alias === undefined ? verdict : worse(verdict, notUnderstood(rules, `${part()} has ${alias}`));
    }
    const where = root
      ? `is outside the root ${quote(rules.root ?? String(context.cwd))}`
      : 'is in no root: the guard has none, and the call has no absolute context.cwd';
    const why = `${part()} ${location.unplaced ?? where}`;
    const outside = rules.outside ?? 'deny';
    if (!glob && !screen.test(looseText)) return offering(outside, why, outside === 'escalate' ? offers() : []);
    // What would be held or denied in this project is not remembered in another, wherever that one starts.
    const isPlain = outside === 'escalate' && judgeOutside({ ...subject, rootFrom: 'nowhere' }, part) === ALLOWED;
    return worse(judgeOutside(subject, part), offering(outside, why, isPlain ? offers() : []));
  };
  return { judgeReading, screen };
}

/** On macOS `/tmp` is `/private/tmp`, so the other spelling must not hide that a path is in the root. */
function asUnder(root: Location | undefined, location: Location): Location {
  if (root === undefined || (root.segments[1] === 'private') === (location.segments[1] === 'private')) return location;
  const segments = withoutPrivate(location.segments);
  const names = withoutPrivate(root.segments);
  if (names.length < 2 || !names.every((name, at) => name.toLowerCase() === segments[at]?.toLowerCase()))
    return location;
  return { ...location, segments: [...root.segments, ...segments.slice(names.length)] };
}

/** The lists as a judge in which `!pattern` is an exception to its whole list, wherever it stands. */
function compilePathLists(lists: Lists): ReturnType<typeof compileLists<PathSubject>> {
  const exceptions: Record<'deny' | 'escalate', Matcher[]> = { deny: [], escalate: [] };
  return compileLists<PathSubject>(lists, (pattern, list) => {
    if (list === 'allow') {
      if (pattern.startsWith('!')) throw new Error('exceptions belong in deny and escalate: deny this pattern instead');
      return compileStrict(pattern, 'allow');
    }
    if (pattern.startsWith('!')) {
      exceptions[list].push(compileStrict(pattern.slice(1), 'exception'));
      return () => false;
    }
    const matches = compileGenerous(pattern);
    return (subject) => matches(subject) && !exceptions[list].some((excepts) => excepts(subject));
  });
}

function spell(location: Location, root: Location | undefined, fold: typeof strictName): Spelling {
  const { segments, windows } = location;
  const names = fold === strictName && !windows ? segments : segments.map((name) => fold(name, windows));
  const inside = root?.segments.every(
    (name, at) => (name === segments[at] && root.windows === windows) || fold(name, root.windows) === names[at],
  );
  return { names, rootLength: inside ? root?.segments.length : undefined };
}

function findAlias({ windows, segments }: Location, start: number): string | undefined {
  if (!windows) return undefined;
  const name = segments.slice(start).find(windowsAlias);
  return name === undefined ? undefined : `${quote(name)}, ${windowsAlias(name)}`;
}
