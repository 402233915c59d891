// Gates an OpenAI Agents tool. `invoke` stays as it is: the SDK finds the schema and the MCP server by its identity.
import {
  type FunctionTool,
  ToolGuardrailFunctionOutputFactory as Outcome,
  type RunContext,
  type ToolGuardrailFunctionOutput,
  type ToolInputGuardrailDefinition,
  type ToolOutputGuardrailData,
  type ToolOutputGuardrailDefinition,
} from '@openai/agents';
import { ResultWithheldError, ToolgateError } from '../errors.js';
import type { Permit } from '../types.js';
import { type Conversation, warningText } from './conversation.js';

/** By call id. Only `needsApproval` is shown the input after the schema's transforms. */
const runs = new WeakMap<RunContext, Map<string, { input: unknown; permit?: Permit }>>();

/** The SDK hands guardrails a failure as one of these sentences. */
const FAILURE = /^(An error occurred while running the tool|Tool '.*' timed out)/;
const NOT_SEEN =
  'This call was not made, because its arguments were not shown to Toolgate. The application must not use alwaysApprove.';

/** `namespace.name` for a tool from `toolNamespace`, so that two namespaces never share a grant. */
export function nameOf(tool: { name: string }): string {
  const key = Object.getOwnPropertySymbols(tool).find(({ description }) => description === 'functionToolNamespace');
  return key ? `${Reflect.get(tool, key)}.${tool.name}` : tool.name;
}

export function gateTool(conversation: Conversation, tool: FunctionTool): FunctionTool {
  const name = nameOf(tool);

  const needsApproval: FunctionTool['needsApproval'] = async (context, input, callId = '') => {
    runs.set(context, (runs.get(context) ?? new Map()).set(callId, { input: structuredClone(input) }));
    const own = await tool.needsApproval(context, input, callId);
    return (await conversation.mustPause({ tool: name, callId, input })) || own;
  };

  const authorize: ToolInputGuardrailDefinition = {
    type: 'tool_input',
    name: 'toolgate',
    async run({ context, toolCall: { callId } }) {
      const call = runs.get(context)?.get(callId);
      if (call === undefined) return Outcome.rejectContent(NOT_SEEN);
      try {
        call.permit = await conversation.permit({ tool: name, callId, input: call.input });
        return Outcome.allow();
      } catch (error) {
        runs.get(context)?.delete(callId);
        if (error instanceof ToolgateError) return Outcome.rejectContent(error.modelMessage);
        throw error;
      }
    },
  };

  async function filter({ context, toolCall, output }: ToolOutputGuardrailData): Promise<ToolGuardrailFunctionOutput> {
    const permit = runs.get(context)?.get(toolCall.callId)?.permit;
    runs.get(context)?.delete(toolCall.callId);
    if (permit === undefined) return Outcome.rejectContent(NOT_SEEN);
    const status = typeof output === 'string' && FAILURE.test(output) ? 'error' : 'success';
    // Blocks go in the shape of an MCP result, whose text the service reads for trusted fields.
    const blocks = !tool.outputSchema && areBlocks(output);
    let shown = output;
    try {
      const sent = blocks ? { content: [output].flat() } : output;
      const { decisionId } = permit;
      const filtered = await conversation.session.reportResult({ tool: name, decisionId, status, output: sent });
      if (filtered.blocked) shown = filtered.output;
      else if (filtered.findings.some(({ action }) => action !== 'reported'))
        shown = blocks ? (filtered.output as { content: unknown }).content : filtered.output;
    } catch (error) {
      return Outcome.rejectContent(new ResultWithheldError(error).modelMessage);
    }
    if (permit.warnings.length > 0 && !tool.outputSchema) shown = `${asText(shown)}\n\n${warningText(permit.warnings)}`;
    return shown === output ? Outcome.allow() : Outcome.rejectContent(asText(shown));
  }

  // The first guardrail to replace a result is the last to run, so its replacement is filtered there.
  const theirs = (tool.outputGuardrails ?? []).map(
    (guardrail): ToolOutputGuardrailDefinition => ({
      ...guardrail,
      async run(data) {
        const outcome = await guardrail.run(data);
        if (outcome.behavior?.type !== 'rejectContent') return outcome;
        const { behavior } = await filter({ ...data, output: outcome.behavior.message });
        return behavior.type === 'allow' ? outcome : { ...outcome, behavior };
      },
    }),
  );

  return Object.create(Object.getPrototypeOf(tool), {
    ...Object.getOwnPropertyDescriptors(tool),
    ...Object.getOwnPropertyDescriptors({
      needsApproval,
      inputGuardrails: [...(tool.inputGuardrails ?? []), authorize],
      outputGuardrails: [...theirs, { type: 'tool_output', name: 'toolgate', run: filter }],
    }),
  });
}

function areBlocks(output: unknown): boolean {
  const items = [output].flat() as (Record<string, unknown> | undefined)[];
  // A block keeps its payload under its type's name, unlike a record such as {type: 'file', name}.
  const isBlock = (item: (typeof items)[number]): boolean =>
    ['text', 'image', 'file'].some((type) => item?.type === type && (type in item || 'mimeType' in item));
  return items.length > 0 && items.every(isBlock);
}

/** A guardrail can put only text in a result's place. */
function asText(output: unknown): string {
  if (typeof output === 'string') return output;
  if (!areBlocks(output)) return JSON.stringify(output ?? null);
  const blocks = [output].flat() as { type: string }[];
  return blocks.map((block) => ('text' in block ? asText(block.text) : `[${block.type} left out]`)).join('\n');
}
