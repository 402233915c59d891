// The most rows that a MySQL or SQLite statement can return.

import { isAggregate } from './built-in-functions.js';
import { type Name, nameFrom } from './statement.js';
import { at, descend, listAt, textAt, unwrap } from './syntax-tree.js';
import type { TokenDialect } from './tokenize.js';

/** The name in a list of `Identifier` nodes. */
export function objectName(parts: unknown): Name {
  return nameFrom(listAt(parts).map((part) => textAt(part, 'Identifier', 'value') ?? ''));
}

function limitOf(query: unknown): number | undefined {
  const fetch = at(query, 'fetch');
  if (at(fetch, 'with_ties') || at(fetch, 'percent')) return Infinity;
  if (fetch && !at(fetch, 'quantity')) return 1;
  const count = at(fetch, 'quantity') ?? at(unwrap(at(query, 'limit_clause'))[1], 'limit');
  if (count === undefined) return undefined;
  const digits = textAt(count, 'Value', 'value', 'Number', 0) ?? '';
  return /^\d+$/.test(digits) ? Number(digits) : Infinity;
}

function foldsRows(projection: unknown, dialect: TokenDialect): boolean {
  let folds = false;
  descend(projection, (key, node) => {
    if (key === 'Function' && !at(node, 'over')) {
      const name = objectName(at(node, 'name'));
      // SQLite's min and max compare their arguments when they have several.
      const compares = /^m(in|ax)$/i.test(name.name) && listAt(node, 'args', 'List', 'args').length > 1;
      folds ||= !compares && isAggregate(dialect, name);
    }
    return !at(node, 'body');
  });
  return folds;
}

function selectRows(select: unknown, dialect: TokenDialect): number {
  if (at(select, 'into')) return 0;
  if (listAt(select, 'group_by', 'Expressions', 0).length > 0) return Infinity;
  const from = listAt(select, 'from');
  if (from.length === 0 || foldsRows(at(select, 'projection'), dialect)) return 1;
  const subquery = from.length === 1 && !at(from[0], 'joins', 0) && at(from[0], 'relation', 'Derived', 'subquery');
  return subquery ? Math.max(1, queryRows(subquery, dialect)) : Infinity;
}

function queryRows(query: unknown, dialect: TokenDialect): number {
  const limit = limitOf(query);
  // In `(SELECT ... LIMIT 1) LIMIT 9`, some versions of MySQL let the outer limit replace the inner.
  if (limit !== undefined && at(query, 'body', 'Query')) return limit;
  return Math.min(limit ?? Infinity, tokenRows(at(query, 'body'), dialect));
}

/** Takes a statement, or the body of a query. */
export function tokenRows(tree: unknown, dialect: TokenDialect): number {
  const [type, node] = unwrap(tree);
  if (type === 'Query') return queryRows(node, dialect);
  if (type === 'Select') return selectRows(node, dialect);
  if (type === 'Values') return listAt(node, 'rows').length;
  if (type === 'SetOperation') {
    const [left, right] = [tokenRows(at(node, 'left'), dialect), tokenRows(at(node, 'right'), dialect)];
    // The engines disagree on which operator binds first; the sum bounds every order.
    return left + right;
  }
  if (type === 'Execute') return Infinity;
  // A write that follows a WITH clause is wrapped twice.
  if (at(node, type)) return tokenRows(node, dialect);
  if (!at(node, 'returning')) return 0;
  if (type !== 'Insert') return Infinity;
  return at(node, 'source') ? queryRows(at(node, 'source'), dialect) : 1;
}
