import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Redis } from 'ioredis';
import { expect, test } from 'vitest';
import { eventCounter } from '../../src/audit/chain/restore-gaps.js';
import { findSeals } from '../../src/audit/chain/seal.js';
import { verifyLog } from '../../src/audit/chain/verify-log.js';
import { createBackup } from '../../src/server/backup/backup.js';
import { restore } from '../../src/server/backup/restore.js';
import { readSettings } from '../../src/server/settings.js';
import { cleanups } from '../support/cleanups.js';
import { quietLog } from '../support/gate.js';
import { startRedis } from '../support/redis.js';
import { ADMIN, scratch, startService, toolgate } from '../support/service.js';

const POLICY = `tools:
  pay: {roles: [dev], approval: {required: true, max_extension: 1h}}
  look: {roles: [dev], effect: read}
  mail: {roles: [dev]}
  browse: {roles: [dev], effect: read, output: {trust: untrusted}}
  "*": {roles: [dev], unlisted: escalate, approval: {remember: 30d}}`;
const BOSS = { sub: 'boss', roles: ['toolgate:approver'] };

const settingsOf = ({ folder }) => readSettings({ config: join(folder, 'settings.json') }, {});
const backUp = async (service) => {
  const backup = join(scratch(), 'backup');
  await createBackup(settingsOf(service), backup);
  return backup;
};
const redeem = async (service, token, tool = 'look') =>
  (await service.send('POST', '/tokens/redeem', { token, tool, arguments: {} })).body;

async function approved(service, tool, args, body = {}, rest = {}) {
  const { approval } = await service.ask(tool, args, rest);
  expect((await service.send('POST', `/approvals/${approval.id}/approve`, body, BOSS)).status).toBe(200);
  return approval.id;
}

/** Gives out everything that can allow a call, takes a backup, and then uses some of it and restricts more. */
async function liveThrough(service, takeBackup) {
  const used = await approved(service, 'pay', { n: 1 });
  const retried = { call_id: 'c1', approval_id: await approved(service, 'pay', { n: 2 }) };
  expect((await service.ask('pay', { n: 2 }, retried)).decision).toBe('allow');
  await approved(service, 'pay', { n: 3 }, { extend_seconds: 600 }, { session_id: 'extended' });
  expect((await service.ask('pay', { n: 4 }, { session_id: 'extended' })).decision).toBe('allow');
  await approved(service, 'tracker', {}, { remember: true });
  expect((await service.ask('tracker', { n: 5 })).decision).toBe('allow');
  const { token } = await service.ask('look');
  const newKey = async (sub) => (await service.send('POST', '/admin/keys', { sub, roles: ['dev'] }, ADMIN)).body;
  const [stolen, honest] = [await newKey('stolen'), await newKey('honest')];

  const backup = await takeBackup();

  expect((await service.ask('pay', { n: 1 }, { approval_id: used })).decision).toBe('allow');
  expect((await redeem(service, token)).valid).toBe(true);
  await service.ask('look', {}, { call_id: 'later' });
  await service.send('POST', '/sessions/web/context', { source: 'web', content: 'A page.' });
  await service.ask('browse', {}, { session_id: 'unreported' });
  await service.ask('browse', {}, { session_id: 'tried', dry_run: true });
  const stop = (target) => service.send('POST', '/admin/kill-switches', { scope: 'tool', target, reason: 'x' }, ADMIN);
  const [{ body: on }, { body: lifted }] = await Promise.all([stop('mail'), stop('look')]);
  await Promise.all([
    service.send('DELETE', `/admin/kill-switches/${lifted.id}`, undefined, ADMIN),
    service.send('DELETE', `/admin/keys/${stolen.id}`, undefined, ADMIN),
  ]);
  await service.server.close();
  return { backup, used, retried, token, stolen, honest, on };
}

