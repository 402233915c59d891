// The steps that every adapter takes, for one session.
import { AsyncLocalStorage } from 'node:async_hooks';
import { ApprovalPendingError, ToolgateError } from '../errors.js';
import type { Toolgate } from '../toolgate.js';
import type { Abortable, JsonObject, Permit } from '../types.js';
import { type ContextReports, contextReportsOf } from './context-reports.js';
import { judgedArguments } from './judged-arguments.js';
import type { AdapterOptions, HeldCall } from './options.js';

export interface Call extends Abortable {
  tool: string;
  callId: string;
  /** What the tool will get, after its schema's transforms. */
  input: unknown;
}

/** The session whose tool is running. An agent that a tool starts has a model for its "user". */
const runningTool = new AsyncLocalStorage<{ sessionId: string | undefined }>();

export class Conversation {
  readonly session: Toolgate;

  constructor(
    private readonly gate: Toolgate,
    private readonly options: AdapterOptions,
    defaultSessionId?: string,
  ) {
    const id = options.sessionId ?? gate.sessionId ?? defaultSessionId;
    this.session = id === undefined ? gate : gate.session(id);
  }

  get #reports(): ContextReports {
    return contextReportsOf(this.gate, this.session.sessionId);
  }

  /** Reports the text of a user's or system message, and passes over any other. */
  hear(role: unknown, content: unknown): void {
    if (this.options.reportMessages === false || (role !== 'user' && role !== 'system')) return;
    const outer = runningTool.getStore();
    if (outer && outer.sessionId === this.session.sessionId) return;
    const source = role === 'user' ? 'user_message' : 'system_prompt';
    this.#reports.add(this.session, outer ? 'peer_agent' : source, textOf(content));
  }

  /**
   * Whether the framework should pause. It spends nothing and keeps no token: `permit` decides afresh, so a denial or
   * an outage is left for it to report.
   */
  async mustPause({ tool, callId, input }: Call): Promise<boolean> {
    let held: HeldCall;
    try {
      await this.#catchUp();
      const args = judgedArguments(input);
      let answer = await this.session.authorize(tool, args, { callId, dryRun: true });
      // A dry run opens no approval.
      if (answer.decision === 'escalate' && !answer.approval)
        answer = await this.session.authorize(tool, args, { callId });
      if (answer.approval?.status !== 'pending') return false;
      held = { callId, tool, arguments: args, approval: answer.approval, message: answer.message };
    } catch (error) {
      if (error instanceof ToolgateError) return false;
      throw error;
    }
    await this.options.onApproval?.(held);
    return true;
  }

  /** Resolves only when the tool may run. `pause` may throw the framework's own signal for a held call. */
  async permit({ tool, callId, input, signal }: Call, pause?: (held: HeldCall) => void): Promise<Permit> {
    await this.#catchUp();
    const args: JsonObject = judgedArguments(input);
    try {
      return await this.session.permit(tool, args, { callId, signal, wait: false });
    } catch (error) {
      if (error instanceof ApprovalPendingError) {
        const held = { callId, tool, arguments: args, approval: error.approval, message: error.message };
        await this.options.onApproval?.(held);
        pause?.(held);
      }
      throw error;
    }
  }

  /** Runs a tool's own code, in which no message counts as the user's. */
  asTool<Result>(work: () => Result): Result {
    return runningTool.run({ sessionId: this.session.sessionId }, work);
  }

  #catchUp(): Promise<void> {
    const reports = this.#reports;
    // A hosted tool can run in the very model turn that makes this call, so its results are taken as read.
    for (const [tool, source] of Object.entries(this.options.ungated ?? {})) reports.add(this.session, source, tool);
    return reports.flush();
  }
}

/** Files, images and tool results that ride in a user's message are not the user's words. */
function textOf(content: unknown): string {
  if (typeof content === 'string') return content;
  if (!Array.isArray(content)) return '';
  return content
    .filter((part) => ['text', 'input_text'].includes(part?.type) && part.source_type === undefined)
    .map((part) => part.text)
    .join('\n');
}

export function warningText(warnings: readonly string[]): string {
  return warnings.map((warning) => `Toolgate warning: ${warning}`).join('\n');
}
