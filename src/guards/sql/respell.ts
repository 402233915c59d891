// Spells what the parser lacks as something that has the same kinds, tables and functions.

import { words } from './statement.js';
import type { Token, TokenDialect } from './tokenize.js';

/** A token, with what stands round it. Words are in upper case. */
interface Place {
  word: string;
  before: string;
  /** The next few words, each followed by a space. */
  ahead: string;
  /** The word before the bracket that the token is directly in. */
  callee: string;
  /** That bracket holds tables, as in `JOIN (a, b)`. */
  inTables: boolean;
  /** The words so far, outside inner brackets, since that bracket opened. */
  earlier: ReadonlySet<string>;
  /** The token opens or closes a bracket, or is the word before one, with these words directly in it. */
  inside?: ReadonlySet<string>;
}

/** What takes the token's place, and how many of the next go with it. */
type Change = [text: string, more?: number] | undefined;

/** Keywords of other databases, which to the engine are plain names. */
const FOREIGN = `ANTI ARRAY ASOF CLUSTER CONNECT DISTRIBUTE FORMAT ILIKE LATERAL MATCH_CONDITION MATCH_RECOGNIZE MINUS OPEN
  OPERATOR OUTPUT OVERLAPS PIVOT PREWHERE QUALIFY SAMPLE SEMI SETTINGS SIMILAR SORT START TABLESAMPLE TOP TRIM UNPIVOT VIEW`;
