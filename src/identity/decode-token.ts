import type { JWT } from '@fastify/jwt';
import { IdentityError } from './identity-error.js';
import { loadJwt } from './jwt-library.js';
import type { Claims } from './read-claim.js';

/** What a token says of itself. None of it is trusted until the signature is checked. */
export interface Decoded {
  alg: string;
  kid: string | undefined;
  claims: Claims;
}

export async function createDecoder(): Promise<(token: string) => Decoded> {
  const jwt = await loadJwt({
    // The plugin insists on a key, though decoding uses none.
    secret: { public: () => Promise.reject(new Error('This instance only decodes.')) },
    decode: { complete: true },
  });
  return (token) => {
    const { header, payload } = split(jwt, token);
    const { alg, kid } = header;
    if (typeof alg !== 'string' || (kid !== undefined && typeof kid !== 'string')) {
      throw new IdentityError('jwt_malformed', 'The token\'s "alg" and "kid" headers must be strings.');
    }
    return { alg, kid, claims: payload };
  };
}

function split(jwt: JWT, token: string): { header: Claims; payload: Claims } {
  try {
    const parts = jwt.decode<{ header: Claims; payload: Claims }>(token);
    if (parts) return parts;
  } catch {
    // The library's errors can carry parts of the token.
  }
  throw new IdentityError('jwt_malformed', 'The token is not a JWT: a JSON header, JSON claims and a signature.');
}
