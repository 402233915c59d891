import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileSqlGuard, type SqlGuardSettings } from '../../../src/guards/sql/sql-guard.js';
import { DIALECTS, type Dialect } from '../../../src/guards/sql/statement.js';

type Settings = Omit<SqlGuardSettings, 'type' | 'dialect'>;

function guardOf(dialect: Dialect, settings: Settings) {
  const guard = compileSqlGuard({ type: 'sql', dialect, ...settings });
  return (sql: unknown) => guard(sql, {});
}

/** Each line is an outcome and some SQL, in which `⏎` is a line break and `´` a backtick. */
function check(dialects: readonly Dialect[], settings: Settings, table: string) {
  const cases = table
    .trim()
    .split('\n')
    .map((line) => /(\w+) +(.*)/.exec(line)?.slice(1) ?? []);
  const got = dialects.flatMap((dialect) => {
    const guard = guardOf(dialect, settings);
    return cases.map(([wanted, sql = '']) => ({
      dialect,
      sql,
      wanted,
      ...guard(sql.replaceAll('⏎', '\n').replaceAll('´', '`')),
    }));
  });
  expect(got.filter(({ wanted, outcome }) => wanted !== outcome)).toEqual([]);
}

const READ_ONLY: Settings = { read_only: true, otherwise: 'escalate' };

