import { describe, expect, it } from 'vitest';
import { dialectGate, problemsOf, WAYS } from './dialect-gate.js';

function definition(agentlock: object, parameters?: object) {
  return { name: 't', parameters, agentlock: { version: '1.1', allowed_roles: ['ops'], ...agentlock } };
}

function triggered(effect: string, source = 'web_content') {
  return { context_policy: { reject_unattributed: false, trust_degradation: { triggers: [{ source, effect }] } } };
}

describe.each(WAYS)('an AgentLock definition, %s', (way) => {
  const open = (agentlock: object, parameters?: object, ...more: string[]) =>
    dialectGate(way, definition(agentlock, parameters), ...more);

  it('may be one of a list, which may stand under tools', async () => {
    const list = [definition({}), { ...definition({ version: '1.0' }), name: 'u', description: 'Second.' }];
    for (const file of [list, { tools: list }]) {
      const { why, policy } = dialectGate(way, file);
      expect([await why('t'), await why('u')]).toEqual(['allowed', 'allowed']);
      expect(policy.entries[1].document).toMatchObject({ description: 'Second.', risk: 'high' });
    }
  });

  it('grants only its roles, and everyone only at the risk level none', async () => {
    expect(await open({}).why('t', {}, {}, { roles: ['sales'] })).toBe('insufficient_role');
    expect(await dialectGate(way, { name: 't', agentlock: {} }).why('t')).toBe('insufficient_role');
    expect(await open({ risk_level: 'none', allowed_roles: [] }).why('t', {}, {}, { roles: [] })).toBe('allowed');
    expect(await open({ risk_level: 'none', requires_auth: false }).why('t', {}, {}, { roles: [] })).toBe(
      'insufficient_role',
    );
  });

  it('needs any one of its authentication methods', async () => {
    expect(await open({ auth_methods: ['mfa'] }).why('t')).toBe('auth_method_required');
    const { why } = open({ auth_methods: ['mfa', 'magic_link'] });
    expect(await why('t')).toBe('auth_methods');
    expect(await why('t', {}, {}, { amr: ['mfa'] })).toBe('allowed');
  });

  it('checks parameters, in shorthand or as a schema', async () => {
    const { why } = open({}, { text: 'string', count: 'int' });
    expect(await why('t', { text: 'a' })).toBe('allowed');
    expect(await why('t', { count: 'a' })).toBe('invalid_arguments');
    expect(await open({}, { type: 'object', required: ['text'] }).why('t')).toBe('invalid_arguments');
  });

  it('limits the rate', async () => {
    const { why, clock } = open({ rate_limit: { max_calls: 2, window_seconds: 60 } });
    expect([await why('t'), await why('t'), await why('t')]).toEqual(['allowed', 'allowed', 'rate_limited']);
    clock.now += 60_001;
    expect(await why('t')).toBe('allowed');
  });

  it.each([
    [{}, 900],
    [{ session: { max_duration_seconds: 3600 } }, 3600],
  ])('ends the session of %j after %i seconds', async (agentlock, seconds) => {
    const { why, clock } = open(agentlock);
    await why('t');
    clock.now += seconds * 1000 - 1;
    expect(await why('t')).toBe('allowed');
    clock.now += 1;
    expect(await why('t')).toBe('session_expired');
  });

  it('keeps a call within the data boundary', async () => {
    expect(await open({}).why('t', {}, { data_boundary: 'team' })).toBe('data_boundary');
    const { why } = open({ scope: { data_boundary: 'team' } });
    expect(await why('t', {}, { data_boundary: 'team' })).toBe('allowed');
    expect(await why('t', { data_boundary: 'organization' }, { data_boundary: 'team' })).toBe('data_boundary');
    expect(await why('t', {}, { data_boundary: 'world' })).toBe('data_boundary');
  });

  it('caps the records, wherever the call states them', async () => {
    const { why } = open({ scope: { max_records: 10 } });
    expect(await why('t', { limit: 10 }, { record_count: 0 })).toBe('allowed');
    expect(await why('t', {}, { record_count: 11 })).toBe('max_records');
    for (const args of [{ record_count: 11 }, { max_results: 11 }, { limit: 0 }, { limit: -1 }, { limit: '5' }]) {
      expect(await why('t', args, { record_count: 1 })).toBe('max_records');
    }
  });

  it('sends only to known contacts', async () => {
    const { why, ask, evidence, policy } = open({ scope: { allowed_recipients: 'known_contacts_only' } });
    expect(policy.entries[0].document.evidence).toEqual({ contacts: { key: 'contacts/{principal.id}' } });
    expect(await why('t', { to: 'bo@a.example' })).toBe('evidence_unavailable');
    evidence.set('contacts', ['Bo@a.example', 'cy@b.example']);
    expect(await why('t', { to: 'BO@a.example, cy@b.example', cc: [], bcc: null })).toBe('allowed');
    expect(await why('t', {}, { recipient: 'cy@b.example' })).toBe('allowed');
    for (const key of ['to', 'cc', 'bcc', 'recipient', 'recipients']) {
      for (const value of ['x@c.example', ['bo@a.example', 'x@c.example'], 'bo@a.example;x@c.example']) {
        expect(await why('t', { to: 'bo@a.example', [key]: value })).toBe('allowed_recipients');
      }
    }
    expect((await ask('t', { to: 'bo@a.example', cc: [{ address: 'x@c.example' }] })).decision).toBe('deny');
    expect(await why('t', { to: 'bo@a.example', BCC: 'x@c.example' })).toBe('invalid_arguments');
    expect(await why('t', { to: Array(101).fill('bo@a.example') })).toBe('allowed_recipients');
    expect(await why('t', { address: 'x@c.example' })).toBe('recipient_required');
    expect((await ask('t', { to: 'x@c.example' })).message).toContain('PUT /evidence/contacts/<user id>');
  });

  it('defaults to known contacts, but asks no evidence of a tool that sends nothing', async () => {
    expect(await open({}, { to_address: 'string' }).why('t', { to_address: 'a' })).toBe('evidence_unavailable');
    const { why } = open({}, { email: 'string' });
    expect(await why('t', { email: 'x@c.example' })).toBe('allowed');
    expect(await why('t', { to: 'x@c.example' })).toBe('allowed_recipients');
    expect(await open({ scope: { allowed_recipients: 'any' } }).why('t', { to: 'x@c.example' })).toBe('allowed');
  });

  it('sends only to an allowlist', async () => {
    const { why, evidence } = open({ scope: { allowed_recipients: 'allowlist' } }, { phone: 'string' });
    evidence.set('allowlist', ['+15550100']);
    expect(await why('t', { phone: '+15550100' })).toBe('allowed');
    expect(await why('t', { phone: '+15550199' })).toBe('allowed_recipients');
  });

  it("sends only within the caller's domain", async () => {
    const { why } = open({ scope: { allowed_recipients: 'same_domain' } });
    expect(await why('t', { to: 'Bo <bo@corp.example>' }, { recipient: 'cy@corp.example' })).toBe('allowed');
    expect(await why('t', { to: 'bo@corp.example', cc: 'x@c.example' })).toBe('guard_denied');
    expect(await why('t', {}, { recipient: 'x@orp.example' })).toBe('allowed_recipients');
    expect(await why('t', {}, { recipient: 'cy@corp.example' }, { email: undefined })).toBe('allowed_recipients');
  });

  it.each(['auto', 'manual'])('redacts prohibited output under redaction: %s', async (redaction) => {
    const { report } = open({ data_policy: { prohibited_in_output: ['ssn', 'financial_data'], redaction } });
    const { output } = await report('t', 'SSN 219-09-9999, card 4111 1111 1111 1111');
    expect(output).toBe('SSN [REDACTED:ssn], card [REDACTED:credit_card]');
  });

  it("denies a clearance below the output's classification", async () => {
    const { why } = open({ data_policy: { output_classification: 'contains_pii' } });
    expect(await why('t', {}, { max_output_classification: 'internal' })).toBe('output_classification');
    expect(await why('t', {}, { max_output_classification: 'contains_phi' })).toBe('allowed');
  });

  it.each([
    [{ log_level: 'full' }, { note: 'bo@a.example' }],
    [{ log_level: 'standard' }, { note: '[REDACTED:email]' }],
    [{ log_level: 'minimal' }, undefined],
    [{ log_level: 'full', include_parameters: false }, undefined],
  ])('logs arguments as %j says', async (audit, logged) => {
    const { ask, events } = open({ audit });
    await ask('t', { note: 'bo@a.example' });
    expect(events[0].arguments).toEqual(logged);
  });

  it.each([
    [{ required: false }, {}, 'allow'],
    [{ required: true }, {}, 'escalate'],
    [{ required: true, threshold: 'first_invocation_per_session' }, {}, 'escalate'],
    [{ required: true, threshold: 'external_communication' }, {}, 'escalate'],
    [{ required: true, threshold: 'external_communication' }, { is_external: false }, 'allow'],
    [{ required: true, threshold: 'financial_above_limit' }, { is_financial: true }, 'escalate'],
    [{ required: true, threshold: 'financial_above_limit' }, { is_financial: false }, 'allow'],
    [{ required: true, threshold: 'bulk_operations' }, {}, 'escalate'],
    [{ required: true, threshold: 'bulk_operations' }, { record_count: 2 }, 'escalate'],
    [{ required: true, threshold: 'bulk_operations' }, { record_count: 1 }, 'allow'],
    [{ required: true, threshold: 'bulk_operations' }, { is_bulk: false }, 'allow'],
  ])('under the approval %j answers the context %j with %s', async (human_approval, context, decision) => {
    expect((await open({ human_approval }).ask('t', {}, context)).decision).toBe(decision);
  });

  const graded = (source: string, authority: string) => ({
    context_policy: { source_authorities: [{ source, authority }] },
  });
  it.each([
    [triggered('require_approval'), 'web_content', 'escalate'],
    [triggered('require_approval'), 'tool_output', 'allow'],
    [triggered('require_approval', 'tool_output'), 'tool_output', 'escalate'],
    [triggered('deny_writes'), 'web_content', 'deny'],
    [triggered('deny_writes'), 'peer_agent', 'escalate'],
    [triggered('elevate_logging'), 'web_content', 'allow'],
    [graded('tool_output', 'untrusted'), 'tool_output', 'escalate'],
    [graded('retrieved_document', 'derived'), 'retrieved_document', 'allow'],
    [graded('system_prompt', 'authoritative'), 'system_prompt', 'allow'],
    [{ context_policy: { trust_degradation: { enabled: false } } }, 'web_content', 'allow'],
    [{ context_policy: {} }, 'somewhere', 'deny'],
    [{ lineage_policy: { enabled: true, decision: 'deny' } }, 'peer_agent', 'deny'],
  ])('under %j answers a session that read %s with %s', async (agentlock, source, decision) => {
    const { say, ask } = open(agentlock);
    await say(source);
    expect((await ask('t')).decision).toBe(decision);
  });

  it('narrows the boundary under restrict_scope', async () => {
    const { say, why } = open({ scope: { data_boundary: 'team' }, ...triggered('restrict_scope', 'tool_output') });
    expect(await why('t', {}, { data_boundary: 'team' })).toBe('allowed');
    await say('tool_output');
    expect(await why('t', {}, { data_boundary: 'team' })).toBe('restrict_scope_0');
    expect(await why('t')).toBe('allowed');
  });

  it('rejects a session with no reported context', async () => {
    const { say, why } = open({ context_policy: { reject_unattributed: true } });
    expect(await why('t')).toBe('session_unattributed');
    await say('user_message');
    expect(await why('t')).toBe('allowed');
  });

  it('gates writes to memory', async () => {
    const memory_policy = {
      persistence: 'session',
      allowed_writers: ['agent'],
      prohibited_content: ['pii'],
      retention: { max_entries: 1 },
      require_write_confirmation: false,
    };
    const { why } = open({ memory_policy }, { key: 'string', text: 'string' });
    expect(await why('t', { key: 'a', text: 'SSN 219-09-9999' })).toBe('memory_denied');
    expect(await why('t', { key: 'a' }, { memory_actor: 'tool' })).toBe('memory_denied');
    expect(await why('t', { key: 'a' }, { memory_persistence: 'cross_session' })).toBe('memory_denied');
    expect(await why('t', { key: 'a' })).toBe('allowed');
    expect(await why('t', { key: 'b' })).toBe('memory_denied');
  });

  it("applies the memory policy's defaults", async () => {
    expect(await open({ memory_policy: {} }).why('t', {}, { memory_actor: 'system' })).toBe('memory_denied');
    const { why } = open({ memory_policy: { persistence: 'session' } });
    expect(await why('t')).toBe('memory_denied');
    expect(await why('t', {}, { memory_actor: 'system' })).toBe('approval_required');
  });

  it('gates reads of memory by reader and age', async () => {
    const memory_policy = {
      persistence: 'session',
      allowed_writers: ['agent'],
      allowed_readers: ['user'],
      retention: { max_age_seconds: 60 },
      require_write_confirmation: false,
    };
    const write = definition({ memory_policy }, { key: 'string' });
    const native = 'toolgate: 1\ntools: {recall: {effect: read}}';
    const { why, clock } = dialectGate(way, [write, { ...write, name: 'recall' }], native);
    await why('t', { key: 'a' });
    expect(await why('recall', { key: 'a' })).toBe('memory_denied');
    expect(await why('recall', { key: 'a' }, { memory_actor: 'user' })).toBe('allowed');
    clock.now += 60_000;
    expect(await why('recall', { key: 'a' }, { memory_actor: 'user' })).toBe('memory_denied');
  });

  it('applies the later blocks that have an equivalent', async () => {
    expect(await open({ defer_policy: { enabled: true, scan_plus_tool: false } }).why('t')).toBe('approval_required');
    const modify_policy = { enabled: true, transformations: [{ field: 'output', action: 'redact_pii' }] };
    expect((await open({ modify_policy }).report('t', 'bo@a.example')).output).toBe('[REDACTED:email]');
    expect(await open({ stepup_policy: { enabled: false }, rate_limit: null, memory_policy: null }).why('t')).toBe(
      'allowed',
    );
  });
});

