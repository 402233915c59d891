// Both parsers give their trees as JSON, in which a node is `{Type: {fields}}`.

/** Far beyond any written query, and well short of the call stack. */
const MOST_LEVELS = 1200;

export const TOO_DEEP = 'it is nested too deeply';

/** The value at a path of keys, or undefined where that is missing or null. */
export function at(node: unknown, ...path: (string | number)[]): unknown {
  let value = node;
  for (const key of path) {
    if (typeof value !== 'object' || value === null) return undefined;
    value = (value as Record<string | number, unknown>)[key];
  }
  return value ?? undefined;
}

export function listAt(node: unknown, ...path: (string | number)[]): unknown[] {
  const value = at(node, ...path);
  return Array.isArray(value) ? value : [];
}

export function textAt(node: unknown, ...path: (string | number)[]): string | undefined {
  const value = at(node, ...path);
  return typeof value === 'string' ? value : undefined;
}

/** A node's type and fields. */
export function unwrap(node: unknown): [string, unknown] {
  return typeof node === 'string' ? [node, undefined] : (Object.entries(node ?? {})[0] ?? ['', undefined]);
}

/** Calls `enter` for each key that holds an object or a list, and goes inside unless it returns false. */
export function descend(node: unknown, enter: (key: string, value: object) => boolean): void {
  if (typeof node !== 'object' || node === null) return;
  for (const key of Object.keys(node)) {
    const value = (node as Record<string, unknown>)[key];
    if (typeof value === 'object' && value !== null && enter(key, value)) descend(value, enter);
  }
}

/** Throws for a tree so deep that whether it can be walked would depend on the caller's stack. */
export function checkDepth(node: unknown, level = 0): void {
  if (level > MOST_LEVELS) throw new Error(TOO_DEEP);
  if (typeof node !== 'object' || node === null) return;
  for (const child of Object.values(node)) checkDepth(child, level + 1);
}

/** The names that the enclosing WITH clauses define, innermost first. */
export interface Scope {
  names: ReadonlySet<string>;
  outer?: Scope;
}

export function inScope(scope: Scope | undefined, name: string): boolean {
  return scope !== undefined && (scope.names.has(name) || inScope(scope.outer, name));
}
