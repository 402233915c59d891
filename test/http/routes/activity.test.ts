import { beforeAll, expect, it } from 'vitest';
import { ADMIN, startService } from '../../support/service.js';

let service: Awaited<ReturnType<typeof startService>>;
const activity = (query = '', as = ADMIN) => service.send('GET', `/admin/activity${query}`, undefined, as);

beforeAll(async () => {
  service = await startService('tools: {search: {roles: ["*"]}}');
  await service.ask('search');
  await service.ask('Drop_Table', {}, { as: { sub: 'bob' } });
  await service.ask('search', {}, { dry_run: true });
});

it('lists decisions newest first, and none again after the cursor', async () => {
  const { body } = await activity();
  expect(body.decisions).toMatchObject([
    { decision: 'deny', reason: 'unknown_tool', tool: 'Drop_Table', principal: 'bob' },
    { decision: 'allow', tool: 'search' },
  ]);
  expect(body).toMatchObject({ bucket_seconds: 60, top_denied_principals: [{ name: 'bob', count: 1 }] });
  expect((await activity(`?after=${body.cursor}`)).body.decisions).toEqual([]);
});

it.each(['decision=deny', 'tool=drop', 'principal=BO'])('filters by %s', async (query) => {
  expect((await activity(`?${query}`)).body.decisions).toMatchObject([{ tool: 'Drop_Table' }]);
});

it.each(['minutes=0', 'minutes=1441', 'after=x', 'decision=maybe'])('refuses %s by name', async (query) => {
  expect((await activity(`?${query}`)).body).toMatchObject({ status: 400, field: query.split('=')[0] });
});

it('is for admins and auditors', async () => {
  expect((await activity('', { sub: 'bob' })).status).toBe(403);
  expect((await activity('', { sub: 'bob', roles: ['toolgate:auditor'] })).status).toBe(200);
});
