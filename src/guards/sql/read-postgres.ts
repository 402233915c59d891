// Reads what PostgreSQL statements do from their syntax trees.

import { explainRuns, postgresKinds } from './postgres-kinds.js';
import { parsePostgres } from './postgres-parser.js';
import { postgresName, postgresRows } from './postgres-rows.js';
import { emptyStatement, foldCase, type Kind, type Statement, words } from './statement.js';
import { at, descend, inScope, listAt, type Scope, textAt, unwrap } from './syntax-tree.js';

/** Statements whose every table stands in the tree. Any other may reach tables that the guard cannot list. */
const NAMES_ITS_TABLES = new Set(
  words(`Select Insert Update Delete Merge Explain Copy Truncate Lock Create CreateTableAs View Index AlterTable Rename
    Drop Comment Grant CreateSeq AlterSeq CreateEnum CreateSchema RefreshMatView Vacuum Transaction VariableSet VariableShow
    Prepare Deallocate DeclareCursor Fetch ClosePortal ConstraintsSet`).map((node) => `${node}Stmt`),
);
const RELATION = /^OBJECT_(TABLE|VIEW|MATVIEW|FOREIGN_TABLE|SEQUENCE)$/;
const PLANNED_ONLY = /^(Select|Insert|Update|Delete|Merge)Stmt$/;
const ACTIONS = new Map<unknown, Kind>([
  ['CMD_INSERT', 'insert'],
  ['CMD_UPDATE', 'update'],
  ['CMD_DELETE', 'delete'],
  ['ONCONFLICT_UPDATE', 'update'],
]);

function hidesTables(type: string, node: unknown): boolean {
  if (!NAMES_ITS_TABLES.has(type) || at(node, 'behavior') === 'DROP_CASCADE') return true;
  if (type === 'VariableSetStmt') return foldCase(textAt(node, 'name') ?? 'search_path') === 'search_path';
  if (type === 'DropStmt') return !RELATION.test(textAt(node, 'removeType') ?? '');
  if (type === 'GrantStmt') return at(node, 'targtype') !== 'ACL_TARGET_OBJECT';
  if (type === 'VacuumStmt') return !at(node, 'rels');
  if (type === 'CreateSchemaStmt') return Boolean(at(node, 'schemaElts'));
  if (type === 'RenameStmt') return !at(node, 'relation');
  return (
    type === 'CommentStmt' && !RELATION.test(textAt(node, 'objtype') ?? '') && at(node, 'objtype') !== 'OBJECT_COLUMN'
  );
}

function noteStatement(type: string, node: unknown, found: Statement): void {
  for (const kind of postgresKinds(type, node)) found.kinds.add(kind);
  found.hidesTables ||= hidesTables(type, node);
  if (found.hidesTables) return;
  // These name a table by bare words, where all others use a RangeVar.
  if (type === 'DropStmt') {
    for (const object of listAt(node, 'objects')) found.tables.push(postgresName(listAt(object, 'List', 'items')));
  } else if (type === 'CommentStmt') {
    const parts = listAt(node, 'object', 'List', 'items');
    found.tables.push(postgresName(at(node, 'objtype') === 'OBJECT_COLUMN' ? parts.slice(0, -1) : parts));
  } else if (type === 'RenameStmt' && RELATION.test(textAt(node, 'renameType') ?? '')) {
    found.tables.push({ schema: textAt(node, 'relation', 'schemaname'), name: textAt(node, 'newname') ?? '' });
  }
}

/** Visits the queries of a WITH clause, each of which sees the ones before it, or all under RECURSIVE. */
function enterWith(clause: unknown, outer: Scope | undefined, found: Statement): Scope {
  const queries = listAt(clause, 'ctes').map((cte) => at(cte, 'CommonTableExpr'));
  const nameOf = (query: unknown): string => textAt(query, 'ctename') ?? '';
  const scope = { names: new Set(at(clause, 'recursive') ? queries.map(nameOf) : []), outer };
  for (const query of queries) {
    visit(query, scope, found);
    scope.names.add(nameOf(query));
  }
  return scope;
}

function visit(tree: unknown, outer: Scope | undefined, found: Statement): void {
  const clause = at(tree, 'withClause');
  const scope = clause ? enterWith(clause, outer, found) : outer;
  descend(tree, (key, node) => {
    if (key === 'withClause') return false;
    if (key === 'lockingClause') {
      found.kinds.add('lock');
      return false;
    }
    if (/^[A-Z]\w*Stmt$/.test(key)) noteStatement(key, node, found);
    if (key === 'intoClause') found.kinds.add('create');
    if (key === 'FuncCall' || key === 'funccall') found.functions.push(postgresName(listAt(node, 'funcname')));
    if (key === 'AlterTableCmd' && at(node, 'behavior') === 'DROP_CASCADE') found.hidesTables = true;
    if (key === 'ColumnRef' || key === 'A_Indirection') {
      for (const step of [...listAt(node, 'fields').slice(1), ...listAt(node, 'indirection')]) {
        found.fields.push(textAt(step, 'String', 'sval') ?? '');
      }
    }
    const action = ACTIONS.get(at(node, 'commandType') ?? at(node, 'action'));
    if (action) found.kinds.add(action);
    const name = textAt(node, 'relname');
    if (name !== undefined) {
      const schema = textAt(node, 'schemaname');
      // The target of a write stands under another key, and is a table even when a WITH query has its name.
      if (key !== 'RangeVar' || schema !== undefined || !inScope(scope, name)) found.tables.push({ schema, name });
    }
    if (!at(node, 'withClause')) return true;
    visit(node, scope, found);
    return false;
  });
}

function readStatement(tree: unknown): Statement {
  const found = emptyStatement();
  const [type, node] = unwrap(tree);
  const [innerType] = type === 'ExplainStmt' ? unwrap(at(node, 'query')) : [type];
  visit(tree, undefined, found);
  if (innerType === 'SelectStmt') found.kinds.add('select');
  if (type === 'ExplainStmt') {
    if (!explainRuns(node) && PLANNED_ONLY.test(innerType)) found.kinds.clear();
    found.kinds.add('explain');
  }
  found.rows = postgresRows(tree);
  return found;
}

/** Throws for what is not understood. */
export function readPostgres(sql: string): Statement[] {
  return parsePostgres(sql).map((raw) => readStatement(at(raw, 'stmt')));
}