describe('an AgentLock definition', () => {
  it.each([
    ['scope: {max_record: 1}', /^5: error: .*"max_records"/],
    ['rate_limit: {max_calls: 1}', /^5: error: .*window_seconds/],
    ['context_policy: {reject_unatributed: true}', /^5: error: .*"reject_unattributed"/],
    ['version: "2.0"', /^5: error: only versions 1/],
    ['data_policy:\n    prohibited_in_output:\n      - pii\n      - passport', /^8: error: .*"passport"/m],
    ['stepup_policy: {enabled: true}', /^5: error: post_denial_retry is on/m],
    ['defer_policy: {enabled: true}', /^5: error: scan_plus_tool is on/m],
    ['lineage_policy: {param_lineage_enabled: true}', /^5: error: param_lineage_enabled is on/m],
    ['modify_policy: {enabled: true, transformations: [{field: to, action: custom}]}', /^5: error: .*no equivalent/m],
    ['requires_auth: false', /^5: warning: .*no effect/m],
    ['audit: {retention_days: 30}', /^5: warning: .*no effect/m],
    ['human_approval: {required: true, channel: sms}', /^5: warning: .*no effect/m],
  ])('reports %j at its line', (text, problem) => {
    expect(problemsOf(`name: t\nagentlock:\n  risk_level: low\n  allowed_roles: [ops]\n  ${text}`)).toMatch(problem);
  });

  it.each([
    { to: 'string' },
    { type: 'object', properties: { to: {} } },
    { type: 'object', properties: { to: {} }, additionalProperties: false },
  ])('draws no warning about rules that its author did not write, with the parameters %j', (parameters) => {
    const scope = { max_records: 1, allowed_recipients: 'known_contacts_only' };
    expect(problemsOf(definition({ risk_level: 'low', scope }, parameters))).toBe('');
  });

  it('is refused when a list repeats a name, or has a tool with no permissions', () => {
    expect(problemsOf([definition({}), definition({})])).toContain('"t" is defined twice');
    expect(problemsOf([definition({}), { name: 'u' }])).toMatch(/error: .*agentlock/);
  });
});
