// Builds the HTTP application. Listening is the caller's business.
import swagger from '@fastify/swagger';
import Fastify, { type FastifyBaseLogger, type FastifyInstance, LogController } from 'fastify';
import { packageVersion } from '../formats/package-root.js';
import { authenticateRoutes } from './authenticate.js';
import { PROBLEM_SCHEMA, problemOf, sendProblem } from './problem.js';
import { readRequestsStrictly } from './read-request.js';
import { authorizeRoutes } from './routes/authorize.js';
import { killSwitchRoutes } from './routes/kill-switches.js';
import { operationRoutes } from './routes/operations.js';
import { tokenRoutes } from './routes/tokens.js';
import { toolRoutes } from './routes/tools.js';
import type { Service } from './service.js';
import type { SchemaTypes } from './typed-app.js';

export interface HttpOptions {
  logger: FastifyBaseLogger;
  bodyLimit: number;
}

const AUTHENTICATED = [authorizeRoutes, tokenRoutes, toolRoutes, killSwitchRoutes];

export async function buildApp(service: Service, { logger, bodyLimit }: HttpOptions): Promise<FastifyInstance> {
  const app: FastifyInstance = Fastify({
    loggerInstance: logger,
    // The audit log has every request that matters, and URLs and headers may hold secrets.
    logController: new LogController({ disableRequestLogging: true }),
    childLoggerFactory: (parent) => parent,
    bodyLimit,
    requestTimeout: 30_000,
    // A draining replica still decides what reaches it; Fastify's own 503 would not be problem JSON.
    return503OnClosing: false,
    routerOptions: { maxParamLength: 4096 },
    frameworkErrors: (error, request, reply) => void sendProblem(request, reply, problemOf(error, request)),
  });
  readRequestsStrictly(app);
  app.addSchema(PROBLEM_SCHEMA);
  app.setErrorHandler((error: Error, request, reply) => sendProblem(request, reply, problemOf(error, request)));
  app.setNotFoundHandler((request, reply) =>
    sendProblem(request, reply, { status: 404, code: 'not_found', detail: 'No such route. See /openapi.yaml.' }),
  );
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
  await app.register(async (guarded) => {
    authenticateRoutes(guarded, service);
    for (const routes of AUTHENTICATED) routes(guarded.withTypeProvider<SchemaTypes>(), service);
  });
  await app.ready();
  return app;
}
