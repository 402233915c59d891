import type { FastifyReply } from 'fastify';

/** Aborts when the client goes away or the replica starts to shut down, so that a long answer holds up neither. */
export function whileConnected(reply: FastifyReply, draining: AbortSignal): AbortSignal {
  const controller = new AbortController();
  const abort = (): void => controller.abort();
  if (draining.aborted) abort();
  draining.addEventListener('abort', abort, { signal: controller.signal });
  reply.raw.once('close', abort);
  return controller.signal;
}