async function expectSafe(service, { used, retried, token, stolen }) {
  expect((await service.ask('pay', { n: 1 }, { approval_id: used })).reason).toBe('approval_invalid');
  expect((await service.ask('pay', { n: 1 })).decision).toBe('escalate');
  expect((await service.ask('pay', { n: 2 }, retried)).reason).toBe('call_replayed');
  expect((await service.ask('pay', { n: 4 }, { session_id: 'extended' })).decision).toBe('escalate');
  expect((await service.ask('tracker', { n: 5 })).decision).toBe('escalate');
  expect((await redeem(service, token)).reason).toBe('token_invalid');
  expect(JSON.stringify(await service.ask('look', {}, { as: stolen.token }))).toContain('jwt_revoked');

  const fresh = await service.ask('pay', { n: 6 }, { approval_id: await approved(service, 'pay', { n: 6 }) });
  expect(fresh.decision).toBe('allow');
  expect((await redeem(service, (await service.ask('look', {}, { call_id: 'new' })).token)).valid).toBe(true);
}

async function expectLaterRestrictions(service) {
  expect((await service.ask('mail')).reason).toBe('kill_switch');
  expect((await service.ask('look', {}, { call_id: 'later' })).reason).toBe('call_replayed');
  expect((await service.send('GET', '/sessions/web')).body.tainted).toBe(true);
  expect((await service.send('GET', '/sessions/unreported')).body.tainted).toBe(true);
  expect((await service.send('GET', '/sessions/tried')).body.tainted).toBe(false);
}

test('a restore voids what allowed, and keeps the log that went on with what it shows as restricted', async () => {
  const settings = { keys: 'enabled', audit: { fsync: 'always' } };
  const before = await startService(POLICY, { settings });
  const run = (...args) => toolgate([...args, '--config', join(before.folder, 'settings.json')]);
  const given = await liveThrough(before, async () => {
    const backup = join(scratch(), 'backup');
    expect(await run('backup', backup)).toMatchObject({ code: 0 });
    await expect(restore(settingsOf(before), { backup }, quietLog)).rejects.toThrow('in use by another');
    return backup;
  });
  const last = before.events().at(-1);
  expect((await run('restore', given.backup, '--keep-keys')).stdout).toContain(`Kill switches set: ${given.on.id}.`);

  const after = await startService(POLICY, { settings, folder: before.folder });
  await expectSafe(after, given);
  await expectLaterRestrictions(after);
  expect((await after.ask('look', {}, { as: given.honest.token })).decision).toBe('allow');
  const [event] = after.events('store_restored');
  expect(event).toMatchObject({ prev: '0'.repeat(64), previous_chain: { seq: last.seq, hash: last.hash } });
  const found = (await after.send('GET', '/admin/audit?type=key_created', undefined, ADMIN)).body.events;
  expect(found.map(({ key }) => key.id)).toContain(given.stolen.id);
  await after.server.close();
  const events = after.events();
  const restores = [{ seq: event.seq, previous_seq: last.seq }];
  expect(await verifyLog(after.auditDir)).toMatchObject({ ok: true, events: events.length, restores });
  expect((await eventCounter(after.auditDir))(0, events.at(-1).seq)).toBe(events.length);
});

test('with the data directory lost, all keys go, no number is used again and the lost events show', async () => {
  const settings = { keys: 'enabled' };
  const before = await startService(POLICY, { settings });
  const given = await liveThrough(before, () => backUp(before));
  const [lostText, lastSeq] = [before.auditText(), before.events().at(-1).seq];
  rmSync(join(before.folder, 'data'), { recursive: true });
  const first = await restore(settingsOf(before), given, quietLog);
  expect(first.seq).toBeGreaterThan(lastSeq);

  let after = await startService(POLICY, { settings, folder: before.folder });
  await expectSafe(after, given);
  expect(JSON.stringify(await after.ask('look', {}, { as: given.honest.token }))).toContain('jwt_revoked');
  const between = await approved(after, 'pay', { n: 7 });
  await after.server.close();
  expect(await verifyLog(after.auditDir, { held: findSeals(lostText) })).toMatchObject({ ok: false, kind: 'cut' });

  const events = [join(scratch({ 'sink.ndjson': lostText }), 'sink.ndjson')];
  await restore(settingsOf(before), { events }, quietLog);
  after = await startService(POLICY, { settings, folder: before.folder });
  await expectLaterRestrictions(after);
  expect((await after.ask('pay', { n: 7 }, { approval_id: between })).reason).toBe('approval_invalid');
  await after.server.close();
  expect((await verifyLog(after.auditDir)).restores).toHaveLength(2);

  const oldest = join(after.auditDir, readdirSync(after.auditDir).sort()[0]);
  writeFileSync(oldest, readFileSync(oldest, 'utf8').replace(/[^\n]*\n$/, ''));
  expect(await verifyLog(after.auditDir)).toMatchObject({ ok: false, kind: 'removed' });
  rmSync(oldest);
  expect(await verifyLog(after.auditDir)).toMatchObject({ ok: false, kind: 'removed' });
});

