// The kinds of PostgreSQL's statement nodes.

import { foldCase, type Kind, words } from './statement.js';
import { at, listAt, textAt } from './syntax-tree.js';

const NODES: Partial<Record<Kind, string>> = {
  show: 'VariableShow',
  insert: 'Insert',
  update: 'Update',
  delete: 'Delete',
  merge: 'Merge',
  truncate: 'Truncate',
  prepare: 'Prepare Deallocate DeclareCursor Fetch ClosePortal',
  create: 'Index View Define CompositeType Rule',
  alter: 'Rename Comment SecLabel',
  grant: 'Grant GrantRole CreateRole AlterRole AlterRoleSet DropRole AlterDefaultPrivileges ReassignOwned AlterOwner',
  lock: 'Lock',
  call: 'Call Do Execute',
  set: 'ConstraintsSet',
  admin: 'AlterSystem CreateExtension CreateSubscription',
};
const KIND_OF_NODE = new Map(
  Object.entries(NODES).flatMap(([kind, nodes]) => words(nodes).map((node) => [`${node}Stmt`, kind as Kind])),
);

/** Settings that change who the session is, whether it may write, or how later text is read. */
const GUARDED_SETTINGS = new Set(
  words(`role session_authorization transaction_read_only default_transaction_read_only session_replication_role
    standard_conforming_strings backslash_quote client_encoding row_security`),
);

function optionsOf(node: unknown, key: string, name: string): unknown[] {
  return listAt(node, key).filter((option) => textAt(option, 'DefElem', 'defname') === name);
}

function asksToWrite(node: unknown, key: string): boolean {
  const options = optionsOf(node, key, 'transaction_read_only');
  return options.some((option) => at(option, 'DefElem', 'arg', 'A_Const', 'ival', 'ival') !== 1);
}

export function explainRuns(node: unknown): boolean {
  return optionsOf(node, 'options', 'analyze').some((option) => {
    const value = at(option, 'DefElem', 'arg');
    if (at(value, 'Integer')) return Boolean(at(value, 'Integer', 'ival'));
    return !['false', 'off'].includes(foldCase(textAt(value, 'String', 'sval') ?? ''));
  });
}

/** What a node of this type does by itself, leaving aside the statements inside it. */
export function postgresKinds(type: string, node: unknown): Kind[] {
  switch (type) {
    case 'SelectStmt':
    case 'ExplainStmt':
    case 'ReturnStmt':
    case 'ReplicaIdentityStmt':
      return [];
    case 'CopyStmt': {
      const kind = at(node, 'is_from') ? 'insert' : 'select';
      if (at(node, 'is_program')) return ['file', 'call', kind];
      return at(node, 'filename') === undefined ? [kind] : ['file', kind];
    }
    case 'TransactionStmt':
      return [asksToWrite(node, 'options') || textAt(node, 'kind')?.includes('PREPARE') ? 'admin' : 'transaction'];
    case 'VariableSetStmt': {
      const name = textAt(node, 'name');
      return [
        name === undefined || GUARDED_SETTINGS.has(foldCase(name)) || asksToWrite(node, 'args') ? 'admin' : 'set',
      ];
    }
  }
  const kind = KIND_OF_NODE.get(type);
  if (kind) return [kind];
  return [(['create', 'alter', 'drop'] as const).find((verb) => foldCase(type).startsWith(verb)) ?? 'admin'];
}
