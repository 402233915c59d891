import { once } from 'node:events';
import { type AddressInfo, connect, createServer } from 'node:net';
import { cleanups } from '../support/cleanups.js';

/** Passes bytes to a loopback port. A request that holds `loseReplyTo` arrives, and its reply cuts the connection. */
export async function startLossyProxy(port: number) {
  const server = createServer({ noDelay: true }, (client) => {
    const upstream = connect({ port, host: '127.0.0.1', noDelay: true });
    const cut = () => [client, upstream].map((socket) => socket.destroy());
    let doomed = false;
    for (const socket of [client, upstream]) socket.on('error', cut).on('close', cut);
    client.on('data', (chunk) => {
      if (proxy.loseReplyTo !== undefined && chunk.includes(proxy.loseReplyTo)) {
        doomed = true;
        proxy.loseReplyTo = undefined;
      }
      upstream.write(chunk);
    });
    upstream.on('data', (chunk) => (doomed ? cut() : client.write(chunk)));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  cleanups.push(() => server.close());
  const url = `redis://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const proxy = { url, loseReplyTo: undefined as string | undefined };
  return proxy;
}
