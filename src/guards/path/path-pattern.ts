// The patterns of a path guard, matched segment by segment.

import { expandBraces, matchesWildcard } from '../../base/text/wildcard.js';
import { charge } from '../../base/work-budget.js';
import { HOME, locateAbsolute } from './locate.js';
import { looseName, strictName } from './names.js';
import { PATH_SETS, type PathSet } from './path-sets.js';
import { AIMED, ANY_DEPTH, APART, BY_CHANCE, bestAlignment, coversName, isWild, meetName } from './shell-glob.js';

/** A resolved path in one spelling: strict or loose. */
export interface Spelling {
  names: readonly string[];
  /** How many of the names are the root's. Undefined outside the root. */
  rootLength: number | undefined;
}

export interface PathSubject {
  windows: boolean;
  /** Whether the names hold the marks of a shell glob. */
  glob: boolean;
  /** Where the root came from. */
  rootFrom: 'policy' | 'cwd' | 'nowhere';
  /** Whether an absolute pattern may grant the path. */
  placed: boolean;
  /** It starts with `~/`, which a pattern that starts so may grant. */
  inHome: boolean;
  strict: Spelling;
  loose: Spelling;
  /** The loose names as one text. */
  looseText: string;
}

export type Matcher = (subject: PathSubject) => boolean;

interface Pattern {
  absolute: boolean;
  segments: readonly string[];
}

const NAME_END = '(?![^/])';
/** The ending of a backup or a compressed copy. */
const COPY_ENDING = String.raw`(?:~|\.(?:BAK|BACKUP|OLD|ORIG|SAVE|COPY|GZ|BZ2|XZ|ZST))`;
const COPY = new RegExp(`(?<=[^/])${COPY_ENDING}{1,3}${NAME_END}`, 'i');
const HOMES = [[HOME], ['/', 'root'], ['/', 'home', '*'], ['/', 'Users', '*'], ['?:', 'Users', '*']];

/** An allow pattern, or an exception: it matches only what it surely names. */
export function compileStrict(text: string, use: 'allow' | 'exception'): Matcher {
  const set = PATH_SETS.get(text);
  return set ? withExceptions(set, anyStrict(membersOf(set).flatMap(parse), use)) : anyStrict(parse(text), use);
}

function anyStrict(patterns: readonly Pattern[], use: 'allow' | 'exception'): Matcher {
  const matches = anyOf(patterns, ({ absolute, segments }) => {
    const forWindows = segments.map((segment) => strictName(segment, true));
    const anywhere = use === 'exception' && segments[0] === '**';
    return ({ windows, placed, inHome, strict: { names, rootLength } }) => {
      const pattern = windows ? forWindows : segments;
      if (absolute) return (placed || inHome || use === 'exception') && covers(pattern, names, 0);
      if (rootLength === undefined) return anywhere && covers(pattern, names, 0);
      return covers(pattern, names, rootLength);
    };
  });
  if (patterns.length < 4) return matches;
  const spelt = anyFixedText(patterns);
  return (subject) => spelt.test(subject.looseText) && matches(subject);
}

/** A deny or escalate pattern: it matches any spelling, and all that is in a folder that it matches. */
export function compileGenerous(text: string): Matcher {
  const set = PATH_SETS.get(text);
  if (set === undefined) return anyGenerous(parse(text));
  const matches = anyGenerous(set.patterns.flatMap(parse));
  const matchesWhole = anyGenerous((set.wholeNames ?? []).flatMap(parse));
  const rootNames = set.crowdsRoot ? namesInRoot(membersOf(set).flatMap(parse)) : [];
  const matchesSet = withExceptions(set, (subject) => {
    if (!subject.glob) return matches(subject) || matchesWhole(subject);
    return matches(subject) || matchesWhole({ ...subject, glob: false }) || canMatchInRoot(rootNames, subject.loose);
  });
  if (set.withCopies)
    return (subject) => matchesSet(subject) || (COPY.test(subject.looseText) && matchesSet(original(subject)));
  return set.inWorktrees ? (subject) => matchesSet(fromWorktree(subject)) : matchesSet;
}

/** The path of which this one, or a folder above it, is a copy. */
function original(subject: PathSubject): PathSubject {
  const cut = ({ names, rootLength }: Spelling): Spelling => ({
    names: names.map((name) => name.replace(COPY, '')),
    rootLength,
  });
  const loose = cut(subject.loose);
  return { ...subject, strict: cut(subject.strict), loose, looseText: loose.names.join('/') };
}

function namesInRoot(patterns: readonly Pattern[]): string[] {
  return patterns.flatMap(({ absolute, segments }) => {
    const [name, below] = segments.filter((segment) => segment !== '**');
    // A glob reaches a name with a leading dot only by spelling the dot, which is aiming at it. Nearly any meets a star.
    return absolute || name === undefined || below !== undefined || /^\.|\*/.test(name) ? [] : [looseName(name, false)];
  });
}

