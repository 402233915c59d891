// What all the adapters take.
import type { ApprovalLink, JsonObject } from '../types.js';

/** A call that waits for a person. */
export interface HeldCall {
  /** The framework's id for the tool call. */
  callId: string;
  tool: string;
  arguments: JsonObject;
  approval: ApprovalLink;
  /** Why it is held. */
  message: string;
}

export interface AdapterOptions {
  /** One for each conversation. Default: the client's own. */
  sessionId?: string;
  /** Called when a call is held, and again if it is resumed while still pending. */
  onApproval?(held: HeldCall): unknown;
  /** False where the messages or the system prompt hold text that neither you nor the user wrote. */
  reportMessages?: boolean;
  /** Tools that Toolgate is not asked about, each with the source that its results count as, such as `web_content`. */
  ungated?: Readonly<Record<string, string>>;
}

export function isUngated({ ungated = {} }: AdapterOptions, tool: string): boolean {
  return Object.hasOwn(ungated, tool);
}

export function cannotGate(tool: string): TypeError {
  const name = JSON.stringify(tool);
  return new TypeError(
    `Toolgate cannot gate the tool ${name}, which is not a function that the framework runs here. ` +
      `Remove it, or accept it with the option ungated: {${name}: "web_content"}.`,
  );
}
