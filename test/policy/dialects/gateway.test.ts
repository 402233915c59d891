import { describe, expect, it } from 'vitest';
import { dialectGate, problemsOf, WAYS } from './dialect-gate.js';

const TOOLS = `
tools:
  wiki_read: {risk: low, allowed_groups: [ops, audit], write: false, approval_required: false}
  wiki_edit: {allowed_groups: [ops], write: true}
  cloud_dev_list: {allowed_groups: [ops], write: false, allowed_accounts: [sandbox, 101234567890]}
  cloud_restart: {allowed_groups: [ops], production_allowed: false}
  cloud_scale: {allowed_groups: [ops], production_allowed: true}
  chat_post:
    allowed_groups: [ops]
    allowed_channels: [releases, 'a"b\\c']
  db_migrate:
    risk: high
    allowed_groups: [ops]
    approval_required: true
    approval_groups: [dba]
    change_ticket_required: true
    rollback_plan_required: true
  orphan: {write: false}
`;
const CHANGE = { change_ticket: 'CHG-1', rollback_plan: 'Restore the snapshot.' };

describe.each(WAYS)('a gateway policy, %s', (way) => {
  const open = (head = '') => dialectGate(way, head + TOOLS);

  it('keeps the version, risk and effect', () => {
    const { policy } = open('version: 2026-03-01');
    expect(policy.versions).toEqual(['2026-03-01']);
    const entry = (name) => policy.entries.find(({ pattern }) => pattern === name).document;
    expect(entry('wiki_read')).toMatchObject({ risk: 'low', effect: 'read' });
    expect(entry('db_migrate')).toMatchObject({ risk: 'high', effect: 'write', approval: { approvers: ['dba'] } });
  });

  it('needs one of the groups and a compliant device', async () => {
    const { why } = open();
    expect(await why('wiki_read', {}, {}, { roles: [], groups: ['audit'] })).toBe('allowed');
    expect(await why('wiki_read', {}, {}, { roles: ['sales'] })).toBe('insufficient_role');
    expect(await why('wiki_read', {}, {}, { device_compliant: undefined })).toBe('device_not_compliant');
    expect(await why('orphan')).toBe('insufficient_role');
    expect(await why('wiki_delete')).toBe('unknown_tool');
  });

  it('needs a listed channel and account', async () => {
    const { why, ask } = open();
    for (const channel of ['releases', 'a"b\\c']) expect(await why('chat_post', { channel })).toBe('allowed');
    for (const channel of [undefined, null, 'general', 'Releases', ['releases']]) {
      expect(await why('chat_post', channel === undefined ? {} : { channel })).toBe('allowed_channels');
    }
    expect(await why('chat_post', { channel: 'releases', Channel: 'general' })).toBe('invalid_arguments');
    expect(await why('cloud_dev_list', { account: '101234567890' })).toBe('allowed');
    expect(await why('cloud_dev_list', { account: 'other' })).toBe('allowed_accounts');
    expect((await ask('cloud_dev_list')).message).toBe('Send the argument account, as one of: sandbox, 101234567890.');
  });

  it('denies production as the account or environment, however it is spelt', async () => {
    const { why, ask } = open();
    for (const name of ['production', 'PRODUCTION', ' Prod ', 'eu-prod-2']) {
      for (const stated of [{ account: name }, { environment: name }]) {
        expect(await why('cloud_restart', stated)).toBe('production_allowed');
        expect(await why('cloud_restart', {}, stated)).toBe('production_allowed');
        expect(await why('cloud_scale', stated)).toBe('allowed');
      }
    }
    expect((await ask('cloud_restart', { account: ['production'] })).decision).toBe('deny');
    for (const account of ['staging', 'non-prod', 'products', 12]) {
      expect(await why('cloud_restart', { account })).toBe('allowed');
    }
  });

  it('needs the ticket and the rollback plan, and then an approval', async () => {
    const { why } = open();
    expect(await why('db_migrate', {}, { ...CHANGE, change_ticket: ' ' })).toBe('context_required');
    expect(await why('db_migrate', CHANGE, { change_ticket: 'CHG-1' })).toBe('context_required');
    expect(await why('db_migrate', {}, CHANGE)).toBe('approval_required');
  });

  it.each([
    ['all_write_tools_disabled: false, read_only_mode: no, disabled_users: [], disabled_connectors: null', []],
    ['all_write_tools_disabled: true', ['wiki_edit', 'cloud_scale']],
    ['read_only_mode: yes', ['wiki_edit', 'cloud_scale']],
    ['disabled_connectors: [wiki]', ['wiki_read', 'wiki_edit']],
    ['disabled_connectors: [Cloud]', ['cloud_dev_list', 'cloud_scale']],
    ['disabled_connectors: [cloud-dev, wiki_edit]', ['wiki_edit', 'cloud_dev_list']],
    ['disabled_users: [erin]', []],
    ['disabled_users: [dana]', ['wiki_read', 'wiki_edit', 'cloud_dev_list', 'cloud_scale']],
    ['disabled_users: [Dana@corp.example]', ['wiki_read', 'wiki_edit', 'cloud_dev_list', 'cloud_scale']],
  ])('obeys the kill switch %s', async (stated, stopped) => {
    const { why } = open(`kill_switch: {${stated}}`);
    for (const tool of ['wiki_read', 'wiki_edit', 'cloud_dev_list', 'cloud_scale']) {
      expect(await why(tool, { account: 'sandbox' })).toBe(stopped.includes(tool) ? 'kill_switch' : 'allowed');
    }
  });

  it('takes __proto__ for a name', async () => {
    const { why } = dialectGate(way, 'tools:\n  __proto__: {allowed_groups: [ops], allowed_channels: [a]}');
    expect(await why('__proto__')).toBe('allowed_channels');
    expect({}).not.toHaveProperty('roles');
  });
});

describe('a gateway policy', () => {
  it("locates its checks at the original's lines", () => {
    const { entries } = dialectGate('loaded', TOOLS).policy;
    const [chat, db] = ['chat_post', 'db_migrate'].map((name) => entries.find(({ pattern }) => pattern === name));
    expect(chat.locate('roles').line).toBe(9);
    expect(chat.rules[0].location.line).toBe(10);
    expect(db.locate('require', 'context', 1).line).toBe(17);
  });

  it.each([
    ['tools:\n  a:\n    allowed_groups: [x]\n    alowed_channels: [y]', /^4: error: .*"allowed_channels"/],
    ['kill_switch:\n  disabled_regions: [eu]', /^2: error: .*disabled_regions/],
    ['kill_switch:\n  disabled_users:\n    - a\n    - " b"', /^4: error: .*white space/],
    ['tools:\n  a: {allowed_groups: ["*"]}', /^2: error: "\*" is no wildcard/],
    ['tools:\n  a_*: {allowed_groups: [x]}', /^2: error: .*would be a glob/],
    ['tools:\n  a: {allowed_groups: [x], approval_required: true, approval_groups: []}', /nobody could approve/],
    [`kill_switch:\n  disabled_connectors: [wikki]${TOOLS}`, /^2: warning: .*did you mean "wiki"/m],
  ])('reports what is wrong with %j', (text, problem) => {
    expect(problemsOf(text)).toMatch(problem);
  });
});
