import { readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { devIssuer } from '../../src/identity/dev-issuer.js';
import { mintToken } from '../../src/identity/mint-token.js';
import { TEST_ISSUER } from '../support/jwt.js';
import { NAMES, openVerifier, scratchDir } from './open-verifier.js';

it('keeps one private secret for each data directory', () => {
  const dir = scratchDir();
  expect(devIssuer(dir)).toEqual(devIssuer(dir));
  expect(devIssuer(dir).secret).not.toBe(devIssuer(scratchDir()).secret);
  expect(readdirSync(join(dir, 'keys'))).toEqual(['dev-secret']);
  expect(statSync(join(dir, 'keys', 'dev-secret')).mode & 0o777).toBe(0o600);
});

it('names a damaged secret file', () => {
  const dir = scratchDir();
  devIssuer(dir);
  writeFileSync(join(dir, 'keys', 'dev-secret'), '');
  expect(() => devIssuer(dir)).toThrow('dev-secret holds no secret');
});

it('mints tokens that their issuer accepts', async () => {
  const strict = { ...TEST_ISSUER, audience_claim: 'client_id', required_claims: { token_use: 'access' } };
  for (const issuer of [devIssuer(scratchDir()), strict]) {
    const { verifier } = await openVerifier(issuer);
    const principal = await verifier.verify(await mintToken(issuer, { sub: 'alice', roles: ['a'] }, 600));
    expect(principal).toMatchObject({ issuer: issuer.issuer, id: 'alice', roles: ['a'] });
    expect(principal.claims.exp).toBeCloseTo(Date.now() / 1000 + 600, -2);
  }
});

it('mints nothing without a secret or a lifetime', async () => {
  await expect(mintToken({ ...NAMES, public_key_file: 'key.pem' }, {}, 60)).rejects.toThrow('no shared secret');
  await expect(mintToken(TEST_ISSUER, {}, Number.NaN)).rejects.toThrow('lifetime');
});
