// Hides what detectors find in text or nested JSON.

import { isJsonObject, type JsonObject, ownField } from '../base/json/json.js';
import { charge } from '../base/work-budget.js';
import { asString } from './characters.js';
import type { Detector } from './detector.js';
import { looksLikeJson, rewriteJsonText } from './json-text.js';
import { distinctKeys, isPairValue, PAIR_NAMES, type Place, placeAfter, placeUnder, TOP } from './place.js';
import { addFindings, type Findings, isMarker, markerOf, redactText } from './redact-text.js';

export type { Findings };

interface Search {
  readonly detectors: readonly Detector[];
  readonly findings: Findings | undefined;
  /** How many texts of JSON lie around the value. */
  readonly layers: number;
  /** Shorter texts hold no finding. */
  readonly minLength: number;
}

// Each layer of JSON inside a string is read again, so their number is bounded. Deeper ones are searched as plain text.
const MAX_LAYERS = 4;

/**
 * Replaces each finding with `[REDACTED:<name>]` and counts it in `findings`. The input is never changed, and the
 * parts of it that hold no finding are returned as they are.
 *
 * @example redact({ note: 'mail ann@example.com' }, [email]) // { note: 'mail [REDACTED:email]' }
 */
export function redact(value: unknown, detectors: readonly Detector[], findings?: Findings): unknown {
  if (detectors.length === 0) return value;
  // The shortest JSON with a claimed value, `{"ssn":1}`, has nine characters.
  let minLength = 9;
  for (const detector of detectors) minLength = Math.min(minLength, detector.minLength);
  return redactValue(value, TOP, { detectors, findings, layers: 0, minLength });
}

export function scan(value: unknown, detectors: readonly Detector[]): Findings {
  const findings: Findings = new Map();
  redact(value, detectors, findings);
  return findings;
}

function redactValue(value: unknown, place: Place, search: Search): unknown {
  charge(5);
  if (typeof value === 'string') return redactString(value, place, search);
  if (typeof value === 'number') {
    const text = String(value);
    const hidden = redactString(text, place, search);
    return hidden === text ? value : hidden;
  }
  if (Array.isArray(value)) return redactArray(value, place, search);
  return isJsonObject(value) ? redactObject(value, place, search) : value;
}

function redactString(text: string, place: Place, search: Search): string {
  const claimant = place.claimedBy[0];
  if (!claimant || (place.claimedBy.length === 1 && claimant.spares?.(text)))
    return redactContent(text, place.key, search);
  if (text === '' || isMarker(text)) return text;
  if (search.findings) {
    // A card number under `password` is still a card number to a policy that blocks those.
    const others = search.detectors.filter((detector) => !place.claimedBy.includes(detector));
    redactContent(text, place.key, { ...search, detectors: others });
    for (const { name } of place.claimedBy) addFindings(search.findings, name, 1);
  }
  return markerOf(claimant);
}

function redactContent(text: string, key: string, search: Search): string {
  const { detectors, findings, layers, minLength } = search;
  if (asString(text).length < minLength) return text;
  if (layers < MAX_LAYERS && looksLikeJson(text)) {
    charge(50 + 2 * text.length);
    // Counted apart, because the text may turn out not to be JSON.
    const inner: Search = { detectors, findings: findings && new Map(), layers: layers + 1, minLength };
    const top = { key, claimedBy: TOP.claimedBy, namesPair: false };
    const hidden = rewriteJsonText(text, top, detectors, (scalar, place) => redactString(scalar, place, inner));
    if (hidden !== undefined) {
      for (const [name, count] of inner.findings ?? []) addFindings(findings, name, count);
      return hidden;
    }
  }
  return redactText(text, key, detectors, findings);
}

function redactArray(items: unknown[], place: Place, search: Search): unknown[] {
  let copy: unknown[] | undefined;
  let previous: unknown;
  for (let n = 0; n < items.length; n++) {
    const item = items[n];
    const hidden = redactValue(item, placeAfter(place, previous, search.detectors), search);
    previous = item;
    if (Object.is(hidden, item)) continue;
    copy ??= items.slice();
    copy[n] = hidden;
  }
  return copy ?? items;
}

function redactObject(object: JsonObject, place: Place, search: Search): JsonObject {
  const keys = Object.keys(object);
  let entries: [string, unknown][] | undefined;
  let distinct: ((key: string) => string) | undefined;
  for (let n = 0; n < keys.length; n++) {
    const key = keys[n] as string;
    charge(5 + key.length / 4);
    const field = object[key];
    const hidden = redactValue(field, fieldPlace(object, key, place, search.detectors), search);
    let name = redactContent(key, '', search);
    if (name !== key) {
      distinct ??= distinctKeys(new Set(keys));
      name = distinct(name);
    } else if (Object.is(hidden, field)) continue;
    entries ??= Object.entries(object);
    entries[n] = [name, hidden];
  }
  // `fromEntries` defines fields, where assigning to `__proto__` would set the prototype.
  return entries ? Object.fromEntries(entries) : object;
}

function fieldPlace(object: JsonObject, key: string, parent: Place, detectors: readonly Detector[]): Place {
  let place = placeUnder(parent, key, detectors);
  if (!isPairValue(key)) return place;
  for (const field of PAIR_NAMES) {
    const name = ownField(object, field);
    if (typeof name === 'string') place = placeUnder(place, name, detectors);
  }
  return place;
}
