import { expect, it } from 'vitest';
import { answerMany } from '../../../src/http/authzen/answer.js';
import { toPrincipal } from '../../../src/identity/to-principal.js';
import { ALICE, quietLog, testGate } from '../../support/gate.js';

it('keeps the decisions made before an outage, and fails the rest', async () => {
  const { gate, audit, events } = testGate('tools: {ping: {roles: ["*"]}}');
  const { append } = audit;
  audit.append = (entry) => {
    audit.failing = events.length > 0;
    return append(entry);
  };
  const request = { principal: toPrincipal(ALICE), headers: {}, log: quietLog };
  const item = { subject: { type: 'user', id: 'alice' }, action: { name: 'ping' }, resource: { type: 'a', id: 'b' } };
  const failed = { decision: false, context: { error: { status: 500 } } };
  expect(await answerMany(gate, request, [item, item, item])).toMatchObject([{ decision: true }, failed, failed]);
  await expect(answerMany(gate, request, [item])).rejects.toThrow('disk full');
});
