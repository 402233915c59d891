// The folders that a person may be offered to remember, when a path in them is held.

import type { Offer } from '../hold.js';
import { HOME, type Location } from './locate.js';
import { isWild } from './shell-glob.js';

export type Access = 'read' | 'write';

const MOST_OFFERS = 8;
const NEVER = /^(?:private\/)?(?:etc|proc|sys|dev|run|boot|var\/run)(?:\/|$)/i;
const NEVER_WRITTEN =
  /^(?:usr(?!\/src\/)|s?bin|lib\w*|opt|nix|snap|(?:private\/)?var(?!\/(?:folders|tmp|www)\/)|system|library|applications|windows|program ?(?:files|data)[^/]*)(?:\/|$)/i;
/** In a home folder, these hold settings and programs that run later. */
const SETTINGS = /^(?:\.|(?:library|appdata|bin|applications)$)/i;
/** These are not even read as a whole: they hold the settings of agents, or of many programs. */
const HOLDS_MANY = /^(?:\.(?:claude|codex|gemini|cursor|copilot|config|local|cache)|library|appdata)$/i;

/** Its own folder first, then each one above, short of a root, a home or a folder of the system. */
export function folderOffers({ segments, windows }: Location, access: Access, isFolder: boolean): Offer[] {
  const least = leastDepth(segments, access);
  if (segments.length <= least) return [];
  const wild = segments.findIndex(isWild);
  const isInHome = segments.length === (segments[0] === HOME ? 0 : (homeDepth(segments.slice(1)) ?? 0)) + 2;
  const isFile = !isFolder && ((access === 'write' && isInHome) || /.\.\w{1,5}$|^\.\w/.test(segments.at(-1) ?? ''));
  const deepest = wild >= 0 ? wild : segments.length - Number(isFile);
  const [volume = '', ...names] = segments.slice(0, deepest);
  // A name with these would read as a wider pattern than it is.
  if (names.some((name) => /[*?{}[\]\\\p{Cc}]/u.test(name))) return [];
  const offers: Offer[] = [];
  let folder = volume.endsWith('/') ? volume.slice(0, -1) : volume;
  for (const [at, name] of names.entries()) {
    folder += `/${name}`;
    if (at + 1 >= least) offers.push({ kind: access, pattern: `${windows ? folder.toLowerCase() : folder}/**` });
  }
  offers.reverse();
  return offers.length > MOST_OFFERS ? [...offers.slice(0, 1), ...offers.slice(1 - MOST_OFFERS)] : offers;
}

/** How many names after the volume a folder needs to be offered. */
function leastDepth([volume, ...names]: readonly string[], access: Access): number {
  const home = volume === HOME ? 0 : homeDepth(names);
  if (home !== undefined) {
    if (!SETTINGS.test(names[home] ?? '')) return home + 1;
    if (access === 'write') return Number.POSITIVE_INFINITY;
    return HOLDS_MANY.test(names[home] ?? '') ? home + 2 : home + 1;
  }
  const path = names.join('/');
  if (NEVER.test(path) || (access === 'write' && NEVER_WRITTEN.test(path))) return Number.POSITIVE_INFINITY;
  return volume === '//' || /^(?:mnt|media|volumes|private)\//i.test(path) ? 3 : 2;
}

function homeDepth(names: readonly string[]): number | undefined {
  if (names[0] === 'root') return 1;
  // Homes are also mounted deeper, as in /mnt/c/Users and /var/home.
  const at = names.slice(0, 3).findIndex((name) => /^(?:home|users)$/i.test(name));
  return at < 0 ? undefined : at + 2;
}