function canMatchInRoot(rootNames: readonly string[], { names, rootLength }: Spelling): boolean {
  if (rootLength === undefined || names.length === rootLength) return false;
  const isInRoot = names.slice(rootLength, -1).every((name) => name === ANY_DEPTH);
  return isInRoot && rootNames.some((name) => meetName(name, names.at(-1) ?? '') !== APART);
}

function fromWorktree(subject: PathSubject): PathSubject {
  const { strict, loose } = subject;
  if (loose.rootLength === undefined || !subject.looseText.includes('WORKTREES/')) return subject;
  const folder = /^(?:\.CLAUDE\/|\.)WORKTREES\/[\w.+-]+(?=\/|$)/.exec(loose.names.slice(loose.rootLength).join('/'));
  if (folder === null) return subject;
  const rootLength = loose.rootLength + folder[0].split('/').length;
  return { ...subject, strict: { ...strict, rootLength }, loose: { ...loose, rootLength } };
}

function membersOf({ patterns, wholeNames = [] }: PathSet): string[] {
  return [...patterns, ...wholeNames];
}

function withExceptions({ except = [] }: PathSet, matches: Matcher): Matcher {
  const excepts = anyStrict(except.flatMap(parse), 'exception');
  return (subject) => matches(subject) && !excepts(subject);
}

function anyGenerous(patterns: readonly Pattern[]): Matcher {
  // Patterns that share their most telling name, as those for each home folder do, are ruled out together.
  const byName = new Map<string, Pattern[]>();
  for (const pattern of patterns) byName.set(keyName(pattern), [...(byName.get(keyName(pattern)) ?? []), pattern]);
  const groups = [...byName].map(([key, members]) => ({
    key,
    spelt: anyFixedText(members),
    matches: anyOf(members, oneGenerous),
  }));
  const spelt = anyFixedText(patterns);
  return (subject) => {
    const { glob, looseText, loose } = subject;
    const isSpelt = spelt.test(looseText);
    if (!glob && !isSpelt) return false;
    charge(patterns.length * (glob ? 4 * looseText.length : 4 * loose.names.length));
    const wild = glob ? loose.names.filter(isWild) : [];
    return groups.some(
      ({ key, spelt, matches }) =>
        ((isSpelt && spelt.test(looseText)) ||
          wild.some((name) => name === ANY_DEPTH || meetName(key, name) !== APART)) &&
        matches(subject),
    );
  };
}

function oneGenerous({ absolute, segments }: Pattern): Matcher {
  const anchored = [...segments.map((segment) => looseName(segment, false)), '**'];
  const floating = ['**', ...anchored];
  return ({ glob, rootFrom, loose: { names, rootLength } }) => {
    const matches = (pattern: readonly string[], start: number, given = start): boolean =>
      covers(pattern, names, start) || (glob && aimsAt(pattern, names.slice(start), given - start));
    if (absolute) return matches(anchored, 0, rootLength ?? 1);
    if (rootFrom === 'nowhere') return matches(floating, 1);
    // The author vouches for the folders above a root of their own, but a cwd may itself be in `.ssh`.
    if (segments[0] === '**') return matches(anchored, rootFrom === 'policy' ? (rootLength ?? 1) : 1);
    return rootLength !== undefined && matches(anchored, rootLength);
  };
}

/** A search of a path's loose text. If it finds nothing, none of these deny or escalate patterns matches the path. */
export function compileScreen(texts: readonly string[]): RegExp {
  const members = texts.flatMap((text) => {
    const set = PATH_SETS.get(text);
    return set ? membersOf(set) : text.startsWith('!') ? [] : [text];
  });
  const { source } = anyFixedText(members.flatMap(parse));
  return new RegExp(
    texts.some((text) => PATH_SETS.get(text)?.withCopies) ? `${source}|${COPY_ENDING}${NAME_END}` : source,
  );
}

/** Most paths hold none of the text that the patterns spell out, which one search can tell. */
function anyFixedText(patterns: readonly Pattern[]): RegExp {
  const texts = { whole: new Set<string>(), last: new Set<string>(), inner: new Set<string>() };
  for (const pattern of patterns) {
    const pieces = keyName(pattern).split(/[*?]/);
    const longest = pieces.reduce((a, b) => (b.length > a.length ? b : a));
    const endsName = longest !== '' && longest === pieces.at(-1) && !longest.includes('/');
    const place = endsName ? (pieces.length === 1 ? 'whole' : 'last') : 'inner';
    texts[place].add(longest.replace(/[\\^$.+()[\]{}|]/g, '\\$&'));
  }
  // The engine searches a group of plain texts much faster than alternatives that each have their own edges.
  const group = (before: string, members: ReadonlySet<string>, after: string): string[] =>
    members.size > 0 ? [`${before}(?:${[...members].join('|')})${after}`] : [];
  const groups = [group('(?:^|/)', texts.whole, NAME_END), group('', texts.last, NAME_END), group('', texts.inner, '')];
  return new RegExp(groups.flat().join('|') || '(?!)');
}

