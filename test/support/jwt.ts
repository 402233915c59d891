import { constants, createHmac, generateKeyPairSync, type KeyObject, sign } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import type { IssuerSettings } from '../../src/identity/settings.js';

export const TEST_ISSUER = {
  issuer: 'https://issuer.test',
  audience: 'toolgate',
  secret: 'a-secret-for-tests-only-0123456789abcdef',
} satisfies IssuerSettings;

const encode = (part: unknown) => Buffer.from(JSON.stringify(part)).toString('base64url');

/** Signs with node:crypto alone, so that the library under test is not checked against itself. */
export function encodeJwt(header: { alg: string; [name: string]: unknown }, claims: object, key: string | KeyObject) {
  const defaults = { iss: TEST_ISSUER.issuer, aud: TEST_ISSUER.audience, exp: Math.floor(Date.now() / 1000) + 3600 };
  const input = `${encode({ typ: 'JWT', ...header })}.${encode({ ...defaults, ...claims })}`;
  const digest = /\d{3}$/.test(header.alg) ? `sha${header.alg.slice(2)}` : undefined;
  const pss = { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: constants.RSA_PSS_SALTLEN_DIGEST };
  const signature =
    typeof key === 'string'
      ? createHmac(digest ?? 'sha256', key)
          .update(input)
          .digest()
      : sign(digest, Buffer.from(input), { key, dsaEncoding: 'ieee-p1363', ...(header.alg.startsWith('PS') && pss) });
  return `${input}.${signature.toString('base64url')}`;
}

/** A token of TEST_ISSUER. `iss`, `aud` and `exp` are filled in unless given; `undefined` leaves one out. */
export function signJwt(claims: object): string {
  return encodeJwt({ alg: 'HS256' }, claims, TEST_ISSUER.secret);
}

const KEY_PAIRS = {
  RS256: () => generateKeyPairSync('rsa', { modulusLength: 2048 }),
  ES256: () => generateKeyPairSync('ec', { namedCurve: 'P-256' }),
  ES384: () => generateKeyPairSync('ec', { namedCurve: 'P-384' }),
  ES512: () => generateKeyPairSync('ec', { namedCurve: 'P-521' }),
  EdDSA: () => generateKeyPairSync('ed25519'),
};

export function createSigningKey(kid: string, alg: keyof typeof KEY_PAIRS = 'ES256', pair = KEY_PAIRS[alg]()) {
  return {
    privateKey: pair.privateKey,
    pem: pair.publicKey.export({ type: 'spki', format: 'pem' }).toString(),
    jwk: { ...pair.publicKey.export({ format: 'jwk' }), kid, use: 'sig' },
    sign: (claims: object, header: object = {}) => encodeJwt({ alg, kid, ...header }, claims, pair.privateKey),
  };
}

/** A JWKS on a free loopback port. Change `keys` to rotate; set `answer` to misbehave. */
export async function startJwksServer(keys: unknown[]) {
  const server = createServer((_request, response) => {
    jwks.requests++;
    if (jwks.answer) jwks.answer(response);
    else response.setHeader('content-type', 'application/json').end(JSON.stringify({ keys: jwks.keys }));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const jwks = {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/jwks`,
    keys,
    requests: 0,
    answer: undefined as ((response: ServerResponse) => void) | undefined,
    async close() {
      server.closeAllConnections();
      await new Promise((resolve) => server.close(resolve));
    },
  };
  return jwks;
}
