// The sql guard: judges the kinds, tables, functions and row count of every statement in an argument.

import { quote, shorten } from '../../base/text/shorten.js';
import { hasWildcard } from '../../base/text/wildcard.js';
import { charge } from '../../base/work-budget.js';
import {
  ALLOWED,
  compileLists,
  type Guard,
  type GuardResult,
  GuardSettingError,
  type Lists,
  notUnderstood,
  worse,
  wrongType,
} from '../guard.js';
import { hasSideEffects, isBuiltIn } from './built-in-functions.js';
import { compileNamePattern, type Lookup } from './name-patterns.js';
import { loadPostgresParser } from './postgres-parser.js';
import { readPostgres } from './read-postgres.js';
import { readTokens } from './read-tokens.js';
import type { SqlGuardSettings } from './sql-settings.js';
import {
  type Dialect,
  type FunctionName,
  type Kind,
  type Name,
  READ_KINDS,
  SESSION_KINDS,
  type Statement,
  spell,
} from './statement.js';
import { loadTokenParser } from './token-parser.js';

export { SqlGuardSettings } from './sql-settings.js';

const MOST_CHARACTERS = 65_536;
/** MySQL and SQLite are charged again for each token that is parsed. */
const STEPS_PER_CHARACTER = { postgres: 200, mysql: 20, sqlite: 20 };
const DEFAULT_SCHEMAS = { postgres: 'public', sqlite: 'main', mysql: undefined };
const READS: readonly Kind[] = READ_KINDS;
const HARMLESS: readonly Kind[] = [...READ_KINDS, ...SESSION_KINDS];

type Judge<Subject> = (subject: Subject) => GuardResult;

function denied(why: string): GuardResult {
  return { outcome: 'deny', why };
}

function compileKinds(settings: SqlGuardSettings): Judge<Kind> {
  const { read_only, allow = [], escalate = [], deny = [] } = settings;
  for (const list of read_only ? (['allow', 'escalate'] as const) : []) {
    const index = (settings[list] ?? []).findIndex((kind) => !HARMLESS.includes(kind));
    if (index >= 0) throw new GuardSettingError([list, index], `read_only always denies ${settings[list]?.[index]}`);
  }
  const implied = read_only && !allow.some((kind) => READS.includes(kind)) ? READS : [];
  const lists = { ...settings, allow: [...allow, ...implied] };
  const judge = compileLists<Kind, Kind>(lists, (pattern) => (kind) => kind === pattern);
  const listed = new Set([...READS, ...allow, ...escalate, ...deny]);
  return (kind) => {
    const part = `the statement kind "${kind}"`;
    if (read_only && !listed.has(kind)) return denied(`${part} is not allowed under read_only`);
    if (kind === 'call' && !listed.has(kind) && escalate.length + deny.length > 0) {
      return notUnderstood(settings, `${part} runs code that may do what the other lists restrict`);
    }
    return judge(kind, () => part);
  };
}

function compileNames(key: 'tables' | 'functions', lists: Lists, lookup: Lookup): Judge<Name> {
  try {
    const judge = compileLists<Name>(lists, (pattern, list) => compileNamePattern(pattern, list, lookup));
    return (name) => judge(name, () => `the ${key.slice(0, -1)} ${quote(spell(name))}`);
  } catch (error) {
    throw error instanceof GuardSettingError ? new GuardSettingError([key, ...error.path], error.message) : error;
  }
}

function compileTables(settings: SqlGuardSettings): Judge<Statement> {
  const { dialect, tables } = settings;
  if (!tables) return () => ALLOWED;
  const defaultSchema = tables.default_schema ?? DEFAULT_SCHEMAS[dialect];
  const judge = compileNames('tables', tables, { dialect, caseless: dialect === 'sqlite', defaultSchema });
  const hidden = notUnderstood(settings, 'the statement can reach tables that it does not name');
  return (statement) => statement.tables.map(judge).reduce(worse, statement.hidesTables ? hidden : ALLOWED);
}

