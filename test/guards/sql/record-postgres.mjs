// Runs each case of postgres-read-only.json in a read-only transaction on a throwaway cluster, and records the answer.
// Usage, as any user but root: node record-postgres.mjs FOLDER_OF_POSTGRES_PROGRAMS

import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const SCHEMA = `
  CREATE TABLE users (id int PRIMARY KEY, name text);
  CREATE TABLE orders (id int, user_id int, total numeric, note text, made timestamptz, data jsonb);
  INSERT INTO users VALUES (1, 'a');
  INSERT INTO orders VALUES (1, 1, 10, 'a', now(), '{"b": []}');
  CREATE SEQUENCE numbers;
  CREATE MATERIALIZED VIEW totals AS SELECT sum(total) FROM orders;
  CREATE FUNCTION purge() RETURNS int LANGUAGE sql AS 'DELETE FROM orders RETURNING 1';
  CREATE FUNCTION double_it(n int) RETURNS int RETURN n * 2;
  CREATE PROCEDURE clear_orders() LANGUAGE sql AS 'DELETE FROM orders'`;
const READ_ONLY_SQL_TRANSACTION = '25006';

const file = new URL('postgres-read-only.json', import.meta.url);
const program = (name) => join(process.argv[2], name);
const probe = createServer().listen(0, '127.0.0.1');
await once(probe, 'listening');
const port = String(probe.address().port);
await once(probe.close(), 'close');

function psql(...commands) {
  const options = ['-XAtq', '-h127.0.0.1', `-p${port}`, '-Upostgres', '-vVERBOSITY=verbose', '-vON_ERROR_STOP=1'];
  return spawnSync(program('psql'), [...options, ...commands.flatMap((sql) => ['-c', sql])], { encoding: 'utf8' });
}

function answerTo(sql) {
  const { status, stderr } = psql('BEGIN READ ONLY', sql);
  if (status === 0) return 'ran';
  if (stderr.includes(READ_ONLY_SQL_TRANSACTION)) return 'refused';
  throw new Error(`${sql} failed for another reason: ${stderr}`);
}

const data = mkdtempSync(join(tmpdir(), 'toolgate-postgres-'));
const control = (...args) => execFileSync(program('pg_ctl'), ['-D', data, '-l', join(data, 'log'), '-w', ...args]);
execFileSync(program('initdb'), ['-D', data, '-Upostgres', '-Atrust', '--no-sync']);
control('-o', `-p ${port} -h 127.0.0.1 -k ${data} -F`, 'start');
try {
  psql(SCHEMA);
  const cases = JSON.parse(readFileSync(file, 'utf8')).cases.map((entry) => ({
    ...entry,
    postgres: answerTo(entry.sql),
  }));
  writeFileSync(
    file,
    `${JSON.stringify({ server: psql('SHOW server_version').stdout.split(/\s/)[0], cases }, null, 2)}\n`,
  );
} finally {
  control('-m', 'immediate', 'stop');
  rmSync(data, { recursive: true });
}
