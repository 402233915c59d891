// The ceiling: Fastify reading and writing the same JSON, and nothing else.
import Fastify from 'fastify';

await Fastify()
  .post('/authorize', async (request) => request.body)
  .listen({ host: '127.0.0.1', port: Number(process.argv[2]) });
