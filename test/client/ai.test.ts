import { generateText, stepCountIs, streamText, ToolLoopAgent, tool } from 'ai';
import { convertArrayToReadableStream, MockLanguageModelV3 } from 'ai/test';
import { expect, test } from 'vitest';
import { withToolgate } from '../../src/client/ai.js';
import { adapterBehaviours, client, type Harness, SCHEMA, SSN, sceneOf } from './adapters/behaviours.js';

const usage = { inputTokens: { total: 1 }, outputTokens: { total: 1 } };
const stopWhen = stepCountIs(10);

const harness: Harness = {
  heading: 'Vercel AI SDK',
  tool: (_name, execute) => tool({ inputSchema: SCHEMA, execute }),
  toolSet: Object.fromEntries,
  model(steps) {
    let seen = '';
    const left = [...steps];
    async function doGenerate({ prompt }) {
      seen = JSON.stringify(prompt);
      const calls = left.shift()?.map(({ name, args, id }) => ({
        type: 'tool-call',
        toolCallId: id,
        toolName: name,
        input: JSON.stringify(args),
      }));
      const finishReason = { unified: calls ? 'tool-calls' : 'stop' };
      return { content: calls ?? [{ type: 'text', text: 'done' }], finishReason, usage, warnings: [] };
    }
    async function doStream(request) {
      const { content, finishReason } = await doGenerate(request);
      const calls = content.filter(({ type }) => type === 'tool-call');
      return { stream: convertArrayToReadableStream([...calls, { type: 'finish', finishReason, usage }]) };
    }
    return { model: new MockLanguageModelV3({ doGenerate, doStream }), seen: () => seen };
  },
  async start({ gate, model, system, tools, prompt, options }) {
    async function go(gate, messages) {
      const result = await generateText({
        model,
        messages,
        stopWhen,
        ...withToolgate(gate, { system, tools }, options),
      });
      const requests = result.content.filter(({ type }) => type === 'tool-approval-request');
      const stored = JSON.stringify([...messages, ...result.response.messages]);
      function resume(gate, approved = true) {
        const content = requests.map(({ approvalId }) => ({ type: 'tool-approval-response', approvalId, approved }));
        return go(gate, [...JSON.parse(stored), { role: 'tool', content }]);
      }
      return { paused: requests.length > 0, resume };
    }
    return go(gate, [{ role: 'user', content: [{ type: 'text', text: prompt }] }]);
  },
};

adapterBehaviours(harness);

test('a streaming tool shows only its last result, filtered', async () => {
  async function* lookup() {
    yield `so far ${SSN}`;
    yield `SSN ${SSN}`;
  }
  const { gate, model, tools, prompt, options } = sceneOf(harness, [[['lookup', 'a']]], { works: { lookup } });
  const outputs = [];
  for await (const part of streamText({ model, prompt, stopWhen, ...withToolgate(gate, { tools }, options) })
    .fullStream)
    if (part.type === 'tool-result') outputs.push(part.output);
  expect(outputs).toEqual(['SSN [REDACTED:ssn]']);
});

test("a ToolLoopAgent's instructions are reported, and a denial carries its cause", async () => {
  const { gate, model, tools, prompt, options, events } = sceneOf(harness, [[['send', 'root']]]);
  const agent = new ToolLoopAgent(withToolgate(gate, { model, tools, instructions: 'Be brief.' }, options));
  const { steps } = await agent.generate({ prompt });
  expect(steps[0].content.at(-1)).toMatchObject({ type: 'tool-error', error: { cause: { code: 'rule_denied' } } });
  expect(events('context').map(({ source }) => source)).toContain('system_prompt');
});

test("a tool's own needsApproval still pauses it, and nothing is spent meanwhile", async () => {
  const scene = sceneOf(harness, [[['once', 'a']]]);
  scene.tools.once.needsApproval = true;
  const { paused, resume } = await harness.start(scene);
  expect([paused, scene.events('decision').map(({ dry_run }) => dry_run)]).toEqual([true, [true]]);
  await resume(client());
  expect(scene.ran).toEqual(['once a']);
});

test('a tool that the provider runs is refused unless it is listed', () => {
  const tools = { search: { type: 'provider', id: 'test.search', args: {}, inputSchema: SCHEMA } };
  expect(() => withToolgate(client(), { tools })).toThrow('cannot gate the tool "search"');
  expect(withToolgate(client(), { tools }, { ungated: { search: 'web_content' } }).tools).toEqual(tools);
});