/** The last name that is more than wildcards, in its loose spelling. */
function keyName({ segments }: Pattern): string {
  return looseName(segments.findLast((segment) => /[^*?]/.test(segment)) ?? '', false);
}

function anyOf<Each>(patterns: readonly Each[], compile: (pattern: Each) => Matcher): Matcher {
  const matchers = patterns.map(compile);
  if (matchers.length === 1) return matchers[0] as Matcher;
  return (subject) => matchers.some((matches) => matches(subject));
}

function parse(text: string): Pattern[] {
  if (text === '' || /\p{Cc}/u.test(text)) throw new Error('a pattern cannot be empty or hold a control character');
  if (/^\$[a-z-]+$/.test(text)) throw new Error(`"${text}" is not a set: use ${[...PATH_SETS.keys()].join(', ')}`);
  if (/\[[!^]|[?*+@!]\(/.test(text)) throw new Error('negated sets and extended globs are not supported');
  return expandBraces(setsAsBraces(text.replaceAll('\\', '/').replace(/^\$\{?HOME\}?(?=\/|$)/, HOME))).flatMap(
    (glob): Pattern[] => {
      const segments = glob.split('/').filter((segment) => segment !== '' && segment !== '.');
      if (segments.includes('..')) throw new Error('a pattern cannot hold "..": write an absolute pattern');
      if (segments[0] === HOME) {
        return HOMES.map((home) => ({ absolute: true, segments: [...home, ...segments.slice(1)] }));
      }
      const location = locateAbsolute(glob);
      if (location !== undefined) return [{ absolute: true, segments: location.segments }];
      if (/^(?:~[\w-]*(?:\/|$)|\$|%\w+%|[a-z]:|\/)/i.test(glob) || text.includes('${')) {
        throw new Error('a home folder, variable or device cannot be resolved here: write an absolute pattern');
      }
      return [{ absolute: false, segments }];
    },
  );
}

/** `[a-c]` as `{[a-c],a,b,c}`: the text itself stays a choice, since web frameworks name folders `[id]`. */
function setsAsBraces(text: string): string {
  return text.replace(/\[([\w-]+)\]/g, (whole, members: string) => {
    const choices = [...members.matchAll(/(.)(?:-(.))?/g)].flatMap(([, from = '', to = from]) => {
      const first = from.charCodeAt(0);
      return Array.from({ length: to.charCodeAt(0) - first + 1 }, (_, step) => String.fromCharCode(first + step));
    });
    return `{${[whole, ...choices].join()}}`;
  });
}

/** Whether the pattern matches the names from `start` on, whatever a glob in them becomes. Never backtracks past `**`. */
function covers(pattern: readonly string[], names: readonly string[], start: number): boolean {
  let [p, n, star, resume] = [0, start, -1, start];
  while (n < names.length) {
    const segment = pattern[p];
    if (segment === '**') {
      if (p === pattern.length - 1) return true;
      star = p++;
      resume = n;
    } else if (segment !== undefined && coversName(segment, names[n] ?? '')) {
      p++;
      n++;
    } else if (star >= 0) {
      p = star + 1;
      n = ++resume;
    } else {
      return false;
    }
  }
  while (pattern[p] === '**') p++;
  return p === pattern.length;
}

/** Whether a glob can match what the pattern matches, and spells part of it after its first `given` names. */
function aimsAt(pattern: readonly string[], names: readonly string[], given: number): boolean {
  // Most patterns start in another folder.
  for (const [at, segment] of pattern.entries()) {
    if (segment === '**' || names[at] === undefined || names[at] === ANY_DEPTH) break;
    if (meetName(segment, names[at]) === APART) return false;
  }
  // Most others have a name that no name of the glob can meet.
  const canMeet = (segment: string): boolean =>
    segment === '**' || names.some((name) => name === ANY_DEPTH || meetName(segment, name) !== APART);
  if (!pattern.every(canMeet)) return false;
  const level = bestAlignment(names.length, pattern.length, (n, p) => {
    const [name, segment] = [names[n], pattern[p]];
    if (segment === '**') return 'stretch';
    // The shell's `**` does not enter dot folders.
    if (name === ANY_DEPTH) return segment?.startsWith('.') ? 'next row' : 'stretch';
    if (name === undefined || segment === undefined) return APART;
    if (n < given) return matchesWildcard(segment, name) ? BY_CHANCE : APART;
    return meetName(segment, name);
  });
  return level === AIMED;
}