const NAMES = {
  mysql: new Set(words(`${FOREIGN} EXCLUDE GLOB`)),
  sqlite: new Set(words(`${FOREIGN} ANALYZE DIV EXPLAIN INTERVAL LOCALTIME LOCALTIMESTAMP RLIKE XOR`)),
};
/** Keywords only before these words. */
const KEYWORD_BEFORE: Record<TokenDialect, Record<string, RegExp | undefined>> = {
  mysql: { FULL: /^(?:OUTER|JOIN) /, MEMBER: /^OF / },
  sqlite: {
    MEMBER: /^OF /,
    FETCH: /^(?:FIRST|NEXT) /,
    FOR: /^(?:UPDATE|SHARE) /,
    PARTITION: /^BY /,
    WINDOW: /^\S+ AS /,
  },
};
const QUERY_START = /^(?:SELECT|WITH|VALUES|TABLE|INSERT|REPLACE|UPDATE|DELETE)$/;
const COMPOUND_UNIT = /^(?:YEAR_MONTH|(?:DAY|HOUR|MINUTE|SECOND)_(?:HOUR|MINUTE|SECOND|MICROSECOND))$/;
const SEARCH_MODE = /^(?:IN BOOLEAN MODE|IN NATURAL LANGUAGE MODE|WITH QUERY EXPANSION) /;
const OPERAND_FOLLOWS = /^(?:[(,]|SELECT|WHERE|HAVING|ON|AND|OR|NOT|WHEN)$/;
const LOOKAHEAD = 4;

export function respell(tokens: readonly Token[], upper: readonly string[], dialect: TokenDialect): string {
  const texts = tokens.map(({ text }) => text);
  const isDefinition = /^(?:CREATE|ALTER|DROP|RENAME|TRUNCATE|ANALYZE)$/.test(upper[0] ?? '');
  const start = upper.findIndex((word) => (isDefinition ? word === 'SELECT' : QUERY_START.test(word)));
  let skipped = 0;
  for (const [index, place] of placesIn(upper)) {
    if (index < skipped) continue;
    const inQuery = start >= 0 && index > start;
    const change: Change =
      inQuery && isName(place, dialect)
        ? [`\`${texts[index]}\``]
        : (sharedChange(place) ?? (dialect === 'mysql' ? mysqlChange(place, inQuery) : sqliteChange(place, inQuery)));
    if (change === undefined) continue;
    skipped = index + 1 + (change[1] ?? 0);
    texts.fill('', index, skipped)[index] = change[0];
  }
  return texts.join(' ');
}

/** Before a bracket a word is left alone, since the parser would take what is in it for a list of column names. */
function isName({ word, ahead, earlier }: Place, dialect: TokenDialect): boolean {
  if (ahead.startsWith('( ')) return false;
  if (word === 'END') return !earlier.has('CASE');
  if (word === 'WITH') return dialect === 'sqlite' && earlier.has('SELECT');
  if (word === 'OFFSET') return dialect === 'sqlite' && !earlier.has('LIMIT');
  return NAMES[dialect].has(word) || KEYWORD_BEFORE[dialect][word]?.test(ahead) === false;
}

function sharedChange({ word, before, ahead, inTables, inside }: Place): Change {
  if (before === 'AS' && word === 'MATERIALIZED' && ahead.startsWith('( ')) return [''];
  if (before === 'AS' && word === 'NOT' && ahead.startsWith('MATERIALIZED ( ')) return ['', 1];
  if (!inTables) return undefined;
  if (word === ',') return ['CROSS JOIN'];
  const isJoin = [',', 'JOIN', 'STRAIGHT_JOIN'].some((link) => inside?.has(link));
  return (word === '(' || word === ')') && !isJoin ? [''] : undefined;
}

function mysqlChange({ word, before, ahead, callee, earlier, inside }: Place, inQuery: boolean): Change {
  const isCall = ahead.startsWith('( ');
  if (word === 'MOD' && !(isCall && inside?.has(','))) return ['%'];
  if (word === '!') return ['-'];
  if (COMPOUND_UNIT.test(word)) return ['DAY'];
  if (word === 'TABLE' && /^(?:\(|UNION|EXCEPT|INTERSECT|ALL|DISTINCT)$/.test(before)) return ['SELECT * FROM'];
  if (word === 'LOCK' && ahead.startsWith('IN SHARE MODE ')) return ['FOR SHARE', 3];
  if (word === 'WITH' && /^ROLLUP (?!AS |\( )/.test(ahead)) return ['', 1];
  if (word === 'SOUNDS' && ahead.startsWith('LIKE ') && !OPERAND_FOLLOWS.test(before)) return [''];
  // The order changes nothing here, and the parser takes none after GROUP BY.
  if (inQuery && (word === 'ASC' || word === 'DESC')) return [''];
  if (word === 'INTERVAL' && isCall && inside?.has(',')) return ['`interval`'];
  if (word === 'MID' && isCall && inside?.has('FROM')) return ['SUBSTRING'];
  if (callee === 'TRIM' && /^(?:BOTH|LEADING|TRAILING)$/.test(word) && ahead.startsWith('FROM ')) return ['', 1];
  if (callee === 'CHAR' && word === 'USING' && /^\S+ \) /.test(ahead)) return ['', 1];
  if (callee === 'CAST' && earlier.has('AS') && word === 'CHARSET') return ['', 1];
  if (callee === 'CAST' && earlier.has('AS') && word === 'CHARACTER' && ahead.startsWith('SET ')) return ['', 2];
  if (word === 'INT' && /^(?:UN)?SIGNED$/.test(before) && /^(?:CAST|CONVERT)$/.test(callee)) return [''];
  if (callee === 'CAST' && earlier.has('AS') && word === 'BINARY' && before !== 'AS') return [''];
  if (word === 'MATCH' && isCall) return [''];
  if (word === 'AGAINST' && isCall && before === ')') return ['+'];
  const mode = callee === 'AGAINST' && SEARCH_MODE.exec(`${word} ${ahead}`);
  return mode ? ['', words(mode[0]).length - 1] : undefined;
}

function sqliteChange({ word, before, ahead, callee, earlier }: Place, inQuery: boolean): Change {
  if (word === 'NOT' && /^(?:GLOB|MATCH) /.test(ahead)) return [''];
  if (word === 'ISNULL') return ['IS NULL'];
  if (word === 'CROSS' && ahead.startsWith('JOIN ')) return [''];
  // A type's name is any number of words.
  if (inQuery && callee === 'CAST' && earlier.has('AS') && /^\w+$/.test(word)) return [before === 'AS' ? '`type`' : ''];
  const excluded = word === 'EXCLUDE' && /^(?:CURRENT ROW|NO OTHERS|GROUP|TIES)(?= \) )/.exec(ahead);
  return excluded ? ['', words(excluded[0]).length] : undefined;
}

function* placesIn(upper: readonly string[]): Generator<[number, Place]> {
  const contents = bracketContents(upper);
  const outermost = { callee: '', inTables: false, earlier: new Set<string>(), inside: new Set<string>() };
  const open = [outermost];
  for (const [index, word] of upper.entries()) {
    const before = upper[index - 1] ?? '(';
    if (word === '(') {
      const outer = open.at(-1) ?? outermost;
      const inside = contents.get(index) ?? new Set();
      // FROM also stands in EXTRACT, TRIM and IS DISTINCT FROM.
      const afterFrom = before === 'FROM' && outer.earlier.has('SELECT') && upper[index - 2] !== 'DISTINCT';
      const isQuery = upper[index + 1] === '(' || QUERY_START.test(upper[index + 1] ?? '');
      open.push({ callee: before, inTables: (afterFrom || before === 'JOIN') && !isQuery, earlier: new Set(), inside });
    }
    const bracket = open.at(-1) ?? outermost;
    const inside = word === '(' || word === ')' ? bracket.inside : contents.get(index + 1);
    yield [
      index,
      { ...bracket, word, before, ahead: `${upper.slice(index + 1, index + 1 + LOOKAHEAD).join(' ')} `, inside },
    ];
    bracket.earlier.add(word);
    if (word === ')') open.pop();
  }
}

/** The words directly in each bracket, by the index at which it opens. */
function bracketContents(upper: readonly string[]): Map<number, Set<string>> {
  const contents = new Map<number, Set<string>>();
  const open: Set<string>[] = [];
  for (const [index, word] of upper.entries()) {
    if (word === ')') open.pop();
    else open.at(-1)?.add(word);
    if (word !== '(') continue;
    const inside = new Set<string>();
    contents.set(index, inside);
    open.push(inside);
  }
  return contents;
}