describe('read_only', () => {
  it('allows the reads that PostgreSQL ran in a read-only transaction, and nothing that it refused', () => {
    const { cases } = JSON.parse(readFileSync(new URL('postgres-read-only.json', import.meta.url), 'utf8'));
    const guard = guardOf('postgres', { read_only: true });
    for (const { sql, guard: wanted, postgres } of cases) {
      expect(guard(sql).outcome, sql).toBe(wanted);
      if (wanted === 'allow') expect(postgres, sql).toBe('ran');
    }
    expect(cases.length).toBeGreaterThan(100);
  });

  it.each(['mysql', 'sqlite'])('allows the reads that %s ran where it may only read, and no write', (dialect) => {
    const lines = readFileSync(new URL(`${dialect}-read-only.txt`, import.meta.url), 'utf8')
      .trim()
      .split('\n')
      .slice(1);
    const guard = guardOf(dialect, { read_only: true });
    for (const line of lines) {
      const [, wanted, engine, sql] = /^(\w+) (\w+) (.*)/.exec(line);
      expect(guard(sql).outcome, sql).toBe(wanted);
      // MariaDB refuses even to explain a write, which changes nothing.
      expect(wanted === 'allow' && !sql.startsWith('EXPLAIN') ? ['ran'] : ['ran', 'refused'], sql).toContain(engine);
    }
    expect(lines.length).toBeGreaterThan(100);
  });

  it.each([
    ["http_get('https://a.test')", {}],
    ["pragma_wal_checkpoint('full')", {}],
    ["unknown('a', 1)", {}],
    ["docs(readfile('a'))", {}],
    ["docs('a')", { deny: ['d*'] }],
    ["docs('a')", { otherwise: 'deny' }],
  ])("does not take SQLite's %s for a plain search, under the function rules %j", (table, functions) => {
    expect(guardOf('sqlite', { read_only: true, functions })(`SELECT * FROM ${table}`).outcome).toBe('deny');
  });

  it.each([
    ['mysql', 'SELECT top FROM secret'],
    ['mysql', 'SELECT 1 FROM t JOIN (u, secret) ON 1'],
    ['mysql', 'SELECT 1 FROM (secret)'],
    ['mysql', 'SELECT TRIM(BOTH FROM (SELECT a FROM secret))'],
    ['mysql', 'SELECT INTERVAL(1, (SELECT a FROM secret))'],
    ['mysql', 'SELECT MATCH (a) AGAINST ((SELECT a FROM secret) IN BOOLEAN MODE) FROM t'],
    ['mysql', 'DESCRIBE secret a'],
    ['sqlite', 'SELECT interval FROM secret'],
    ['sqlite', "SELECT 1 FROM secret('a')"],
    ['sqlite', 'SELECT 1 FROM t with, secret'],
    ['sqlite', 'SELECT 1 FROM (WITH [a b] AS (SELECT 1 FROM secret) SELECT 1) with'],
    ['sqlite', 'SELECT 1 FROM t qualify CROSS JOIN secret ON 1'],
    ['sqlite', 'SELECT CAST((SELECT a AS b FROM secret) AS BIG INT)'],
    ['sqlite', 'SELECT 1 FROM t WHERE a IN secret'],
    ['sqlite', 'SELECT 1 FROM t WHERE a NOT GLOB (SELECT a FROM secret)'],
  ])('still sees every table in %s: %s', (dialect, sql) => {
    const guard = guardOf(dialect, { read_only: true, tables: { deny: ['secret'], otherwise: 'allow' } });
    expect(guard(sql).why).toContain('the table "secret"');
  });

  it('allows reads, denies writes and escalates the unknown in every dialect', () =>
    check(
      DIALECTS,
      READ_ONLY,
      `
      allow WITH t(n) AS (SELECT 1) SELECT n FROM t
      allow SELECT a, COUNT(*), round(avg(b), 2) FROM t LEFT JOIN u USING (a) GROUP BY a HAVING max(b) > 1 ORDER BY 2 DESC;
      allow SELECT CASE WHEN a IN (1, 2) THEN CAST(b AS CHAR) END, row_number() OVER (ORDER BY a), current_date FROM t
      allow SELECT 'it''s; DROP TABLE t', größe, 1.5e3, .5, t.* FROM t -- DELETE
      allow EXPLAIN DELETE FROM t
      deny SELECT 1 -- note⏎; DELETE FROM t
      deny WITH x AS (SELECT 1) DELETE FROM t
      deny WITH x AS (SELECT 1) UPDATE t SET a = 1
      deny INSERT INTO t SELECT 1
      deny CREATE TABLE t AS SELECT 1
      deny COMMIT
      escalate SELECT mine(a) FROM t
      escalate SELECT * FROM t ORDER BY other.lower(a)
      escalate SELECT 1 END DELETE FROM t
      escalate SELEC 1
      escalate ;`,
    ));

  it('reads MySQL as MySQL does', () =>
    check(
      ['mysql'],
      READ_ONLY,
      String.raw`
      allow SELECT ´a´´b´, "text", 'O\'Brien', 'a\\', _utf8mb4'x', 0xFF, @@version, 2fa, t.order FROM t # note
      allow SELECT a DIV 2, a MOD 2, IF(a, 1, 0), GROUP_CONCAT(a ORDER BY b SEPARATOR ','), DATE_SUB(NOW(), INTERVAL 1 DAY) FROM t FORCE INDEX (i) GROUP BY a WITH ROLLUP
      allow SELECT /*+ MAX_EXECUTION_TIME(100) */ data->>'$.a', TIMESTAMPDIFF(DAY, a, b), LEFT(a, 1), CONVERT(a USING utf8mb4) FROM t WHERE MATCH (a) AGAINST ('x')
      allow SHOW FULL COLUMNS FROM t; SHOW INDEX FROM t; SHOW TABLES LIKE 'a%'; DESCRIBE t; TABLE t
      allow SHOW TABLE STATUS WHERE Name = 't'
      allow EXPLAIN FORMAT=JSON SELECT 1
      deny SHOW TABLES WHERE sleep(1)
      deny SELECT 1--1; DELETE FROM t
      deny SELECT 1 /* /* */ ; DELETE FROM t; -- */
      deny SELECT * FROM t INTO OUTFILE '/tmp/x' FIELDS TERMINATED BY ','
      deny SELECT a INTO DUMPFILE '/tmp/x' FROM t
      deny SELECT a INTO @a FROM t
      deny SELECT a FROM t INTO @a
      deny SELECT @a := 1
      deny SELECT * FROM t LOCK IN SHARE MODE
      deny SELECT * FROM (SELECT * FROM t FOR UPDATE) x
      deny SELECT ´Load_File´ ('/etc/passwd')
      deny EXPLAIN ANALYZE DELETE FROM t
      deny REPLACE INTO t VALUES (1)
      deny SET GLOBAL read_only = 0
      deny LOAD DATA INFILE 'x' INTO TABLE t
      deny CALL p()
      escalate SELECT 1 /*!50000 INTO OUTFILE '/tmp/x' */
      escalate SELECT 1 /*M! , sleep(1) */
      escalate SELECT /*+ SET_VAR(sql_mode = ANSI) */ 1
      escalate SELECT '\'; DELETE FROM t; -- '
      escalate SELECT 1e1into @a
      escalate ANALYZE DELETE FROM t
      escalate DO sleep(1)`,
    ));

  it('reads SQLite as SQLite does', () =>
    check(
      ['sqlite'],
      READ_ONLY,
      String.raw`
      allow SELECT [a b], "c", x'ff', strftime('%Y', d), :name, ?1 FROM t, json_each(t.j) WHERE a GLOB 'x*'
      allow WITH t AS NOT MATERIALIZED (SELECT 1) SELECT * FROM t
      allow PRAGMA table_info(t); PRAGMA main.user_version; SELECT * FROM pragma_index_list('t')
      allow EXPLAIN QUERY PLAN SELECT 1
      deny SELECT '\'; DELETE FROM t; --'
      deny SELECT 1 /* /* */ ; DELETE FROM t; -- */
      deny PRAGMA user_version = 2
      deny PRAGMA journal_mode(wal)
      deny PRAGMA optimize
      deny SELECT * FROM pragma_optimize
      deny ATTACH 'x.db' AS x
      deny VACUUM INTO 'x.db'
      deny SELECT load_extension('x')
      escalate EXPLAIN PRAGMA foreign_keys = 0
      escalate SELECT $a(');DELETE/**/FROM/**/t;--')`,
    ));

  it('can grant what only changes the connection', () =>
    check(
      ['postgres', 'mysql'],
      { read_only: true, allow: ['transaction', 'set'] },
      `
      allow START TRANSACTION READ ONLY; SET timeout = 5; SELECT 1; COMMIT
      deny START TRANSACTION READ WRITE
      deny SET transaction_read_only = 0
      deny SET ROLE admin`,
    ));
});

