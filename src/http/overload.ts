// Past its bounds a replica refuses at once: a queue would only turn every answer into a timeout.
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { AGENTS, type Agent, OUTCOME_HEADER } from './hooks/agents.js';
import { blockReply, failureReason, salvageEvent } from './hooks/replies.js';
import { type Problem, sendProblem } from './problem.js';

export interface OverloadSettings {
  maxInFlight: number;
  maxEventLoopDelayMs: number;
}

const OVERLOADED: Problem = { status: 503, code: 'overloaded', detail: 'Toolgate is overloaded. Try again shortly.' };
/** What an operator needs in order to see an overload and to end it. */
const NEVER_SHED = /^\/(healthz|readyz|metrics|admin\/kill-switches(\/:id)?)$/;
/** Long polls and streams, which cost nothing while they wait. */
const WAITING = new Set(['/approvals/:id', '/access/v1/approvals/:id', '/admin/audit/stream']);
const SAMPLE_MS = 50;
/** One burst, or the compiling of a policy, makes a sample or two late and is no overload. */
const LATE_SAMPLES = 3;

/** Must be called before any route or other `onRequest` hook is added. */
export function shedOverload(app: FastifyInstance, { maxInFlight, maxEventLoopDelayMs }: OverloadSettings): void {
  const lagging = watchEventLoop(app, maxEventLoopDelayMs);
  let inFlight = 0;
  const overloaded = (): boolean => inFlight >= maxInFlight || lagging();
  const leave = (): void => void inFlight--;

  app.addHook('onRequest', (request, reply, done) => {
    if (!overloaded()) return done();
    const url = request.routeOptions.url ?? '';
    if (NEVER_SHED.test(url) || agentAt(url)) return done();
    sendProblem(request, reply, OVERLOADED);
  });

  // Handlers are counted, not connections: a client that sends slowly holds no place, and one that leaves frees none.
  app.addHook('onRoute', (route) => {
    if (NEVER_SHED.test(route.url) || WAITING.has(route.url)) return;
    const { handler } = route;
    const agent = agentAt(route.url);
    route.handler = function counted(request, reply) {
      if (agent && overloaded()) return blockHook(agent, request, reply);
      const answer = handler.call(this, request, reply);
      if (answer instanceof Promise) {
        inFlight++;
        answer.then(leave, leave);
      }
      return answer;
    };
  });
}

function agentAt(url: string): Agent | undefined {
  return AGENTS.find((agent) => url === `/hooks/${agent}`);
}

/** A coding agent would run the call on a 503, and the shape of a block depends on the event, so that is read first. */
function blockHook(agent: Agent, request: FastifyRequest, reply: FastifyReply): void {
  const reason = failureReason(`${OVERLOADED.detail} (${OVERLOADED.code})`);
  reply
    .header(OUTCOME_HEADER, 'failed')
    .header('retry-after', '1')
    .send(blockReply(agent, salvageEvent(JSON.stringify(request.body)), reason));
}

function watchEventLoop(app: FastifyInstance, maxDelayMs: number): () => boolean {
  let sampledAt = performance.now();
  let late = 0;
  const timer = setInterval(() => {
    const now = performance.now();
    late = now - sampledAt - SAMPLE_MS > maxDelayMs ? late + 1 : 0;
    sampledAt = now;
  }, SAMPLE_MS).unref();
  app.addHook('onClose', async () => clearInterval(timer));
  return () => late >= LATE_SAMPLES;
}
