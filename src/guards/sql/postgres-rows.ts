// The most rows that a PostgreSQL statement can return.

import { givesOneValue, isAggregate } from './built-in-functions.js';
import { type Name, nameFrom } from './statement.js';
import { at, descend, listAt, textAt, unwrap } from './syntax-tree.js';

/** The name in a list of `String` nodes. */
export function postgresName(parts: unknown[]): Name {
  return nameFrom(parts.map((part) => textAt(part, 'String', 'sval') ?? ''));
}

function limitOf(select: unknown): number {
  const constant = at(select, 'limitCount', 'A_Const', 'ival');
  if (!constant || at(select, 'limitOption') === 'LIMIT_OPTION_WITH_TIES') return Infinity;
  const count = Number(at(constant, 'ival') ?? 0);
  return count < 0 ? Infinity : count;
}

/** Whether these expressions fold all rows into one, and whether they may turn one row into many. */
function surveyCalls(expressions: unknown[]): { folds: boolean; expands: boolean } {
  const found = { folds: false, expands: false };
  descend(expressions, (key, node) => {
    if (key === 'FuncCall') {
      const name = postgresName(listAt(node, 'funcname'));
      found.folds ||= isAggregate('postgres', name) && !at(node, 'over');
      found.expands ||= !givesOneValue(name);
    }
    // `(x).unnest` is a call.
    if (key === 'A_Indirection') found.expands ||= listAt(node, 'indirection').some((step) => at(step, 'String'));
    return key !== 'subselect';
  });
  return found;
}

function rowsBeforeLimit(select: unknown): number {
  if (at(select, 'larg')) {
    const [left, right] = [selectRows(at(select, 'larg')), selectRows(at(select, 'rarg'))];
    if (at(select, 'op') === 'SETOP_UNION') return left + right;
    return at(select, 'op') === 'SETOP_EXCEPT' ? left : Math.min(left, right);
  }
  const calls = surveyCalls(
    ['targetList', 'sortClause', 'distinctClause', 'windowClause', 'valuesLists'].map((key) => at(select, key)),
  );
  if (calls.expands || at(select, 'groupClause')) return Infinity;
  if (at(select, 'valuesLists')) return listAt(select, 'valuesLists').length;
  const from = listAt(select, 'fromClause');
  if (calls.folds || from.length === 0) return 1;
  const subquery = from.length === 1 && at(from[0], 'RangeSubselect', 'subquery', 'SelectStmt');
  return subquery ? Math.max(1, selectRows(subquery)) : Infinity;
}

function selectRows(select: unknown): number {
  return Math.min(limitOf(select), rowsBeforeLimit(select));
}

export function postgresRows(statement: unknown): number {
  const [type, node] = unwrap(statement);
  if (type === 'SelectStmt') return at(node, 'intoClause') ? 0 : selectRows(node);
  if (type === 'CopyStmt' && !at(node, 'is_from'))
    return at(node, 'query') ? postgresRows(at(node, 'query')) : Infinity;
  if (type === 'FetchStmt' || type === 'ExecuteStmt') return Infinity;
  if (!at(node, 'returningClause')) return 0;
  if (type !== 'InsertStmt') return Infinity;
  return at(node, 'selectStmt') ? postgresRows(at(node, 'selectStmt')) : 1;
}
