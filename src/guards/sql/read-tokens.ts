// Reads what MySQL and SQLite statements do from their syntax trees.

import { isBuiltIn } from './built-in-functions.js';
import { readCommand } from './read-commands.js';
import { emptyStatement, foldCase, type Kind, type Name, type Statement, words } from './statement.js';
import { at, descend, inScope, listAt, type Scope, textAt, unwrap } from './syntax-tree.js';
import { parseTokens } from './token-parser.js';
import { objectName, tokenRows } from './token-rows.js';
import { keywords, type Token, type TokenDialect, tokenize } from './tokenize.js';

const NODES: Partial<Record<Kind, string>> = {
  select: 'Query',
  show: 'ExplainTable',
  insert: 'Insert',
  update: 'Update',
  delete: 'Delete',
  truncate: 'Truncate',
  create: 'CreateTable CreateView CreateIndex CreateDatabase CreateSchema CreateVirtualTable',
  alter: 'AlterTable AlterView RenameTable',
  drop: 'Drop DropFunction DropProcedure DropTrigger',
  transaction: 'StartTransaction Commit Rollback Savepoint ReleaseSavepoint',
  set: 'Set',
  call: 'Call Execute',
  admin: 'Analyze',
};
const KIND_OF_NODE = new Map(
  Object.entries(NODES).flatMap(([kind, nodes]) => words(nodes).map((node) => [node, kind as Kind])),
);
const WRITES = new Set(['Insert', 'Update', 'Delete']);
const HIDES_TABLES = /^(Call|Execute|Analyze|CreateDatabase|CreateSchema|CreateVirtualTable|Drop\w+)$/;
/** The keys under which a table is named outside a FROM clause. */
const TABLE_KEYS = new Set(words('name table table_name TableName foreign_table old_name new_name To As to clone'));
/** SQLite's functions that can stand in FROM without brackets. */
const TABLE_FUNCTION =
  /^(pragma_\w+|fsdir|zipfile|sqlite_dbpage|sqlite_dbdata|http_(get|post|do)|fileio_(ls|scan)|lines_read)$/i;

interface Reading {
  dialect: TokenDialect;
  found: Statement;
}

function cteKey(name: string, { dialect }: Reading): string {
  return dialect === 'sqlite' ? foldCase(name) : name;
}

/** In SQLite each query of a WITH clause sees all. In MySQL it sees the earlier ones, and itself under RECURSIVE. */
function enterWith(clause: unknown, outer: Scope | undefined, reading: Reading): Scope {
  const queries = listAt(clause, 'cte_tables');
  const nameOf = (query: unknown): string => cteKey(textAt(query, 'alias', 'name', 'value') ?? '', reading);
  const names = new Set(reading.dialect === 'sqlite' ? queries.map(nameOf) : []);
  // MariaDB does not always let an inner WITH clause see an outer one, and then reads the table of that name.
  const inner = { names, outer: reading.dialect === 'sqlite' ? outer : undefined };
  for (const query of queries) {
    if (at(clause, 'recursive')) names.add(nameOf(query));
    visit(query, inner, reading);
    names.add(nameOf(query));
  }
  return { names, outer };
}

function noteRelation(table: Name, args: unknown, scope: Scope | undefined, reading: Reading): void {
  const { dialect, found } = reading;
  const bare = table.schema === undefined;
  const isFunction = dialect === 'sqlite' && TABLE_FUNCTION.test(table.name);
  if (args || isFunction) {
    // SQLite takes `docs('a')` for `docs WHERE docs MATCH 'a'`.
    found.functions.push(
      dialect === 'sqlite' && !isFunction && listAt(args, 'args').length === 1 ? { ...table, isSearch: true } : table,
    );
    if (isBuiltIn(dialect, table)) return;
  }
  if (!bare || !inScope(scope, cteKey(table.name, reading))) found.tables.push(table);
}

function noteWrite(type: string, node: unknown, { found }: Reading): void {
  found.kinds.add(foldCase(type) as Kind);
  if (at(node, 'replace_into') || at(node, 'or') === 'Replace') found.kinds.add('delete');
  // The target is a table even when a WITH query has its name.
  const from = at(node, 'using') ? undefined : at(unwrap(at(node, 'from'))[1], 0);
  const target = at(type === 'Delete' ? from : at(node, 'table'), 'relation', 'Table', 'name');
  if (target) found.tables.push(objectName(target));
}

/** A node's fields without those whose dotted names are known not to be tables, or nothing if it has none such. */
function withoutOtherNames(key: string, node: object): object | undefined {
  // With USING, the names after FROM are aliases.
  if (key === 'Delete' && at(node, 'using')) return { ...node, from: null };
  if (key === 'Table' || key === 'Function' || key === 'CreateIndex' || key === 'Call') return { ...node, name: null };
  return undefined;
}

