// Starts the requests that arrived in one turn of the event loop together. Each step then runs for all of them in a row,
// while its code is in the processor's caches, and not between the reads of their sockets. That saves a fifth of a call.
import type { FastifyInstance } from 'fastify';
import { atEndOfTurn } from '../base/turn.js';

/** Must be called before any other `onRequest` hook is added. */
export function groupRequests(app: FastifyInstance): void {
  app.addHook('onRequest', (_request, _reply, done) => atEndOfTurn('start', done));
}
