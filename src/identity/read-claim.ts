import type { ClaimSource } from './settings.js';

export type Claims = Record<string, unknown>;

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function asList<Item>(value: Item | Item[]): Item[] {
  return Array.isArray(value) ? value : [value];
}

export function pathOf(source: ClaimSource): string[] {
  return typeof source === 'string' ? [source] : source.path;
}

/** Undefined for a claim that is absent or null. Null, which no reader accepts, if the path runs into a non-object. */
export function readClaim(claims: Claims, source: ClaimSource): unknown {
  let value: unknown = claims;
  for (const key of pathOf(source)) {
    if (!isObject(value)) return null;
    value = Object.hasOwn(value, key) ? value[key] : undefined;
    if (value === undefined || value === null) return undefined;
  }
  return value;
}

/** Whether the claim, or an item of it, is one of the wanted values. Nothing is coerced. */
export function holdsAny(claim: unknown, wanted: unknown): boolean {
  const values = asList(wanted);
  return asList(claim).some((item) => values.includes(item));
}
