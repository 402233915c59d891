// Decides, after a request's JWT and before its body, whether it is served now, in its caller's turn, or not at all.
import type { Socket } from 'node:net';
import type { FastifyInstance, FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import type { Principal } from '../decision/principal.js';
import type { FairShareSettings } from '../gate/fair-share/settings.js';
import { ShareExceededError } from '../gate/fair-share/share-exceeded.js';
import type { Gate } from '../gate/gate.js';
import { noteTaintOnly, noteUnreadReport, type Report } from '../gate/sessions/taint-only.js';
import { partitionOf } from '../store/keys.js';
import { FairQueue, REQUEST_BYTES, type Ticket } from './fair-queue.js';
import { Overload, OverloadedError, type OverloadSettings } from './overload.js';
import { sendProblem } from './problem.js';
import { declaredBytes, hasSmallBody, SMALL_BODY_BYTES, spareTurn } from './refused-body.js';

declare module 'fastify' {
  interface FastifyInstance {
    overload?: Overload;
  }
  interface FastifyRequest {
    /** Set on a report that is read only for its taint. */
    refusal?: Error;
    /** For the parser to call, if the request did not declare its length. */
    onBodyRead?: (bytes: number) => void;
  }
  interface FastifyContextConfig {
    /** What the request reports to a session, if anything. Its taint is kept even if the request is refused. */
    report?(request: FastifyRequest): Report | undefined;
  }
}

export interface AdmissionOptions {
  overload: OverloadSettings;
  fairShare?: FairShareSettings;
  bodyLimit: number;
}

/** What an operator needs in order to see an overload, and to end it. */
const MONITORING = /^\/(healthz|readyz|metrics)$/;
const STOPPING = /^\/admin\/(kill-switches(\/|$)|keys\/:id$)/;
/** Long polls and streams, which cost next to nothing while they wait. */
const WAITING = new Set(['/approvals/:id', '/access/v1/approvals/:id', '/admin/audit/stream']);
/** Well inside the time that a coding agent gives a hook, after which it would run the call. */
const PATIENCE_MS = 10_000;
/** Requests in hand are not yet counted against a share, so together they must be small beside what is free. */
const PART_OF_FREE = 1 / 64;
const NOT_FOUND = { status: 404, code: 'not_found', detail: 'No such route. See /openapi.yaml.' };

type Done = (error?: Error) => void;

/** Must be called before any route or other `onRequest` hook is added. */
export function admitRequests(app: FastifyInstance, gate: Gate, options: AdmissionOptions): void {
  const overload = new Overload(options.overload);
  const queue = new FairQueue({
    inFlight: options.fairShare?.in_flight ?? Math.max(8, Math.ceil(options.overload.maxInFlight / 2)),
    bytes() {
      const free = gate.fairShare?.freeBytes() ?? Number.POSITIVE_INFINITY;
      return Math.max(SMALL_BODY_BYTES, Math.min(4 * options.bodyLimit, free * PART_OF_FREE));
    },
    patienceMs: PATIENCE_MS,
  });
  app.decorate('overload', overload).decorateRequest('refusal').decorateRequest('onBodyRead');
  app.addHook('onClose', async () => {
    overload.close();
    queue.close();
  });
  // Fastify would parse the body first, whoever sent it.
  app.addHook('onRequest', (request, reply, done) => {
    if (request.is404) sendProblem(request, reply, NOT_FOUND);
    else done();
  });

  function admit(route: RouteOptions, request: FastifyRequest, reply: FastifyReply, done: Done): void {
    const { principal } = request;
    if (principal === undefined) done(overload.present ? new OverloadedError() : undefined);
    else if (isOperating(principal, route)) done();
    // A client that left while its JWT was verified would never give its place back.
    else if (request.raw.socket.destroyed) reply.hijack();
    else enqueue(route, request, reply, done);
  }

  function enqueue({ url, config }: RouteOptions, request: FastifyRequest, reply: FastifyReply, done: Done): void {
    const { principal } = request;
    // Waiting requests have a line of their own, so that they never keep a caller from making calls.
    const caller = WAITING.has(url) ? `${partitionOf(principal)} waiting` : partitionOf(principal);
    const declared = declaredBytes(request);
    const ticket: Ticket = {
      bytes: REQUEST_BYTES + Math.min(declared ?? options.bodyLimit, options.bodyLimit),
      start(admitted) {
        const refusal = admitted ? shedOrLimit(request, caller) : tooMany(request);
        if (refusal === undefined) done();
        else if (config?.report && (admitted || hasSmallBody(request))) {
          request.refusal = refusal;
          spareTurn().then(() => done());
        } else {
          const noted = config?.report ? noteUnreadReport(gate, principal) : spareTurn();
          noted.then(() => done(refusal), done);
        }
      },
    };
    if (declared === undefined) request.onBodyRead = (bytes) => queue.resize(ticket, REQUEST_BYTES + bytes);
    whenOver(request, reply, () => queue.leave(ticket));
    queue.enter(caller, ticket);
  }

  function shedOrLimit({ principal }: FastifyRequest, caller: string): Error | undefined {
    if (overload.present && overload.sheds(queue.loadOf(caller))) return new OverloadedError();
    return gate.fairShare?.check(principal);
  }

  function tooMany({ principal }: FastifyRequest): Error {
    return gate.fairShare?.refuse(principal, 'in_flight', 1) ?? new ShareExceededError('in_flight', 1);
  }

  app.addHook('onRoute', (route) => {
    if (MONITORING.test(route.url)) return;
    // A route's own hooks run after its scope's, and so after the JWT has been verified.
    route.onRequest = [(request, reply, done) => admit(route, request, reply, done), ...[route.onRequest ?? []].flat()];
    if (STOPPING.test(route.url) || WAITING.has(route.url)) return;
    const { handler, config } = route;
    route.handler = function counted(request, reply) {
      const { refusal } = request;
      if (refusal === undefined) return overload.count(handler.call(this, request, reply));
      const report = config?.report?.(request);
      return Promise.resolve(report && noteTaintOnly(gate, request.principal, report)).then(() =>
        Promise.reject(refusal),
      );
    };
  });
}

function isOperating({ delegated, roles }: Principal, { url, config }: RouteOptions): boolean {
  return !delegated && config?.roles?.some((role) => roles.includes(role)) === true && STOPPING.test(url);
}

const pipelined = new WeakMap<Socket, Set<() => void>>();

/** Once the answer has left or the client has. An answer that is queued behind another is told of neither. */
function whenOver({ raw: { socket } }: FastifyRequest, { raw: answer }: FastifyReply, over: () => void): void {
  answer.on('close', over);
  if (answer.socket !== null) return;
  const known = pipelined.get(socket);
  const open = known ?? new Set();
  if (known === undefined) {
    pipelined.set(socket, open);
    socket.once('close', () => {
      for (const each of open) each();
    });
  }
  open.add(over);
  answer.on('close', () => open.delete(over));
}
