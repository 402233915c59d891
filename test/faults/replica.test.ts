import { once } from 'node:events';
import { renameSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { beforeAll, describe, expect, it } from 'vitest';
import { cleanups } from '../support/cleanups.js';
import { createSigningKey, signJwt, startJwksServer, TEST_ISSUER } from '../support/jwt.js';
import { spawnService } from '../support/service.js';
import {
  eventually,
  expectOutage,
  expectRecovery,
  expectRefusal,
  kill,
  POLICY,
  type Replica,
  statusOf,
  user,
} from './promises.js';

const times = (count, make) => Promise.all(Array.from({ length: count }, make));

describe('a replica with the default bounds', () => {
  const key = createSigningKey('one');
  const as = key.sign(user('alice'));
  let jwks: Awaited<ReturnType<typeof startJwksServer>>;
  let replica: Replica;

  beforeAll(async () => {
    jwks = await startJwksServer([key.jwk]);
    cleanups.push(() => jwks.close());
    jwks.answer = (response) => response.destroy();
    const issuer = { ...TEST_ISSUER, secret: undefined, jwks_url: jwks.url, jwks_refresh: '1s' };
    replica = await spawnService(POLICY, { settings: { issuers: [issuer] } });
  });

  it('denies until the JWKS first answers, and keeps its keys when it goes down again', async () => {
    await expectOutage(replica, 'keys_unavailable', as);
    jwks.answer = undefined;
    await expectRecovery(replica, as);
    jwks.answer = (response) => response.destroy();
    const { requests } = jwks;
    await eventually(() => expect(jwks.requests).toBeGreaterThan(requests));
    await expectRecovery(replica, key.sign(user('bob')));
    await expectRefusal(replica, 'keys_unavailable', createSigningKey('two').sign(user('alice')));
    jwks.answer = undefined;
  });

  it('sheds nothing of a burst of 300 calls', async () => {
    const answers = await times(300, () => replica.ask('read', {}, { as }));
    expect(new Set(answers.map((answer) => answer.reason ?? JSON.stringify(answer)))).toEqual(new Set(['allowed']));
  });

  it('decides each call by one whole policy during a reload under load', async () => {
    const reasons = new Map();
    let running = true;
    const load = times(4, async () => {
      while (running) {
        const { policy_revision, reason } = await replica.ask('send', {}, { as });
        reasons.set(`${policy_revision} ${reason}`, reason);
      }
    });
    const reload = (text) => {
      writeFileSync(`${replica.policyFile}.new`, `toolgate: 1\n${text}`);
      renameSync(`${replica.policyFile}.new`, replica.policyFile);
      replica.child.kill('SIGHUP');
    };
    try {
      reload('tools: [');
      await eventually(async () =>
        expect((await replica.send('GET', '/readyz')).body).toMatchObject({ ready: true, policy_stale: true }),
      );
      reload(POLICY.replace('send: {roles: [dev]}', 'send: {roles: [ops]}'));
      await eventually(() => expect(reasons.size).toBe(2));
    } finally {
      running = false;
      await load;
    }
    expect([...reasons.values()]).toEqual(['allowed', 'insufficient_role']);
  });

  it('logs a bounded part of a flood of bad JWTs, and stays ready', async () => {
    const forged = signJwt(user('mallory'));
    await times(10, async () => {
      for (let sent = 0; sent < 40; sent++) {
        expect(await replica.ask('read', {}, { as: forged })).toMatchObject({ status: 401, decision: 'deny' });
      }
    });
    expect(replica.events('jwt_refused').length).toBeLessThanOrEqual(100);
    expect(replica.output.stderr.length).toBeLessThan(20_000);
    await expectRecovery(replica, as);
  });
});

describe('a replica with tight bounds', () => {
  let evidence: Awaited<ReturnType<typeof startJwksServer>>;
  let replica: Replica;

  beforeAll(async () => {
    evidence = await startJwksServer([]);
    cleanups.push(() => evidence.close());
    const policy = `${POLICY}  held: {roles: [dev], approval: {required: true}}
  slow:
    roles: [dev]
    evidence: {fact: {url: "${evidence.url}/{args.id}", timeout: 5s}}
    rules: [{id: known, when: "!has(evidence.fact.keys)", then: deny}]
`;
    replica = await spawnService(policy, {
      settings: { request_timeout: '3s', overload: { max_in_flight: 2, max_event_loop_delay: '50ms' } },
      env: { NODE_OPTIONS: `--import ${new URL('stall-loop.mjs', import.meta.url)}` },
    });
  });

  it('cuts off slow clients, and serves others meanwhile', async () => {
    const head = `POST /authorize HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ${signJwt(user('slow'))}\r\nContent-Type: application/json\r\n`;
    const slow = ['', head, `${head}Content-Length: 999\r\n\r\n{`].map(async (start) => {
      const socket = connect(Number(new URL(replica.url).port), '127.0.0.1');
      socket.write(start);
      const [answer] = await Promise.all([once(socket, 'data'), once(socket, 'close')]);
      return String(answer).slice(0, 12);
    });
    await expectRecovery(replica);
    expect(await Promise.all(slow)).toEqual(Array(3).fill('HTTP/1.1 408'));
  });

  it('does not count long polls as load', async () => {
    const { approval } = await replica.ask('held');
    const polls = times(4, () => replica.send('GET', `/approvals/${approval.id}?wait=1`));
    await expectRecovery(replica);
    expect((await polls).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  });

  it('sheds past the bound on work, blocks hooks, and still takes a kill switch', async () => {
    const waiting = [];
    evidence.answer = (response) => waiting.push(response);
    const busy = times(2, (_, id) => replica.ask('slow', { id: `n${id}` }));
    await eventually(() => expect(waiting).toHaveLength(2));

    await expectRefusal(replica, 'overloaded', 'not even a JWT');
    const event = { session_id: 's', hook_event_name: 'PreToolUse', tool_name: 'read', tool_input: {} };
    const hook = await replica.send('POST', '/hooks/claude-code', event);
    expect([hook.status, hook.body.hookSpecificOutput.permissionDecision]).toEqual([200, 'deny']);
    expect(hook.text).toContain('overloaded');
    expect([await statusOf(replica, '/healthz'), (await kill(replica, 'wipe')).status]).toEqual([200, 201]);

    for (const response of waiting) response.end('{"keys": []}');
    await busy;
    await expectRecovery(replica);
    expect((await replica.ask('wipe')).reason).toBe('kill_switch');
  });

  it('sheds while its event loop runs late', async () => {
    replica.child.kill('SIGUSR2');
    await eventually(async () => expect((await replica.ask('read')).code).toBe('overloaded'));
    expect(await statusOf(replica, '/healthz')).toBe(200);
    replica.child.kill('SIGUSR2');
    await eventually(async () => expect((await replica.ask('read')).decision).toBe('allow'));
  });
});
