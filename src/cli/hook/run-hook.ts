// `toolgate hook`: an event in, the service's reply out. Agents run the call on most failures, so every one blocks.
import { phaseOf } from '../../http/hooks/agents.js';
import { agentOf, DEFAULT_TIMEOUT_MS, readFlags } from './flags.js';
import { postEvent, readAll } from './post-event.js';

/** Expects `process.exitCode` to be 2, which blocks in every agent, and changes it only once a reply is written. */
export async function runHook(args: string[]): Promise<void> {
  let input: Promise<Buffer> | undefined;
  let event: Buffer | undefined;
  let ended = false;
  const end = (reply: string): void => {
    process.stdout.write(reply, (error) => (error ? exitBlocking(error.message) : process.exit(0)));
  };
  const block = async (cause: string, ready = false): Promise<void> => {
    if (ended) return;
    ended = true;
    const { blockReply, failureReason, salvageEvent } = await import('../../http/hooks/replies.js');
    const reason = ready ? cause : failureReason(cause);
    const fields = salvageEvent(event?.toString() ?? '');
    const phase = agentOf(args[0]) === 'claude-code' ? phaseOf('claude-code', fields.hook_event_name) : undefined;
    // After a tool, Claude Code takes exit code 2 for a remark and still shows the output.
    if (phase === 'after' || phase === 'failure') end(JSON.stringify(blockReply('claude-code', fields, reason)));
    else exitBlocking(reason);
  };
  const fail = (cause: string): Promise<void> => block(cause).catch(() => exitBlocking(cause));
  const limit = (ms: number): NodeJS.Timeout => setTimeout(() => fail(`There was no answer within ${ms} ms.`), ms);
  process.on('uncaughtException', (error) => (ended ? exitBlocking(String(error)) : fail(String(error))));
  for (const signal of ['SIGTERM', 'SIGINT', 'SIGHUP']) process.on(signal, () => fail(`The hook got ${signal}.`));

  try {
    const flags = readFlags(args);
    if (flags.settings) return end((await import('./settings.js')).settingsOf(flags));
    limit(flags.timeoutMs);
    input = readAll(process.stdin);
    event = await input;
    const { reply, failed } = await postEvent(flags, event);
    const { reason } = JSON.parse(reply) as { reason?: string };
    // The service may have seen only the start of a large result, so the block is built here.
    if (failed) return await block(reason || 'Toolgate failed.', true);
    if (ended) return;
    ended = true;
    end(reply === '{}' ? '' : reply);
  } catch (error) {
    if (input === undefined && !process.stdin.isTTY && !args.includes('--settings')) {
      setTimeout(() => fail((error as Error).message), DEFAULT_TIMEOUT_MS);
      event = await readAll(process.stdin).catch(() => undefined);
    }
    await fail((error as Error).message);
  }
}

function exitBlocking(reason: string): void {
  process.stderr.write(`${reason}\n`, () => process.exit(2));
}
