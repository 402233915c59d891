// Builds the HTTP application. Listening is the caller's business.

import swagger from '@fastify/swagger';
import Fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from 'fastify';
import { ApprovalView } from '../api/approvals.js';
import type { LoginSettings } from '../api/login.js';
import { packageVersion } from '../base/package-root.js';
import { registerJwt } from '../identity/jwt.js';
import type { IssuerSettings } from '../identity/settings.js';
import { type AdmissionOptions, admitRequests } from './admission.js';
import { authenticateRoutes } from './authenticate.js';
import { authzenRoutes } from './authzen/routes.js';
import { consoleRoutes } from './console/routes.js';
import type { ConsoleSettings } from './console/settings.js';
import { refuseExternalAuthorization } from './external-authorization.js';
import { groupRequests } from './group-requests.js';
import { hookRoutes } from './hooks/routes.js';
import { PROBLEM_SCHEMA, problemOf, sendProblem } from './problem.js';
import { readRequestsStrictly } from './read-request.js';
import { activityRoutes } from './routes/activity.js';
import { approvalRoutes } from './routes/approvals.js';
import { auditRoutes } from './routes/audit.js';
import { authorizeRoutes } from './routes/authorize.js';
import { evidenceRoutes } from './routes/evidence.js';
import { grantRoutes } from './routes/grants.js';
import { keyRoutes } from './routes/keys.js';
import { killSwitchRoutes } from './routes/kill-switches.js';
import { loginRoutes } from './routes/login.js';
import { meRoutes } from './routes/me.js';
import { operationRoutes } from './routes/operations.js';
import { policyRoutes } from './routes/policy.js';
import { replicaRoutes } from './routes/replicas.js';
import { resultRoutes } from './routes/results.js';
import { revisionRoutes } from './routes/revisions.js';
import { sessionRoutes } from './routes/sessions.js';
import { timelineRoutes } from './routes/timeline.js';
import { tokenRoutes } from './routes/tokens.js';
import { toolRoutes } from './routes/tools.js';
import type { Service } from './service.js';
import type { SchemaTypes } from './typed-app.js';

export interface HttpOptions extends AdmissionOptions {
  logger: FastifyBaseLogger;
  requestTimeoutMs: number;
  console?: ConsoleSettings;
  login?: LoginSettings;
  issuers?: IssuerSettings[];
  dev: boolean;
}

const AUTHENTICATED = [
  authorizeRoutes,
  tokenRoutes,
  toolRoutes,
  resultRoutes,
  sessionRoutes,
  evidenceRoutes,
  meRoutes,
  approvalRoutes,
  grantRoutes,
  killSwitchRoutes,
  keyRoutes,
  policyRoutes,
  revisionRoutes,
  activityRoutes,
  auditRoutes,
  timelineRoutes,
  replicaRoutes,
];

/** A server with no routes yet. It comes before the service, whose verifier uses `app.jwt`. */
export async function createApp(options: HttpOptions): Promise<FastifyInstance> {
  const { logger, bodyLimit, requestTimeoutMs: requestTimeout } = options;
  const app: FastifyInstance = Fastify({
    loggerInstance: logger,
    // The audit log has every request that matters, and URLs and headers may hold secrets.
    logController: new LogController({ disableRequestLogging: true }),
    childLoggerFactory: (parent) => parent,
    bodyLimit,
    requestTimeout,
    // Node looks for slow clients only every 30 s unless told otherwise.
    http: { requestTimeout, headersTimeout: Math.ceil(requestTimeout / 3), connectionsCheckingInterval: 500 },
    // A draining replica still decides what reaches it; Fastify's own 503 would not be problem JSON.
    return503OnClosing: false,
    routerOptions: { maxParamLength: 4096 },
    frameworkErrors: (error, request, reply) => void sendProblem(request, reply, problemOf(error, request)),
  });
  await registerJwt(app);
  return app;
}

export async function addRoutes(app: FastifyInstance, service: Service, options: HttpOptions): Promise<void> {
  const { logger, dev } = options;
  groupRequests(app);
  admitRequests(app, service.gate, options);
  refuseExternalAuthorization(app);
  readRequestsStrictly(app);
  // Only here: adding a schema inside a plugin gives that plugin Fastify's own, coercing validator back.
  app.addSchema(PROBLEM_SCHEMA).addSchema(ApprovalView);
  app.setErrorHandler((error: Error, request, reply) => sendProblem(request, reply, problemOf(error, request)));
  app.addHook('onResponse', (request, reply, done) => {
    service.metrics.timeRequest(request.routeOptions.url ?? 'unknown', reply.statusCode, reply.elapsedTime);
    done();
  });
  await app.register(swagger, {
    openapi: {
      openapi: '3.1.0',
      info: {
        title: 'Toolgate',
        description: 'The service that an AI agent asks before every tool call.',
        version: packageVersion(),
        license: { name: 'Apache-2.0', identifier: 'Apache-2.0' },
      },
      components: { securitySchemes: { jwt: { type: 'http', scheme: 'bearer', bearerFormat: 'JWT' } } },
      security: [{ jwt: [] }],
    },
    convertConstToEnum: false,
    refResolver: { buildLocalReference: (schema) => String(schema.$id) },
  });

  operationRoutes(app.withTypeProvider<SchemaTypes>(), service);
  loginRoutes(app.withTypeProvider<SchemaTypes>(), options.login, options.issuers);
  const publicUrl = (): string => service.gate.settings.publicUrl;
  consoleRoutes(app.withTypeProvider<SchemaTypes>(), { settings: options.console, dev, publicUrl, log: logger });
  await app.register(async (guarded) => {
    authenticateRoutes(guarded, service);
    for (const routes of AUTHENTICATED) routes(guarded.withTypeProvider<SchemaTypes>(), service);
  });
  await authzenRoutes(app, service);
  await hookRoutes(app, service);
  await app.ready();
}
