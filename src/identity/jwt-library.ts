import fastifyJwt, { type FastifyJWTOptions, type JWT } from '@fastify/jwt';
import Fastify from 'fastify';

/**
 * `@fastify/jwt` bound to one key, on a private instance that never listens. Passing the key with each call instead
 * would parse it again for every token.
 */
export async function loadJwt(options: FastifyJWTOptions): Promise<JWT> {
  const app = Fastify();
  await app.register(fastifyJwt, options);
  return app.jwt;
}
