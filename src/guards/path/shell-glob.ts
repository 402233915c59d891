// Shell globs. Their wildcards become control characters, which no allowed path has, so that a glob resolves like a
// path and an escaped star stays a star.

import { BoundedMap } from '../../base/bounded-map.js';
import { matchesWildcard } from '../../base/text/wildcard.js';

const RUN = '\x01';
const ONE = '\x02';
const [SET, SET_END] = ['\x03', '\x04'];
const MARK = new RegExp(`[${RUN}${ONE}${SET}]`);
const SETS = new RegExp(`${SET}[^${SET_END}]*${SET_END}`, 'g');
const TOKENS = new RegExp(`${SETS.source}|.`, 'gs');
// A `[` that opens a class such as `[:alpha:]` is never also a plain member, so an unclosed set cannot backtrack.
const SYNTAX =
  /\\(.)|\[([!^]?)(\]?(?:\[:[a-z]+:\]|\[[.=][^/][.=]\]|\\[^/]|(?!\[:[a-z]+:\]|\[[.=][^/][.=]\])[^\]\\/])*)\]|[*?]/gs;

/** A marked `**`: any number of folders. */
export const ANY_DEPTH = RUN + RUN;

export function markGlob(glob: string): string {
  return glob.replace(SYNTAX, (text, escaped?: string, negated?: string, members?: string) => {
    if (escaped !== undefined) return escaped;
    if (members === undefined) return text === '*' ? RUN : ONE;
    // What is not a plain list of ASCII characters and ranges is widened to any character.
    if (negated || members === '' || /[[\\]|[^ -~]/.test(members)) return ONE;
    const ranges = [...members.matchAll(/(.)(?:-(.))?/g)].map(
      ([, from = '', to = from]) => `${from.charCodeAt(0)}-${to.charCodeAt(0)}`,
    );
    return SET + ranges.join() + SET_END;
  });
}

export function isWild(name: string): boolean {
  return MARK.test(name);
}

/** Whether the policy's `pattern` matches every name that the marked `name` can stand for. */
export function coversName(pattern: string, name: string): boolean {
  if (pattern === '*') return name !== ANY_DEPTH;
  if (!isWild(name)) return matchesWildcard(pattern, name);
  if (name === ANY_DEPTH) return false;
  // A `?` must not pass for a star, so stars are tried both empty and longer than the pattern.
  const simple = name.replace(SETS, ONE);
  return ['', RUN.repeat(pattern.length + 1)].every((run) => matchesWildcard(pattern, simple.replaceAll(RUN, run)));
}

/** How a glob and a pattern meet: in no name, only through the glob's stars, or in text that both spell out. */
export const [APART, BY_CHANCE, AIMED] = [0, 1, 2];

/** How the marked `name` meets one segment of a policy's pattern. Linear in the name. */
export function meetName(pattern: string, name: string): number {
  if (!isWild(name)) {
    if (!matchesWildcard(pattern, name)) return APART;
    return /[^*?]/.test(pattern) ? AIMED : BY_CHANCE;
  }
  if (pattern.startsWith('.') && (name.startsWith(RUN) || name.startsWith(ONE))) return APART;
  if (name === RUN) return BY_CHANCE;
  if (!endsCanMeet(pattern, name)) return APART;
  const tokens = name.match(TOKENS) ?? [];
  const telling = tellingCharacters(pattern);
  return bestAlignment(tokens.length, pattern.length, (t, p) => {
    const [token, char] = [tokens[t], pattern[p]];
    if (token === RUN || char === '*') return 'stretch';
    if (token === undefined || char === undefined || !accepts(token, char)) return APART;
    return telling[p] ? AIMED : BY_CHANCE;
  });
}

/** A quick test that most pairs fail: plain characters at either end must be the same. */
function endsCanMeet(pattern: string, name: string): boolean {
  return agreeFrom(pattern, 0, name, 0, 1) && agreeFrom(pattern, pattern.length - 1, name, name.length - 1, -1);
}

function agreeFrom(pattern: string, inPattern: number, name: string, inName: number, step: number): boolean {
  for (let p = inPattern, n = inName; ; p += step, n += step) {
    const [ours, theirs] = [pattern.charAt(p), name.charAt(n)];
    if (ours === '' || ours === '*' || ours === '?' || theirs <= SET_END) return true;
    if (ours !== theirs) return false;
  }
}

const TELLING = new BoundedMap<string, boolean[]>(2048);

/** Letters, digits and a leading dot tell a name; its extension does only where the pattern has no stem. */
function tellingCharacters(pattern: string): boolean[] {
  const known = TELLING.get(pattern);
  if (known) return known;
  const dot = pattern.lastIndexOf('.');
  const end = dot > 0 && /[\p{L}\p{N}]/u.test(pattern.slice(0, dot)) ? dot : pattern.length;
  const telling = pattern
    .split('')
    .map((char, at) => at < end && (/[\p{L}\p{N}]/u.test(char) || (at === 0 && char === '.')));
  TELLING.set(pattern, telling);
  return telling;
}

function accepts(token: string, char: string): boolean {
  if (token === char || token === ONE || char === '?') return true;
  if (!token.startsWith(SET)) return false;
  const codes = [char.charCodeAt(0), char.toLowerCase().charCodeAt(0)];
  return [...token.matchAll(/(\d+)-(\d+)/g)].some(([, from, to]) =>
    codes.some((code) => code >= Number(from) && code <= Number(to)),
  );
}

/**
 * The closest way in which two sequences meet from end to end. `meet` is also asked one past each end, and answers
 * `stretch` where one side is a star, which may take the other's item or be done, and `next row` where
 * the row's star can only be done.
 */
export function bestAlignment(
  rows: number,
  columns: number,
  meet: (row: number, column: number) => number | 'stretch' | 'next row',
): number {
  const width = columns + 2;
  const best = new Uint8Array((rows + 2) * width);
  const reach = (cell: number, level: number): void => {
    best[cell] = Math.max(best[cell] ?? APART, level);
  };
  best[0] = BY_CHANCE;
  for (let row = 0; row <= rows; row++) {
    for (let column = 0; column <= columns; column++) {
      const cell = row * width + column;
      const level = best[cell] ?? APART;
      const step = level === APART ? APART : meet(row, column);
      if (step === 'stretch') reach(cell + 1, level);
      if (typeof step === 'string') reach(cell + width, level);
      else if (step !== APART) reach(cell + width + 1, Math.max(level, step));
    }
  }
  return best[rows * width + columns] ?? APART;
}

/**
 * The marked glob, and what it becomes where a name such as `.*` matches `.` and `..`, as it does in dash and in Bash
 * before 5.2. Undefined when its depth cannot be told.
 */
export function dotReadings(marked: string): string[] | undefined {
  const names = marked.split('/');
  const deep = marked.indexOf(ANY_DEPTH);
  if (deep >= 0 && marked.slice(deep).split(/[\\/]/).includes('..')) return undefined;
  const dotted = names.flatMap((name, at) => (isWild(name) && meetName('..', name) !== APART ? [at] : []));
  const [at] = dotted;
  if (at === undefined) return [marked];
  return dotted.length > 1 ? undefined : [marked, names.with(at, '..').join('/'), names.with(at, '.').join('/')];
}

/** A filter that a program matches itself. Unlike the shell's, its star also matches a leading dot: `*.npmrc`, `*env`. */
export function filterReadings(filter: string): string[] {
  const dotted = filter.replace(/(^|\/)\*\.?(?=\w[^/]*$)/, '$1.');
  return dotted !== filter && /(?:^|\/)\.\w+$/.test(dotted) ? [filter, dotted] : [filter];
}
