// Reports and filters what a LangChain tool returns: a ToolMessage, or a Command that adds messages.
import {
  type BaseMessage,
  type BaseMessageLike,
  coerceMessageLikeToMessage,
  type MessageContent,
  ToolMessage,
} from '@langchain/core/messages';
import type { Command } from '@langchain/langgraph';
import { ResultWithheldError } from '../errors.js';
import type { Toolgate } from '../toolgate.js';
import type { Permit } from '../types.js';
import { warningText } from './conversation.js';

/** The messages that a result adds to `history`, marked so that none is later taken for the user's. */
export function addedMessages(result: ToolMessage | Command, history: readonly BaseMessage[]): BaseMessage[] {
  if (ToolMessage.isInstance(result)) return [result];
  const added: BaseMessage[] = [];
  const collect = ([key, value]: [string, unknown]): [string, unknown] => {
    if (key !== 'messages' || !value) return [key, value];
    const messages = ([value].flat() as BaseMessageLike[]).map(coerceMessageLikeToMessage);
    // A hand-off passes the history along.
    added.push(...messages.filter((message) => !history.includes(message) && message.type !== 'remove'));
    return [key, messages];
  };
  const { update } = result;
  if (Array.isArray(update)) result.update = update.map(collect);
  else if (update) result.update = Object.fromEntries(Object.entries(update).map(collect));
  for (const message of added) {
    message.additional_kwargs = { ...message.additional_kwargs, lc_source: 'tool' };
    message.lc_kwargs = { ...message.lc_kwargs, additional_kwargs: message.additional_kwargs };
  }
  return added;
}

/** Changes the messages in place, which keeps their ids, artifacts and classes. */
export async function filterMessages(session: Toolgate, permit: Permit, messages: BaseMessage[]): Promise<void> {
  const { tool, decisionId, warnings } = permit;
  const failed = messages.some((message) => ToolMessage.isInstance(message) && message.status === 'error');
  const report = (output: unknown) =>
    session.reportResult({ tool, decisionId, output, status: failed ? 'error' : 'success' }).catch((error) => {
      throw new ResultWithheldError(error);
    });
  if (messages.length === 0) await report(null);
  for (const message of messages) {
    const { content } = message;
    // Blocks go in the shape of an MCP result, whose text the service reads for trusted fields.
    const { output, blocked } = await report(typeof content === 'string' ? content : { content });
    const whole = blocked || typeof content === 'string';
    setContent(message, whole ? (output as string) : (output as { content: MessageContent }).content);
  }
  const answer = messages.find((message) => ToolMessage.isInstance(message));
  if (answer === undefined || warnings.length === 0) return;
  const text = warningText(warnings);
  const { content } = answer;
  setContent(answer, typeof content === 'string' ? `${content}\n\n${text}` : [...content, { type: 'text', text }]);
}

function setContent(message: BaseMessage, content: MessageContent): void {
  message.content = content;
  // A checkpoint is written from the constructor's arguments.
  message.lc_kwargs = { ...message.lc_kwargs, content, contentBlocks: undefined };
}