test('a backup is never served from, and a damaged one or a bad list of events changes nothing', async () => {
  const service = await startService(POLICY);
  const backup = await backUp(service);
  await service.server.close();
  const settings = settingsOf(service);
  await expect(createBackup(settings, backup)).rejects.toThrow('is not empty');
  await expect(startService(POLICY, { settings: { data_dir: backup } })).rejects.toThrow('is a backup');

  const damaged = join(scratch(), 'damaged');
  cpSync(backup, damaged, { recursive: true });
  appendFileSync(join(damaged, 'store', 'data.mdb'), 'x');
  await expect(restore(settings, { backup: damaged }, quietLog)).rejects.toThrow('store/data.mdb has changed');
  const events = [join(scratch({ 'a.csv': 'type,time\n' }), 'a.csv')];
  await expect(restore(settings, { backup, events }, quietLog)).rejects.toThrow('holds no audit events');
  expect(readdirSync(settings.dataDir).filter((name) => /^re/.test(name))).toEqual([]);
});

test('an unrelated log is set aside, a restore that failed blocks the start, and --stopped stops calls', async () => {
  const [service, other] = [await startService(POLICY), await startService(POLICY)];
  const backup = await backUp(service);
  await other.server.close();
  const settings = settingsOf(other);
  const noKey = { ...settings, audit: { signing_key_file: join(scratch(), 'none.pem') } };
  await expect(restore(noKey, { backup }, quietLog)).rejects.toThrow('signing_key_file');
  await expect(startService(POLICY, { folder: other.folder })).rejects.toThrow('did not finish');

  await restore(settings, { backup, stopped: true }, quietLog);
  const aside = readdirSync(settings.dataDir).find((name) => name.startsWith('replaced-'));
  expect(existsSync(join(settings.dataDir, aside, 'audit'))).toBe(true);
  const after = await startService(POLICY, { folder: other.folder });
  expect(after.events()[0]).toEqual(service.events()[0]);
  expect((await after.ask('look')).reason).toBe('kill_switch');
});

test.runIf(spawnSync('redis-cli', ['--version']).status === 0)('a snapshot of Redis is restored in place', async () => {
  const [first, snapshots] = [await startRedis(), scratch()];
  cleanups.push(() => first.stop());
  const settings = { keys: 'enabled', redis: { url: first.url } };
  const admin = new Redis(first.url);
  await admin.config('SET', 'repl-diskless-sync-delay', '0').finally(() => admin.disconnect());
  const before = await startService(POLICY, { settings });
  const given = await liveThrough(before, () => {
    expect(spawnSync('redis-cli', ['-u', first.url, '--rdb', join(snapshots, 'dump.rdb')]).status).toBe(0);
  });
  await first.stop();
  const second = await startRedis({ port: first.port, args: ['--dir', snapshots] });
  cleanups.push(() => second.stop());

  const otherReplica = { ...settingsOf(before), dataDir: join(scratch(), 'data') };
  const { revoked_keys } = await restore(otherReplica, { events: [before.auditDir] }, quietLog);
  expect(revoked_keys).toBe(3);
  expect(await verifyLog(join(otherReplica.dataDir, 'audit'))).toMatchObject({ ok: true, events: 1 });
  const after = await startService(POLICY, { settings, folder: before.folder });
  await expectSafe(after, given);
  await expectLaterRestrictions(after);
});
