// `toolgate/client/langchain`: a middleware for LangChain's `createAgent`.
import { type BaseMessage, ToolMessage } from '@langchain/core/messages';
import { Runnable } from '@langchain/core/runnables';
import { interopParseAsync, isInteropZodSchema } from '@langchain/core/utils/types';
import { type Command, interrupt, isGraphBubbleUp } from '@langchain/langgraph';
import { type AgentMiddleware, createMiddleware, type ToolCallRequest } from 'langchain';
import { Conversation } from './adapters/conversation.js';
import { addedMessages, filterMessages } from './adapters/langchain-results.js';
import { type AdapterOptions, cannotGate, type HeldCall, isUngated } from './adapters/options.js';
import { ToolDeniedError, ToolgateError } from './errors.js';
import type { Toolgate } from './toolgate.js';

export type { AdapterOptions, HeldCall } from './adapters/options.js';

/** The value of the interrupt for a held call. */
export interface ToolgateInterrupt extends HeldCall {
  type: 'toolgate_approval';
}

/**
 * List it last, so that no other middleware changes a call after it was judged. The session defaults to `thread_id`.
 *
 * @example
 * createAgent({ model, tools, checkpointer, middleware: [toolgateMiddleware(gate)] });
 */
export function toolgateMiddleware(gate: Toolgate, options: AdapterOptions = {}): AgentMiddleware {
  function open({ configurable }: ToolCallRequest['runtime'], messages: readonly BaseMessage[]): Conversation {
    const conversation = new Conversation(gate, options, configurable?.thread_id?.toString());
    for (const { type, content, name, additional_kwargs } of messages) {
      // Summaries and other agents' words are written in the user's role, with a source or a name.
      if (!name && !additional_kwargs?.lc_source) conversation.hear(type === 'human' ? 'user' : type, content);
    }
    return conversation;
  }

  return createMiddleware({
    name: 'Toolgate',
    wrapModelCall(request, handler) {
      for (const tool of request.tools) {
        const name = String(tool.name ?? (tool as { type?: unknown }).type ?? Object.keys(tool)[0]);
        if (!Runnable.isRunnable(tool) && !isUngated(options, name)) throw cannotGate(name);
      }
      open(request.runtime, request.state.messages).hear('system', request.systemMessage.content);
      return handler(request);
    },
    async wrapToolCall(request, handler) {
      const { toolCall, runtime, state } = request;
      const { name: tool, id: callId = crypto.randomUUID() } = toolCall;
      const { signal } = runtime;
      const conversation = open(runtime, state.messages);
      const failure = (content: string) =>
        new ToolMessage({ content, name: tool, tool_call_id: callId, status: 'error' });
      const run = async (): Promise<ToolMessage | Command> => {
        try {
          return await conversation.asTool(() => handler(request));
        } catch (error) {
          // Without a middleware, LangChain too shows the model a tool's error.
          if (isGraphBubbleUp(error) || signal?.aborted) throw error;
          return failure(String(error));
        }
      };
      if (isUngated(options, tool)) {
        const result = await run();
        addedMessages(result, state.messages);
        return result;
      }
      try {
        if (wasDeclined()) throw new ToolDeniedError('approval_rejected', 'The user declined it.');
        const permit = await conversation.permit({ tool, callId, input: await inputOf(request), signal }, pause);
        const result = await run();
        await filterMessages(conversation.session, permit, addedMessages(result, state.messages));
        return result;
      } catch (error) {
        if (error instanceof ToolgateError) return failure(error.modelMessage);
        throw error;
      }
    },
  });
}

/** LangChain applies the schema only inside the tool, after every middleware. */
async function inputOf({ tool, toolCall }: ToolCallRequest): Promise<unknown> {
  const schema = tool?.schema;
  if (!isInteropZodSchema(schema)) return toolCall.args;
  try {
    return await interopParseAsync(schema, toolCall.args);
  } catch (error) {
    throw new ToolgateError('invalid_arguments', `The arguments do not fit the schema: ${(error as Error).message}`);
  }
}

/** Takes every answer that this call was resumed with. A no holds whatever Toolgate would say by now. */
function wasDeclined(): boolean {
  for (;;) {
    try {
      if (interrupt<null, { approved?: unknown } | null>(null)?.approved === false) return true;
    } catch {
      // There is no further answer, or no checkpointer.
      return false;
    }
  }
}

function pause(held: HeldCall): void {
  try {
    interrupt<ToolgateInterrupt>({ type: 'toolgate_approval', ...held });
  } catch (error) {
    // With no checkpointer the graph cannot pause, and the model is given the link instead.
    if (isGraphBubbleUp(error)) throw error;
  }
}