function visit(tree: unknown, outer: Scope | undefined, reading: Reading): void {
  const { dialect, found } = reading;
  const clause = at(tree, 'with');
  const scope = clause ? enterWith(clause, outer, reading) : outer;
  descend(tree, (key, node) => {
    if (key === 'with' || key === 'span' || key.endsWith('_token')) return false;
    if (key === 'locks') {
      if (at(node, 0)) found.kinds.add('lock');
      return false;
    }
    if (Array.isArray(node) && node.length > 0 && node.every((part) => at(part, 'Identifier'))) {
      // A list of columns in an expression has the same shape as a dotted name.
      if (TABLE_KEYS.has(key)) found.tables.push(objectName(node));
      return false;
    }
    if (key === 'names') for (const parts of listAt(node)) found.tables.push(objectName(parts));
    if (WRITES.has(key) && !at(node, key)) noteWrite(key, node, reading);
    if (key === 'DuplicateKeyUpdate' || key === 'DoUpdate') found.kinds.add('update');
    if (at(node, 'op') === 'Assignment' || (key === 'Select' && at(node, 'into'))) found.kinds.add('set');
    if (key === 'Function' || key === 'Call') found.functions.push(objectName(at(node, 'name')));
    if (key === 'Merge' || (key === 'Table' && !at(node, 'name')))
      throw new Error(`this use of ${key.toUpperCase()} is not known`);
    if (key === 'Table' && !isDual(node, dialect))
      noteRelation(objectName(at(node, 'name')), at(node, 'args'), scope, reading);
    const rest = withoutOtherNames(key, node) ?? (at(node, 'with') ? node : undefined);
    if (rest) visit(rest, scope, reading);
    return !rest;
  });
}

function isDual(table: object, dialect: TokenDialect): boolean {
  const word = at(table, 'name', 0, 'Identifier');
  return dialect === 'mysql' && !at(word, 'quote_style') && /^dual$/i.test(textAt(word, 'value') ?? '');
}

/** SET is harmless for the connection's own variables, but not for the server's, nor for what guards it. */
function reachesFurther(tokens: Token[]): boolean {
  const guarded =
    /^(@@)?(global|persist|persist_only)\b|^(@@(\w+\.)?)?(sql_mode|sql_log_bin|\w*read_only|character_set_\w+)$|^(write|names|charset|character)$/i;
  return tokens.some(({ value }) => guarded.test(value));
}

function readTree(tokens: Token[], dialect: TokenDialect): Statement {
  const found = emptyStatement();
  const tree = parseTokens(tokens, dialect);
  const [type, node] = unwrap(tree);
  const kind = KIND_OF_NODE.get(type);
  // MariaDB's ANALYZE runs the statement that follows it.
  if (!kind || (type === 'Analyze' && dialect === 'mysql' && !at(node, 'has_table_keyword'))) {
    throw new Error(`this ${keywords(tokens)[0]} statement is not known`);
  }
  if (!WRITES.has(unwrap(at(node, 'body'))[0])) found.kinds.add(kind);
  if ((kind === 'set' || kind === 'transaction') && reachesFurther(tokens)) found.kinds = new Set(['admin']);
  found.hidesTables =
    HIDES_TABLES.test(type) || (type === 'Drop' && !/^(Table|View)$/.test(textAt(node, 'object_type') ?? ''));
  visit(type === 'Drop' && found.hidesTables ? undefined : tree, undefined, { dialect, found });
  found.rows = tokenRows(tree, dialect);
  return found;
}

function readExplain(tokens: Token[], dialect: TokenDialect): Statement {
  const upper = keywords(tokens);
  const start = upper.findIndex((word) => /^(\(|SELECT|WITH|TABLE|VALUES|INSERT|REPLACE|UPDATE|DELETE)$/.test(word));
  if (start < 0) {
    // A column, or a pattern for columns, may follow the table.
    const hasColumn = dialect === 'mysql' && tokens.length === (upper[2] === '.' ? 5 : 3);
    const table = tokens.slice(1, hasColumn ? -1 : undefined);
    return readTree([{ type: 'word', text: 'DESCRIBE', value: '' }, ...table], dialect);
  }
  const options = upper.slice(1, start).join(' ');
  if (!/^(QUERY PLAN|EXTENDED|PARTITIONS|(ANALYZE ?)?(FORMAT = \w+)?)$/.test(options)) {
    throw new Error('this form of EXPLAIN is not known');
  }
  const found = readTree(tokens.slice(start), dialect);
  if (!options.startsWith('ANALYZE')) found.kinds.clear();
  found.kinds.add('explain');
  return { ...found, rows: 0 };
}

/** Throws for what is not understood. */
export function readTokens(sql: string, dialect: TokenDialect): Statement[] {
  const readQuery = (tokens: Token[]): Statement => readTree(tokens, dialect);
  return tokenize(sql, dialect).map((tokens) =>
    /^(EXPLAIN|DESCRIBE|DESC)$/i.test(tokens[0]?.text ?? '')
      ? readExplain(tokens, dialect)
      : (readCommand(tokens, dialect, readQuery) ?? readQuery(tokens)),
  );
}
