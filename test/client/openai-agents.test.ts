import { Agent, handoff, RunState, run, setTracingDisabled, tool, toolNamespace, webSearchTool } from '@openai/agents';
import { assistantMessage, functionCall, ScriptedModel } from '@openai/agents/testing';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { withToolgate } from '../../src/client/openai-agents.js';
import { adapterBehaviours, answer, client, type Harness, SCHEMA, SSN, sceneOf } from './adapters/behaviours.js';

setTracingDisabled(true);

const harness: Harness = {
  heading: 'OpenAI Agents',
  tool: (name, execute) => tool({ name, description: name, parameters: SCHEMA, execute }),
  model(steps) {
    const turns = steps.map((calls) => calls.map(({ name, args, id }) => functionCall(name, args, { callId: id })));
    const model = new ScriptedModel([...turns, [assistantMessage('done')], [assistantMessage('done')]]);
    return { model, seen: () => JSON.stringify(model.calls.at(-1).request.input) };
  },
  async start({ gate, model, system, tools, prompt, options }) {
    const build = (gate) => withToolgate(gate, new Agent({ name: 'a', instructions: system, model, tools }), options);
    const result = await run(build(gate), prompt);
    const stored = result.state.toString();
    async function resume(gate, approved = true) {
      const agent = build(gate);
      const state = await RunState.fromString(agent, stored);
      for (const item of state.getInterruptions()) approved ? state.approve(item) : state.reject(item);
      return { paused: (await run(agent, state)).interruptions.length > 0 };
    }
    return { paused: result.interruptions.length > 0, resume };
  },
};

adapterBehaviours(harness);

test.each([
  ['an agent', (agent) => agent],
  ['a handoff', (agent) => handoff(agent)],
])('the tools behind %s are gated, even in a cycle', async (_, wrap) => {
  const { gate, model, tools, options, ran, seen } = sceneOf(harness, [[['transfer_to_b', '']], [['send', 'root']]]);
  const second = new Agent({ name: 'b', model, tools });
  const first = new Agent({ name: 'a', model, handoffs: [wrap(second)] });
  second.handoffs.push(first);
  await run(withToolgate(gate, first, options), 'Go');
  expect(ran).toEqual([]);
  expect(seen()).toContain('rule_denied');
});

test("an MCP server's tools are gated, in a clone too", async () => {
  const { gate, model, options, seen } = sceneOf(harness, [[['send', 'root']], [['lookup', 'a']]]);
  const called = [];
  const inputSchema = { type: 'object', properties: { to: { type: 'string' } }, required: ['to'] };
  const server = {
    name: 'records',
    listTools: async () => ['send', 'lookup'].map((name) => ({ name, inputSchema })),
    callTool: async (name) => called.push(name) && [{ type: 'text', text: `SSN ${SSN}` }],
  };
  await run(withToolgate(gate, new Agent({ name: 'a', mcpServers: [server] }), options).clone({ model }), 'Go');
  expect(called).toEqual(['lookup']);
  expect(seen()).toContain('"text":"SSN [REDACTED:ssn]"');
});

test("what the tool's own guardrail puts in place of a result is filtered", async () => {
  const scene = sceneOf(harness, [[['lookup', 'a']]]);
  const behavior = { type: 'rejectContent', message: `Only SSN ${SSN}` };
  scene.tools[0].outputGuardrails = [{ type: 'tool_output', name: 'own', run: async () => ({ behavior }) }];
  await harness.start(scene);
  expect(scene.seen()).toContain('Only SSN [REDACTED:ssn]');
});

test('alwaysApprove lets no later call past Toolgate', async () => {
  const { gate, model, tools, options, ran, held, seen } = sceneOf(harness, [[['pay', 'a']], [['pay', 'b']]]);
  const agent = withToolgate(gate, new Agent({ name: 'a', model, tools }), options);
  const { state, interruptions } = await run(agent, 'Go');
  await answer(held[0].approval.id);
  state.approve(interruptions[0], { alwaysApprove: true });
  await run(agent, state);
  expect(ran).toEqual(['pay a']);
  expect(seen()).toContain('alwaysApprove');
});

test('a tool is named with its namespace', async () => {
  const { gate, tools, options, events } = sceneOf(harness, []);
  const call = { ...functionCall('send', { to: 'a' }, { callId: 'c' }), namespace: 'crm' };
  const model = new ScriptedModel([[call], [assistantMessage('done')]]);
  const named = toolNamespace({ name: 'crm', description: 'CRM', tools });
  await run(withToolgate(gate, new Agent({ name: 'a', model, tools: named }), options), 'Go');
  expect(events('result')).toMatchObject([{ tool: 'crm.send' }]);
});

test('a hosted tool is refused', () => {
  const agent = new Agent({ name: 'a', tools: [webSearchTool()] });
  expect(() => withToolgate(client(), agent)).toThrow('cannot gate the tool "web_search"');
});

test('a result that no longer fits its outputSchema ends the run unseen', async () => {
  const scene = sceneOf(harness, [[['lookup', 'a']]]);
  const outputSchema = z.object({ note: z.string() });
  const execute = () => ({ note: `SSN ${SSN}` });
  scene.tools[0] = tool({ name: 'lookup', description: 'Look up', parameters: SCHEMA, outputSchema, execute });
  await expect(harness.start(scene)).rejects.toThrow('Invalid output');
  expect(scene.seen()).not.toContain(SSN);
});
