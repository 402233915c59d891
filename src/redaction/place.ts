// Where a value stands in JSON, which says as much about it as its own text does.
import { codeAt } from './characters.js';
import type { Detector } from './detector.js';

export interface Place {
  /** The nearest name above the value. */
  readonly key: string;
  /** The detectors that claim this name, or one further up. */
  readonly claimedBy: readonly Detector[];
  /** Whether the name is one of `PAIR_NAMES`. */
  readonly namesPair: boolean;
}

export const TOP: Place = { key: '', claimedBy: [], namesPair: false };

// A name is consulted for each value under it, so a long one must not be read in full each time.
const KEY_TAIL = 64;
const FLAG = /^--[\w-]+$/;

export function placeUnder(parent: Place, name: string, detectors: readonly Detector[]): Place {
  const key = name.length > KEY_TAIL ? name.slice(-KEY_TAIL) : name;
  let { claimedBy } = parent;
  for (const detector of detectors) {
    if (detector.claimsKey?.(key) && !claimedBy.includes(detector)) claimedBy = [...claimedBy, detector];
  }
  return { key, claimedBy, namesPair: PAIR_NAMES.includes(key) };
}

/** In `["--password", "x"]` an item is named by the one before it. */
export function placeAfter(list: Place, previous: unknown, detectors: readonly Detector[]): Place {
  return typeof previous === 'string' && codeAt(previous, 0) === 45 && FLAG.test(previous)
    ? placeUnder(list, previous, detectors)
    : list;
}

/** In `{"name": "DB_PASSWORD", "value": "x"}` one field names the other. */
export const PAIR_NAMES: readonly string[] = ['name', 'Name', 'key', 'Key'];

export function isPairValue(key: string): boolean {
  return key === 'value' || key === 'Value';
}

/** Makes redacted keys distinct from each other and from those `taken`, by adding `#2`, `#3` and so on. */
export function distinctKeys(taken: Set<string>): (key: string) => string {
  const counts = new Map<string, number>();
  return (key) => {
    let count = counts.get(key) ?? 1;
    let distinct = key;
    while (taken.has(distinct)) distinct = `${key}#${++count}`;
    counts.set(key, count);
    taken.add(distinct);
    return distinct;
  };
}