describe('statement kinds', () => {
  const settings: Settings = { allow: ['select', 'insert'], escalate: ['update'], deny: ['delete'] };

  it('gives the worst outcome of all that the SQL does', () => {
    check(
      DIALECTS,
      settings,
      `
      allow INSERT INTO t SELECT * FROM u
      escalate SELECT 1; UPDATE t SET a = 1
      deny UPDATE t SET a = 1; DELETE FROM t
      deny DROP TABLE t`,
    );
    check(['postgres', 'sqlite'], settings, 'escalate INSERT INTO t VALUES (1) ON CONFLICT (a) DO UPDATE SET a = 2');
    check(['mysql'], settings, 'escalate INSERT INTO t VALUES (1) ON DUPLICATE KEY UPDATE a = VALUES(a)');
    check(['mysql', 'sqlite'], settings, 'deny REPLACE INTO t VALUES (1)');
    check(['sqlite'], settings, 'deny INSERT OR REPLACE INTO t VALUES (1)');
  });

  it('sees the actions of a MERGE, and SQL passed as text', () =>
    check(
      ['postgres'],
      { deny: ['delete'], otherwise: 'allow' },
      `
      deny MERGE INTO t USING u ON true WHEN MATCHED THEN DELETE
      allow INSERT INTO t VALUES (nextval('s'))
      escalate SELECT purge()
      escalate SELECT dblink_exec('DELETE FROM t')
      escalate DO 'BEGIN DELETE FROM t; END'`,
    ));
});

