// Identity comes from the verified JWT alone, and is settled before a byte of the body is read.
import type { FastifyInstance, FastifyRequest } from 'fastify';
import type { Principal, ServiceRole } from '../decision/principal.js';
import { requireRole } from '../gate/require-role.js';
import { IdentityError } from '../identity/identity-error.js';
import type { Service } from './service.js';

declare module 'fastify' {
  interface FastifyRequest {
    principal: Principal;
  }
  interface FastifyContextConfig {
    /** The caller needs one of these. */
    roles?: readonly ServiceRole[];
    /** The answer covers every tenant, so an auditor of one tenant is refused. */
    allTenants?: boolean;
  }
}

/** Requires a verified caller on every route of `app`. */
export function authenticateRoutes(app: FastifyInstance, service: Service): void {
  app.decorateRequest('principal');
  app.addHook('onRequest', async (request) => {
    const { method, url = '', config } = request.routeOptions;
    try {
      request.principal = await service.verifier.verify(bearerToken(request));
    } catch (error) {
      if (error instanceof IdentityError) {
        service.metrics.countRefusedJwt(error.code);
        await service.refusedJwts.record({
          reason: error.code,
          message: error.message,
          route: url,
          source_ip: request.ip,
        });
      }
      throw error;
    }
    if (config.roles === undefined) return;
    const confined = config.allTenants && request.principal.tenant !== undefined;
    const roles = config.roles.filter((role) => !confined || role !== 'toolgate:auditor');
    await requireRole(service.gate, request.principal, roles, `${method} ${url}`);
  });
}

function bearerToken({ headers: { authorization = '' } }: FastifyRequest): string {
  if (!/^bearer /i.test(authorization)) {
    throw new IdentityError('jwt_missing', 'Send a JWT in the header "Authorization: Bearer <token>".');
  }
  return authorization.slice(7).trim();
}
