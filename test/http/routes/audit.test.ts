import { once } from 'node:events';
import { mkdirSync, rmSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { createParser } from 'eventsource-parser';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { auditFolder } from '../../support/audit-folder.js';
import { cleanups } from '../../support/cleanups.js';
import { signJwt } from '../../support/jwt.js';
import { scratch, startService } from '../../support/service.js';

const POLICY = `tools:
  "read_*": {roles: ["*"], effect: read}
  pay: {roles: ["*"], approval: {required: true}}`;
const AUDITOR = { sub: 'audrey', roles: ['toolgate:auditor'] };
const TRACE = 'ab'.repeat(16);

let service: Awaited<ReturnType<typeof startService>>;
let held: { decision_id: string; approval: { id: string } };

const read = (query: string, as = AUDITOR, from = service) => from.send('GET', `/admin/audit?${query}`, undefined, as);
const toolsOf = async (query: string, as = AUDITOR) => (await read(query, as)).body.events.map(({ tool }) => tool);

async function openStream(query = '', { as = AUDITOR, headers = {}, from = service } = {}) {
  const request = get(`${from.url}/admin/audit/stream?${query}`, {
    headers: { authorization: `Bearer ${signJwt(as)}`, ...headers },
  });
  cleanups.push(() => request.destroy());
  const [response] = await once(request, 'response');
  const stream = { response, messages: [], comments: [], ended: new Promise((done) => response.on('close', done)) };
  const parser = createParser({
    onEvent: (message) => stream.messages.push(message),
    onComment: (comment) => stream.comments.push(comment),
  });
  response.setEncoding('utf8').on('data', parser.feed);
  return stream;
}

async function serviceOn(entries: object[], perFile?: number) {
  const folder = scratch();
  const directory = join(folder, 'data', 'audit');
  mkdirSync(directory, { recursive: true });
  const { files } = auditFolder(entries, perFile, directory);
  return { ...(await startService(POLICY, { folder })), files };
}

beforeAll(async () => {
  service = await startService(POLICY);
  await service.ask('read_a', { b: '\u009b\u202e', 1: 1 }, { as: { sub: 'ann', tenant: 'north' }, session_id: 's1' });
  await service.ask('read_b', {}, { as: { sub: 'bob', tenant: 'south', act: { sub: 'bot' } } });
  await service.send(
    'POST',
    '/authorize',
    { tool: 'wipe', arguments: {} },
    { sub: 'cy' },
    { traceparent: `00-${TRACE}-${'1'.repeat(16)}-01` },
  );
  held = await service.ask('pay', {}, { as: { sub: 'ann', tenant: 'north' } });
  await service.send('POST', `/approvals/${held.approval.id}/approve`, {}, { sub: 'bob', tenant: 'south' });
});

describe('GET /admin/audit', () => {
  it("answers with the lines' exact text, newest first", async () => {
    const lines = service.auditText().trimEnd().split('\n');
    expect((await read('')).text).toBe(`{"events":[${lines.reverse().join(',')}]}`);
  });

  it.each([
    ['type=decision&order=oldest', ['read_a', 'read_b', 'wipe', 'pay']],
    ['decision=deny,escalate', ['pay', 'wipe']],
    ['reason=unknown_tool', ['wipe']],
    ['tool=read_*', ['read_b', 'read_a']],
    ['principal=ann&decision=allow', ['read_a']],
    ['agent=bot', ['read_b']],
    ['tenant=south', ['read_b']],
    ['session_id=s1', ['read_a']],
    [`trace_id=${TRACE}`, ['wipe']],
    ['tool=wipe&since=1h', ['wipe']],
    ['until=1h', []],
    ['since=2999-01-01', []],
  ])('filters by %s', async (query, tools) => {
    expect(await toolsOf(query)).toEqual(tools);
  });

  it('follows a decision and an approval through their events', async () => {
    expect(await toolsOf(`decision_id=${held.decision_id}`)).toEqual(['pay', 'pay']);
    expect(await toolsOf(`approval_id=${held.approval.id}`)).toEqual(['pay', 'pay', 'pay']);
  });

  it.each(['oldest', 'newest'])('pages %s first to an end, though each page is itself an event', async (order) => {
    const wanted = service.events().map(({ seq }) => seq);
    const seqs = [];
    for (let cursor = ''; cursor !== undefined; ) {
      const { body } = await read(`order=${order}&limit=5${cursor && `&cursor=${cursor}`}`);
      seqs.push(...body.events.map(({ seq }) => seq));
      cursor = body.next_cursor;
    }
    expect(seqs).toEqual(order === 'oldest' ? wanted : wanted.reverse());
  });

  it('records who read what', async () => {
    await read('tool=wipe');
    const event = { principal: { id: 'audrey' }, mode: 'query', filter: { tool: 'wipe' }, count: 1 };
    expect(service.events('audit_read').at(-1)).toMatchObject(event);
  });

  it("shows a tenant's auditor that tenant's events alone", async () => {
    const south = { ...AUDITOR, tenant: 'south' };
    expect(await toolsOf('', south)).toEqual(['read_b']);
    expect(await toolsOf('type=approval_refused', { ...AUDITOR, tenant: 'north' })).toEqual(['pay']);
    expect((await read('tenant=north', south)).status).toBe(403);
  });

  it.each(['/admin/audit', '/admin/audit/stream'])('keeps %s for people who are auditors', async (path) => {
    const callers = [null, { sub: 'root', roles: ['toolgate:admin'] }, { ...AUDITOR, act: { sub: 'bot' } }];
    const answers = await Promise.all(callers.map((as) => service.send('GET', path, undefined, as)));
    expect(answers.map(({ status }) => status)).toEqual([401, 403, 403]);
  });

  it.each(['limit=1001', 'since=soon', 'cursor=x', 'tools=a', 'order=up', 'after=-1'])('refuses %s', async (query) => {
    expect((await read(query)).body).toMatchObject({ status: 400, field: query.split('=')[0] });
  });

  it('refuses a cursor from another query or replica, and one that retention has passed', async () => {
    const other = await serviceOn(Array(30).fill({}), 10);
    const query = 'order=oldest&limit=1';
    const cursorOf = async (from) => `cursor=${(await read(query, AUDITOR, from)).body.next_cursor}`;
    const [ours, theirs] = [await cursorOf(service), await cursorOf(other)];
    expect((await read(`${query}&tool=a&${ours}`)).body.detail).toContain('another query');
    const foreign = { status: 409, detail: expect.stringContaining('another replica') };
    expect((await read(`${query}&${theirs}`)).body).toMatchObject(foreign);
    rmSync(other.files[0]);
    const removed = { status: 409, detail: expect.stringContaining('retention') };
    expect((await read(`${query}&${theirs}`, AUDITOR, other)).body).toMatchObject(removed);
    expect((await read(query, AUDITOR, other)).body.events[0].seq).toBe(11);
  });
});

describe('GET /admin/audit/stream', () => {
  it('sends new matching events with their seq as the id, and is recorded once', async () => {
    const before = service.events().length;
    const stream = await openStream('type=decision,audit_read', { as: { ...AUDITOR, tenant: 'north' } });
    await service.ask('read_c', {}, { as: { sub: 'bob', tenant: 'south' } });
    await service.ask('read_d', {}, { as: { sub: 'ann', tenant: 'north' } });
    const message = { id: String(before + 3), data: service.auditText().split('\n').at(-2) };
    await vi.waitFor(() => expect(stream.messages).toEqual([message]));
    expect(service.events().slice(before)).toMatchObject([{ type: 'audit_read', mode: 'stream' }, {}, {}]);
  });

  it('resumes from Last-Event-ID rather than after, and replays from since', async () => {
    const [first, second] = service.events('decision');
    const resumed = await openStream('type=decision&after=0', { headers: { 'last-event-id': String(first.seq) } });
    const replayed = await openStream('type=decision&since=1h');
    const firstIds = () => [resumed, replayed].map(({ messages }) => Number(messages[0]?.id));
    await vi.waitFor(() => expect(firstIds()).toEqual([second.seq, first.seq]));
  });

  it.each(['after=99999', 'after=1&after_id=not-ours'])("refuses another log's place, %s", async (query) => {
    expect((await openStream(query)).response.statusCode).toBe(409);
  });

  it('says where it is in a heartbeat', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    try {
      const stream = await openStream('tool=none');
      await service.ask('read_e');
      const { seq, id } = service.events().at(-1);
      await vi.waitFor(() => {
        vi.advanceTimersByTime(15_000);
        expect(stream.comments.at(-1)).toBe(`at ${seq} ${id}`);
      });
    } finally {
      vi.useRealTimers();
    }
  });

  it('ends when the JWT expires', async () => {
    const exp = Date.now() / 1000 + 0.3;
    const stream = await openStream('', { as: { ...AUDITOR, exp } });
    await stream.ended;
    expect([stream.response.statusCode, Date.now() >= exp * 1000 - 20]).toEqual([200, true]);
  });

  it('waits for a slow reader without losing events, and lets no reader hold up a shutdown', async () => {
    const from = await serviceOn(Array(300).fill({ note: 'x'.repeat(60_000) }));
    const [slow, stuck] = [await openStream('after=0', { from }), await openStream('after=0', { from })];
    for (const { response } of [slow, stuck]) response.pause();
    expect((await from.ask('read_a')).decision).toBe('allow');
    slow.response.resume();
    const ids = from.events().map(({ seq }) => String(seq));
    await vi.waitFor(() => expect(slow.messages.map(({ id }) => id).slice(0, ids.length)).toEqual(ids), 10_000);
    await from.server.close();
    stuck.response.on('error', () => {}).resume();
    await Promise.all([slow.ended, stuck.ended]);
    expect([slow.response.complete, stuck.messages.length < 300]).toEqual([true, true]);
  });
});