describe('tables', () => {
  const open: Settings = { otherwise: 'allow', tables: { deny: ['secrets', 'hr.*'], otherwise: 'allow' } };

  it('finds a denied table wherever it stands', () =>
    check(
      DIALECTS,
      open,
      `
      deny SELECT * FROM a JOIN SECRETS s ON true
      deny SELECT (SELECT max(x) FROM other."secrets")
      deny SELECT 1 FROM a WHERE x IN (SELECT x FROM a UNION SELECT x FROM hr.pay)
      deny INSERT INTO secrets (a) VALUES (1)
      deny UPDATE a SET x = (SELECT 1 FROM secrets)
      deny DELETE FROM secrets
      deny DROP TABLE a, secrets
      deny ALTER TABLE secrets RENAME TO a
      deny ALTER TABLE a RENAME TO secrets
      deny CREATE VIEW v AS SELECT * FROM secrets
      deny CREATE INDEX i ON secrets (a)
      deny CREATE TABLE a (x int REFERENCES secrets (x))
      deny EXPLAIN SELECT * FROM secrets
      allow SELECT secrets, 'secrets' FROM a AS secrets
      escalate DROP SCHEMA hr`,
    ));

  it('scopes the names of a WITH clause', () => {
    check(
      DIALECTS,
      open,
      `
      allow WITH secrets AS (SELECT 1), b AS (SELECT * FROM secrets) SELECT * FROM secrets, (SELECT * FROM secrets) x
      allow WITH RECURSIVE secrets AS (SELECT 1 UNION SELECT * FROM secrets) SELECT * FROM secrets
      deny WITH secrets AS (SELECT 1) SELECT * FROM main.secrets
      deny SELECT * FROM (WITH secrets AS (SELECT 1) SELECT * FROM secrets) x, secrets
      deny WITH secrets AS (SELECT 1) DELETE FROM secrets
      deny WITH secrets AS (SELECT 1) UPDATE secrets SET a = 1`,
    );
    check(
      ['postgres', 'mysql'],
      open,
      `
      deny WITH secrets AS (SELECT * FROM secrets) SELECT * FROM secrets
      deny WITH a AS (SELECT * FROM secrets), secrets AS (SELECT 1) SELECT * FROM a
      deny (WITH secrets AS (SELECT 1) SELECT * FROM secrets) UNION TABLE secrets`,
    );
  });

  it("knows each dialect's own ways to name a table", () => {
    check(
      ['postgres'],
      open,
      `
      deny COPY secrets TO STDOUT
      deny TRUNCATE secrets
      deny COMMENT ON COLUMN secrets.a IS 'x'
      escalate SET search_path = hr
      escalate SELECT table_to_xml('secrets', true, true, '')`,
    );
    check(
      ['mysql'],
      open,
      `
      deny SELECT * FROM a STRAIGHT_JOIN ´secrets´
      deny SELECT 1 IN (TABLE secrets)
      deny SHOW COLUMNS FROM pay IN hr
      deny DESCRIBE secrets
      deny CREATE TABLE a LIKE secrets
      deny RENAME TABLE secrets TO a
      deny TRUNCATE secrets
      deny DELETE x FROM a x JOIN secrets
      deny DELETE FROM x USING secrets x
      escalate USE hr`,
    );
    check(
      ['sqlite'],
      open,
      `
      deny SELECT * FROM 'secrets'
      deny SELECT * FROM [Secrets]('x')
      deny SELECT 1 IN secrets
      escalate SELECT *, not FROM secrets
      deny PRAGMA table_info(secrets)`,
    );
  });

  it('allows only what surely is the listed table', () => {
    const listed: Settings = { read_only: true, tables: { allow: ['orders', 'sales.*', '"Mixed"'] } };
    check(
      DIALECTS,
      listed,
      `
      allow SELECT a, b FROM orders, sales.q1, "Mixed" WHERE a IN (b, c) GROUP BY a, b
      deny SELECT * FROM other.orders
      deny SELECT * FROM q1`,
    );
    check(
      ['postgres'],
      listed,
      `
      allow SELECT * FROM PUBLIC.Orders
      deny SELECT * FROM "Orders"
      deny SELECT * FROM Mixed`,
    );
    check(['mysql'], listed, 'deny SELECT * FROM Orders\nallow SELECT 1 FROM DUAL');
    check(['sqlite'], listed, 'allow SELECT * FROM main."ORDERS"');
    check(['postgres'], { read_only: true, tables: { allow: ['public.*'] } }, 'allow TABLE a\ndeny TABLE pg_authid');
    check(DIALECTS, { read_only: true, tables: { allow: ['app.*'], default_schema: 'app' } }, 'allow SELECT * FROM a');
  });
});

describe('functions', () => {
  it('permits and forbids by name, but lifts a known side effect only by its full name', () =>
    check(
      ['postgres'],
      { read_only: true, functions: { allow: ['st_*', 'pg_*', 'pg_sleep'], escalate: ['report'], deny: ['md5'] } },
      `
      allow SELECT ST_Area(g), pg_sleep(1), lower(a) FROM t
      escalate SELECT report()
      deny SELECT pg_catalog.md5('a')
      deny SELECT ('a'::text).md5
      deny SELECT other.st_area(g) FROM t
      deny SELECT pg_read_file('x')`,
    ));
});