function compileFunctions(settings: SqlGuardSettings, judgeKind: Judge<Kind>): Judge<Statement> {
  const { dialect, read_only, functions = {} } = settings;
  const lookup = { dialect, caseless: dialect !== 'postgres', defaultSchema: DEFAULT_SCHEMAS[dialect] };
  const names = (lists: Lists): Judge<Name> => compileNames('functions', lists, lookup);
  const exact = (patterns: readonly string[] = []): string[] => patterns.filter((pattern) => !hasWildcard(pattern));
  const objection = names({ ...functions, otherwise: 'allow' });
  const permission = names(functions);
  const exactPermission = names({ allow: exact(functions.allow) });
  const exactObjection = names({
    deny: exact(functions.deny),
    escalate: exact(functions.escalate),
    otherwise: 'allow',
  });
  const mayCall = !settings.tables && judgeKind('call').outcome === 'allow';
  const mayInsert = judgeKind('insert').outcome === 'allow';

  const judge = (name: FunctionName): GuardResult => {
    const listed = objection(name);
    if (listed.outcome === 'deny' || isBuiltIn(dialect, name)) return listed;
    const part = `the function ${quote(spell(name))}`;
    if (hasSideEffects(dialect, name)) {
      // Only its full name lifts this: a glob was not written with these in mind.
      if (exactPermission(name).outcome === 'allow' || exactObjection(name).outcome !== 'allow') return listed;
      if (mayInsert && name.name === 'nextval') return listed;
      const why = `${part} has side effects or reaches outside the query`;
      return read_only ? denied(why) : notUnderstood(settings, why);
    }
    const permitted = permission(name);
    if (functions.otherwise || listed.outcome !== 'allow' || permitted.outcome === 'allow') return permitted;
    return mayCall || name.isSearch
      ? ALLOWED
      : notUnderstood(settings, `${part} is not known to be free of side effects`);
  };
  // Nearly every field is a column, so only a name that is sure to be unwanted counts.
  const judgeField = (name: string): GuardResult =>
    hasSideEffects(dialect, { name }) ? judge({ name }) : exactObjection({ name });
  return (statement) => [...statement.functions.map(judge), ...statement.fields.map(judgeField)].reduce(worse, ALLOWED);
}

function judgeSize(
  { max_statements = Infinity, max_rows = Infinity }: SqlGuardSettings,
  statements: Statement[],
): GuardResult {
  if (statements.length > max_statements) {
    return denied(`it has ${statements.length} statements, and max_statements is ${max_statements}`);
  }
  const rows = statements.reduce((sum, statement) => sum + statement.rows, 0);
  if (rows <= max_rows) return ALLOWED;
  const count = rows === Infinity ? 'any number of' : rows;
  return denied(`it can return ${count} rows, and max_rows is ${max_rows}: give the query a LIMIT within that`);
}

function readStatements(sql: string, dialect: Dialect): Statement[] {
  if (sql.length > MOST_CHARACTERS) throw new Error(`it is longer than ${MOST_CHARACTERS} characters`);
  if (sql.includes('\0') || !sql.isWellFormed()) throw new Error('it holds a NUL or half a surrogate pair');
  charge(sql.length * STEPS_PER_CHARACTER[dialect]);
  const statements = sql === '' ? [] : dialect === 'postgres' ? readPostgres(sql) : readTokens(sql, dialect);
  if (statements.length === 0) throw new Error('it holds no statement');
  return statements;
}

export function compileSqlGuard(settings: SqlGuardSettings): Guard {
  const judgeKind = compileKinds(settings);
  const judges: Judge<Statement>[] = [
    ({ kinds }) => [...kinds].map(judgeKind).reduce(worse, ALLOWED),
    compileTables(settings),
    compileFunctions(settings, judgeKind),
  ];
  // Now, so that a broken install fails the policy's load and no call waits for the parser.
  if (settings.dialect === 'postgres') loadPostgresParser();
  else loadTokenParser();

  return (value) => {
    if (typeof value !== 'string') return wrongType('a string of SQL');
    let statements: Statement[];
    try {
      statements = readStatements(value, settings.dialect);
    } catch (error) {
      return notUnderstood(settings, `the SQL is not understood: ${shorten((error as Error).message, 160)}`);
    }
    const verdicts = statements.flatMap((statement) => judges.map((judge) => judge(statement)));
    return [...verdicts, judgeSize(settings, statements)].reduce(worse);
  };
}
