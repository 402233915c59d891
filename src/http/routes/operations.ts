// What orchestrators and monitors call. None of it needs a JWT, and none of it names a caller or a tool.

import { Readiness } from '../../api/readiness.js';
import * as Type from '../../base/schema/json-schema.js';
import { openApiYaml } from '../openapi.js';
import { readiness } from '../readiness.js';
import type { Service } from '../service.js';
import type { App } from '../typed-app.js';

const text = (type: string, description: string): object => ({
  200: { description, content: { [type]: { schema: { type: 'string' } } } },
});

export function operationRoutes(app: App, service: Service): void {
  const open = (operationId: string, summary: string, response: object): object => ({
    schema: { operationId, summary, tags: ['operations'], security: [], response },
  });
  const alive = Type.Object({ status: Type.Literal('ok') }, { description: 'The process answers.' });
  app.get('/healthz', open('health', 'Liveness', { 200: alive }), async () => ({ status: 'ok' }));

  const states = {
    200: { ...Readiness, description: 'The replica can decide.' },
    503: { ...Readiness, description: 'It cannot.' },
  };
  app.get('/readyz', open('readiness', 'Readiness', states), async (_request, reply) => {
    const state = await readiness(service);
    return reply.code(state.ready ? 200 : 503).send(state);
  });

  app.get('/metrics', open('metrics', 'Prometheus metrics', text('text/plain', 'The metrics.')), async (_, reply) => {
    const { registry, scrape } = service.metrics;
    return reply.type(registry.contentType).send(await scrape());
  });

  let description: string | undefined;
  app.get('/openapi.yaml', open('openapi', 'This document', text('application/yaml', 'OpenAPI 3.1.')), (_, reply) => {
    description ??= openApiYaml(app.swagger());
    return reply.type('application/yaml').send(description);
  });
}