describe('sizes', () => {
  const capped: Settings = { otherwise: 'allow', max_rows: 100, max_statements: 2 };

  it('bounds the rows and statements', () => {
    check(
      DIALECTS,
      capped,
      `
      allow SELECT * FROM t LIMIT 100 OFFSET 500
      allow SELECT round(avg(a)), count(*) FROM t
      allow SELECT 1 UNION SELECT max(a) FROM t
      allow SELECT a FROM t UNION SELECT a FROM u LIMIT 5
      allow SELECT * FROM (SELECT * FROM t LIMIT 5) x
      allow UPDATE t SET a = 1
      deny SELECT * FROM t
      deny SELECT * FROM t LIMIT 101
      deny SELECT * FROM t LIMIT -1
      deny SELECT * FROM t LIMIT 1 + 1000
      deny SELECT * FROM (SELECT * FROM t LIMIT 5) x, u
      deny SELECT count(*) FROM t GROUP BY a
      deny SELECT count(*) OVER () FROM t
      deny SELECT (SELECT count(*) FROM u) FROM t
      deny SELECT a FROM t UNION SELECT count(*) FROM u
      deny SELECT * FROM t LIMIT 60; SELECT * FROM t LIMIT 60
      deny DELETE FROM t RETURNING *
      deny SELECT 1; SELECT 1; SELECT 1`,
    );
    check(
      ['postgres'],
      capped,
      `
      allow SELECT * FROM t FETCH FIRST ROW ONLY
      deny SELECT * FROM t ORDER BY a FETCH FIRST 1 ROW WITH TIES
      deny SELECT * FROM t LIMIT ALL
      deny SELECT unnest(array_agg(a)) FROM t
      deny (SELECT a FROM t LIMIT 60) UNION ALL (SELECT a FROM u LIMIT 60)
      deny COPY t TO STDOUT`,
    );
    check(['mysql', 'sqlite'], capped, 'allow SELECT * FROM t LIMIT 500, 5\ndeny SELECT * FROM t LIMIT 5, 500');
    check(['sqlite'], capped, 'deny SELECT max(a, b) FROM t\ndeny WITH x AS (SELECT 1) DELETE FROM t RETURNING *');
  });
});

describe('faults', () => {
  it('names the part and the pattern that decided', () => {
    const guard = guardOf('postgres', { read_only: true, tables: { deny: ['hr.*'] } });
    expect(guard('TABLE hr.pay').why).toBe('the table "hr.pay" matches the deny pattern "hr.*"');
    expect(guard('DELETE FROM t').why).toBe('the statement kind "delete" is not allowed under read_only');
    expect(guard(1)).toEqual({ outcome: 'deny', why: 'must be a string of SQL' });
  });

  it('points at a bad setting', () => {
    const at = (...path: unknown[]) => expect.objectContaining({ path });
    expect(() => guardOf('mysql', { read_only: true, allow: ['set', 'drop'] })).toThrow(at('allow', 1));
    expect(() => guardOf('mysql', { tables: { deny: ['a.b.c'] } })).toThrow(at('tables', 'deny', 0));
  });

  it.each(DIALECTS)('refuses huge and deep %s, and works afterwards', (dialect) => {
    const guard = guardOf(dialect, READ_ONLY);
    for (const link of ['+1', '+ 1 * 1', ' IS NULL', ' UNION SELECT 1,1', '\0', ' '.repeat(30)]) {
      expect(
        guard(`SELECT 1${link.repeat(Math.min(30_000, Math.floor(link.trim() ? 65_000 / link.length : 3000)))}`)
          .outcome,
        link,
      ).toBe('escalate');
      expect(guard('SELECT 1').outcome).toBe('allow');
    }
    for (const deep of [
      `SELECT 1 FROM a${' JOIN a'.repeat(9000)}`,
      'EXPLAIN '.repeat(8000),
      `SELECT ${'CASE '.repeat(9000)}`,
    ]) {
      expect(guard(deep).why).toMatch(/^the SQL is not understood(?!.*call stack)/);
    }
    expect(guard(`SELECT ${'('.repeat(20_000)}1${')'.repeat(20_000)}`).outcome).toBe('escalate');
    expect(guard(`SELECT * FROM t WHERE a IN (${'1, '.repeat(3000)}1)`).outcome).toBe('allow');
  });

  it.each(DIALECTS)('never throws, and never allows %s that starts with a write', (dialect) => {
    const guard = guardOf(dialect, { ...READ_ONLY, tables: { allow: ['t'] }, max_rows: 5 });
    const pieces = String.raw`SELECT FROM WITH AS t __proto__ constructor ( ) , ; . * ' " \ $$ /* */ -- # 1 LIMIT INTO
      UNION SHOW PRAGMA EXPLAIN WHERE count(*) OUTFILE TABLE = @a [ ]`.split(/\s+/);
    const text = fc.array(
      fc.oneof({ arbitrary: fc.constantFrom(...pieces), weight: 9 }, fc.string({ unit: 'binary', maxLength: 3 })),
    );
    fc.assert(
      fc.property(text, fc.constantFrom(' ', ''), (parts, gap) => {
        expect(['allow', 'escalate', 'deny']).toContain(guard(parts.join(gap)).outcome);
        expect(guard(`DELETE FROM t; SELECT ${parts.join(gap)}`).outcome).not.toBe('allow');
      }),
      { seed: 3, numRuns: 500 },
    );
  });
});
