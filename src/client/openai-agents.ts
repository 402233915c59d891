// `toolgate/client/openai-agents`: the OpenAI Agents SDK.
import { Agent, type Handoff, type InputGuardrail, type Tool } from '@openai/agents';
import { Conversation } from './adapters/conversation.js';
import { gateTool, nameOf } from './adapters/openai-tool.js';
import { type AdapterOptions, cannotGate, isUngated } from './adapters/options.js';
import type { Toolgate } from './toolgate.js';

export type { AdapterOptions, HeldCall } from './adapters/options.js';

// biome-ignore lint/suspicious/noExplicitAny: the SDK's own bound for an agent of any context and output.
type AnyAgent = Agent<any, any>;

/** What each gated agent or tool was made from, so that gating it again does not ask twice. */
const originals = new WeakMap<object, object>();
const originalOf = <T extends object>(gated: T): T => (originals.get(gated) as T | undefined) ?? gated;

/** The ids of running tool calls, by session. An agent that starts meanwhile may have a model for its "user". */
const running = new Map<string | undefined, unknown[]>();

/**
 * Returns a copy of the agent in which its tools, its MCP servers' tools and the agents it hands off to are gated.
 *
 * @example
 * await run(withToolgate(gate, agent, { sessionId }), 'Refund order A-17');
 */
export function withToolgate<Given extends AnyAgent>(
  gate: Toolgate,
  agent: Given,
  options: AdapterOptions = {},
): Given {
  const conversation = new Conversation(gate, options);
  const { sessionId } = conversation.session;
  const copies = new Map<AnyAgent, AnyAgent>();

  function hear(role: unknown, content: unknown): void {
    if (!running.has(sessionId)) conversation.hear(role, content);
  }

  const listener: InputGuardrail = {
    name: 'toolgate',
    runInParallel: false,
    async execute({ input }) {
      if (typeof input === 'string') hear('user', input);
      else for (const item of input) if ('role' in item) hear(item.role, item.content);
      // A stored run does not load again if this is undefined.
      return { tripwireTriggered: false, outputInfo: null };
    },
  };

  function copyTool(given: Tool): Tool {
    const tool = originalOf(given);
    if (isUngated(options, nameOf(tool))) return tool;
    if (tool.type !== 'function') throw cannotGate(tool.name);
    const gated = gateTool(conversation, tool);
    originals.set(gated, tool);
    return gated;
  }

  function copyHandoff(target: AnyAgent | Handoff): AnyAgent | Handoff {
    if (target instanceof Agent) return copyAgent(target);
    const onInvokeHandoff: Handoff['onInvokeHandoff'] = async (...args) =>
      copyAgent(await target.onInvokeHandoff(...args));
    return target.clone({ agent: copyAgent(target.agent), onInvokeHandoff });
  }

  function copyAgent(given: AnyAgent): AnyAgent {
    const source = originalOf(given);
    const known = copies.get(source);
    if (known) return known;
    // A sandbox or realtime agent gets tools in ways that a copy does not see.
    if (source.constructor !== Agent)
      throw new TypeError(`Toolgate can gate a plain Agent, and ${source.name} is a ${source.constructor.name}.`);
    const copy = source.clone({
      tools: source.tools.map(copyTool),
      handoffs: [],
      inputGuardrails: [...source.inputGuardrails, listener],
    });
    copies.set(source, copy);
    originals.set(copy, source);
    copy.handoffs = source.handoffs.map(copyHandoff);
    copy.clone = (config) => withToolgate(gate, source.clone(config), options);
    copy.getMcpTools = async (...args) => (await source.getMcpTools(...args)).map(copyTool);
    copy.getSystemPrompt = async (context) => {
      const prompt = await source.getSystemPrompt(context);
      hear('system', prompt);
      return prompt;
    };
    forwardEvents(copy, source);
    trackTools(copy, sessionId);
    return copy;
  }

  return copyAgent(agent) as Given;
}

/** A clone starts with no listeners. */
function forwardEvents(copy: AnyAgent, source: AnyAgent): void {
  for (const event of ['agent_start', 'agent_end', 'agent_handoff', 'agent_tool_start', 'agent_tool_end'] as const)
    copy.on(event, (...args) => source.emit(event, ...args));
}

function trackTools(agent: AnyAgent, sessionId: string | undefined): void {
  const keyOf = (call: object): unknown => Reflect.get(call, 'callId');
  agent.on('agent_tool_start', (_context, _tool, { toolCall }) => {
    running.set(sessionId, [...(running.get(sessionId) ?? []), keyOf(toolCall)]);
  });
  agent.on('agent_tool_end', (_context, _tool, _result, { toolCall }) => {
    const calls = running.get(sessionId) ?? [];
    // An end is also announced for a call that failed before its start.
    const index = calls.indexOf(keyOf(toolCall));
    if (index >= 0) calls.splice(index, 1);
    if (calls.length === 0) running.delete(sessionId);
  });
}
