import { Unanswered } from '../../api/replicas.js';
import { FILTER_NAMES, FILTERS, type FilterName } from '../../audit/query/filter.js';
import { ORDERS } from '../../audit/query/scan.js';
import * as Type from '../../base/schema/json-schema.js';
import { AnyObject, Choice, Closed, Text } from '../../base/schema/schema.js';
import { oneAtATime } from '../../gate/audit/one-at-a-time.js';
import { type AuditAnswer, openAuditStream, queryAudit } from '../../gate/audit/read-audit.js';
import { searchReplicas } from '../../gate/audit/search-replicas.js';
import { Refusal } from '../../gate/refusal.js';
import { looksIssued } from '../../identity/issued-jwt.js';
import { sendAuditStream } from '../audit-stream.js';
import { bearerToken } from '../authenticate.js';
import { problems } from '../problem.js';
import type { Service } from '../service.js';
import type { App } from '../typed-app.js';

const filters = Object.fromEntries(FILTER_NAMES.map((name) => [name, Type.Optional(Text(FILTERS[name], 1024))]));

const SELECTION = {
  ...(filters as Record<FilterName, Type.TOptional<Type.TString>>),
  after: Type.Optional(
    Type.Integer({
      minimum: 0,
      maximum: Number.MAX_SAFE_INTEGER,
      description: 'Only events after this `seq`. 0 is all that are kept.',
    }),
  ),
  after_id: Type.Optional(Text('The `id` of the event at `after`. A replica whose log differs answers 409.', 36)),
};

const Query = Closed({
  ...SELECTION,
  order: Type.Optional(Choice(ORDERS, 'Which come first: `newest`, or with `after`, `oldest`.')),
  limit: Type.Optional(Type.Integer({ minimum: 1, maximum: 1000, description: 'At most this many: 100 if absent.' })),
  replicas: Type.Optional(
    Choice(
      ['all'],
      "Search every replica's log, merged by time. Default: only this one's, unless it has several workers.",
    ),
  ),
  cursor: Type.Optional(
    Text("The last answer's `next_cursor`, with the same filters. Without `replicas`, to the same replica.", 8192),
  ),
});

const Events = Type.Object(
  {
    events: Type.Array(AnyObject('A line of the log, exactly.')),
    next_cursor: Type.Optional(
      Type.String({ description: 'Present until the end, even after a short or empty page.' }),
    ),
    unreadable: Type.Optional(Type.Integer({ description: 'Missing or damaged lines in the part that was read.' })),
    unanswered: Type.Optional(Unanswered),
  },
  { description: "Events of the log. A token with a tenant sees only that tenant's." },
);

const StreamHeaders = Type.Object({
  'last-event-id': Type.Optional(Type.String({ pattern: '^\\d{0,16}$', description: 'Takes the place of `after`.' })),
});

const Stream = {
  description: 'Server-sent events: `id` is the `seq`, `data` the line. It ends when the JWT expires.',
  content: { 'text/event-stream': { schema: Type.String() } },
};

const NO_STREAM =
  "This service has several workers, and a stream would hold only one's events. Use a sink, or follow each one's folder.";

const config = { roles: ['toolgate:auditor'], perTenant: true } as const;

export function auditRoutes(app: App, service: Service): void {
  app.get(
    '/admin/audit',
    {
      config,
      exposeHeadRoute: false,
      schema: {
        operationId: 'queryAudit',
        summary: "Search this replica's audit log, or every replica's",
        tags: ['audit'],
        querystring: Query,
        response: { 200: Events, ...problems(400, 401, 403, 409, 503) },
      },
    },
    async ({ principal, query }, reply) => {
      const { gate, replicas, auditSource } = service;
      const answer = await oneAtATime<AuditAnswer>(gate, principal, () =>
        query.replicas || service.sharesPort
          ? searchReplicas(gate, replicas, principal, query)
          : queryAudit(gate, auditSource, principal, query),
      );
      return reply.type('application/json').header('cache-control', 'no-store').send(answerJson(answer));
    },
  );

  app.get(
    '/admin/audit/stream',
    {
      config,
      exposeHeadRoute: false,
      schema: {
        operationId: 'streamAudit',
        summary: "Follow this replica's audit log",
        tags: ['audit'],
        querystring: Closed(SELECTION),
        headers: StreamHeaders,
        response: { 200: Stream, ...problems(400, 401, 403, 409, 503) },
      },
    },
    async (http, reply) => {
      if (service.sharesPort) throw new Refusal('conflict', NO_STREAM);
      const { principal, query, headers } = http;
      // A client that reconnects by itself repeats its first URL, whose `after` is stale by then.
      const resumed = headers['last-event-id'] ? Number(headers['last-event-id']) : query.after;
      const request = resumed === query.after ? query : { ...query, after: resumed, after_id: undefined };
      const start = await openAuditStream(service.gate, service.auditSource, principal, request);
      const token = bearerToken(http);
      await sendAuditStream(reply, service, start, Number(principal.claims.exp) * 1000, () =>
        looksIssued(token) ? service.verifier.verify(token) : undefined,
      );
    },
  );
}

/**
 * The lines go in as they are: parsed and written again, they might no longer match their hashes. In an answer from all
 * replicas each has a line to itself, from which the console's export takes it.
 */
function answerJson({ events, nextCursor, unreadable, unanswered }: AuditAnswer): string {
  const rest = JSON.stringify({ next_cursor: nextCursor, unreadable: unreadable || undefined, unanswered }).slice(
    1,
    -1,
  );
  const lines = events.map(({ text }) => (unanswered ? `\n${text}\n` : text));
  return `{"events":[${lines.join(',')}]${rest && `,${rest}`}}`;
}
