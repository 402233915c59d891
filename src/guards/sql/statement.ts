// What a statement does, in the same terms for every dialect.

export const DIALECTS = ['postgres', 'mysql', 'sqlite'] as const;
export type Dialect = (typeof DIALECTS)[number];

export const READ_KINDS = ['select', 'explain', 'show'] as const;
/** These change only the connection, so a `read_only` guard may grant them. */
export const SESSION_KINDS = ['transaction', 'set', 'prepare'] as const;
export const KINDS = [
  ...READ_KINDS,
  ...SESSION_KINDS,
  'insert',
  'update',
  'delete',
  'merge',
  'truncate',
  'create',
  'alter',
  'drop',
  'grant',
  'lock',
  'call',
  'file',
  'admin',
] as const;
export type Kind = (typeof KINDS)[number];

/** A table or a function, as the engine would look it up: without quotes, and folded where the engine folds. */
export interface Name {
  schema?: string;
  name: string;
}

export interface FunctionName extends Name {
  /** It is a virtual table that is searched, which the statement could also do without a call. */
  isSearch?: boolean;
}

export interface Statement {
  /** Every kind of thing that running it does, at any depth. */
  kinds: Set<Kind>;
  tables: Name[];
  functions: FunctionName[];
  /** Each `f` in `x.f`, which PostgreSQL reads as `f(x)` when there is no such column. */
  fields: string[];
  /** It can reach tables that it does not name, or changes what their names mean. */
  hidesTables: boolean;
  /** The most rows that it can return. */
  rows: number;
}

export function emptyStatement(): Statement {
  return { kinds: new Set(), tables: [], functions: [], fields: [], hidesTables: false, rows: 0 };
}

/** From `name`, `schema.name` or `database.schema.name`. */
export function nameFrom(parts: readonly string[]): Name {
  return { schema: parts.at(-2), name: parts.at(-1) ?? '' };
}

export function spell({ schema, name }: Name): string {
  return schema === undefined ? name : `${schema}.${name}`;
}

/** The engines fold ASCII only; `toLowerCase` would also turn the Kelvin sign into a `k`. */
export function foldCase(text: string): string {
  return text.replace(/[A-Z]+/g, (upper) => upper.toLowerCase());
}

export function words(list: string): string[] {
  return list.trim().split(/\s+/);
}
