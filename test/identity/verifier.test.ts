import fc from 'fast-check';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { createSigningKey, encodeJwt, signJwt, TEST_ISSUER } from '../support/jwt.js';
import { keyFile, NAMES, openVerifier } from './open-verifier.js';

const sub = 'alice';
const rsa = createSigningKey('rsa', 'RS256');
const now = () => Math.floor(Date.now() / 1000);
afterEach(() => vi.useRealTimers());

describe('claims', () => {
  it.each([
    [{}, 'ok'],
    [{ aud: ['other', 'toolgate'] }, 'ok'],
    [{ sub: undefined }, 'jwt_invalid'],
    [{ sub: 7 }, 'jwt_invalid'],
    [{ exp: undefined }, 'jwt_invalid'],
    [{ exp: '9999999999' }, 'jwt_invalid'],
    [{ exp: 0 }, 'jwt_expired'],
    [{ nbf: 9e9 }, 'jwt_not_yet_valid'],
    [{ nbf: 'now' }, 'jwt_invalid'],
    [{ iss: undefined }, 'jwt_unknown_issuer'],
    [{ iss: [NAMES.issuer] }, 'jwt_unknown_issuer'],
    [{ iss: `${NAMES.issuer}/` }, 'jwt_unknown_issuer'],
    [{ iss: 'constructor' }, 'jwt_unknown_issuer'],
    [{ aud: undefined }, 'jwt_wrong_audience'],
    [{ aud: [] }, 'jwt_wrong_audience'],
    [{ aud: 'toolgate-2' }, 'jwt_wrong_audience'],
  ])('%o is %s', async (claims, wanted) => {
    const { outcome } = await openVerifier(TEST_ISSUER);
    expect(await outcome(signJwt({ sub, ...claims }))).toBe(wanted);
  });

  it.each([
    [undefined, { exp: -1 }, 'jwt_expired'],
    [undefined, { nbf: 3 }, 'ok'],
    ['0s', { nbf: 3 }, 'jwt_not_yet_valid'],
    ['1m', { exp: -30 }, 'ok'],
    ['1m', { exp: -90 }, 'jwt_expired'],
  ])('with clock_tolerance %s, times %o from now are %s', async (clock_tolerance, offsets, wanted) => {
    const { outcome } = await openVerifier({ ...TEST_ISSUER, clock_tolerance });
    const times = Object.fromEntries(Object.entries(offsets).map(([name, offset]) => [name, now() + offset]));
    expect(await outcome(signJwt({ sub, ...times }))).toBe(wanted);
  });
});

describe('signatures', () => {
  it.each(['RS256', 'ES256', 'ES384', 'ES512', 'EdDSA'] as const)('accepts %s from a key file', async (alg) => {
    const key = alg === 'RS256' ? rsa : createSigningKey('k', alg);
    const { outcome } = await openVerifier({ ...NAMES, public_key_file: keyFile(key.pem) });
    expect(await outcome(key.sign({ sub }))).toBe('ok');
  });

  it('accepts every key in a file, and no other', async () => {
    const next = createSigningKey('next');
    const { outcome } = await openVerifier({ ...NAMES, public_key_file: keyFile(rsa.pem + next.pem) });
    expect(await outcome(rsa.sign({ sub }))).toBe('ok');
    expect(await outcome(next.sign({ sub }))).toBe('ok');
    expect(await outcome(createSigningKey('next').sign({ sub }))).toBe('jwt_invalid');
  });

  it('accepts only the listed algorithms', async () => {
    const { outcome } = await openVerifier({ ...NAMES, public_key_file: keyFile(rsa.pem), algorithms: ['PS256'] });
    expect(await outcome(rsa.sign({ sub }, { alg: 'PS256' }))).toBe('ok');
    expect(await outcome(rsa.sign({ sub }))).toBe('jwt_invalid');
  });

  it('refuses an HMAC made with the public key', async () => {
    const { outcome } = await openVerifier({ ...NAMES, public_key_file: keyFile(rsa.pem) });
    expect(await outcome(encodeJwt({ alg: 'HS256' }, { sub }, rsa.pem))).toBe('jwt_invalid');
  });

  it.each(['none', 'None', 'HS256'])('refuses alg %s with no signature', async (alg) => {
    const { outcome } = await openVerifier(TEST_ISSUER);
    const unsigned = encodeJwt({ alg }, { sub }, TEST_ISSUER.secret).replace(/[^.]+$/, '');
    expect(await outcome(unsigned)).toBe('jwt_invalid');
  });

  it("refuses one issuer's key on another's token, even when the header carries it", async () => {
    const other = { issuer: 'other', audience: 'toolgate', public_key_file: keyFile(rsa.pem) };
    const { outcome } = await openVerifier(TEST_ISSUER, other);
    expect(await outcome(rsa.sign({ sub, iss: 'other' }))).toBe('ok');
    expect(await outcome(rsa.sign({ sub }, { jwk: rsa.jwk }))).toBe('jwt_invalid');
    expect(await outcome(signJwt({ sub, iss: 'other' }))).toBe('jwt_invalid');
  });

  it('refuses a critical header extension', async () => {
    const { verifier } = await openVerifier(TEST_ISSUER);
    const token = encodeJwt({ alg: 'HS256', crit: ['x'], x: 1 }, { sub }, TEST_ISSUER.secret);
    expect(() => verifier.verify(token)).toThrow('"crit" header');
  });
});

describe('bad input', () => {
  it('names a missing, broken or oversized token', async () => {
    const { outcome } = await openVerifier(TEST_ISSUER);
    expect(await outcome('')).toBe('jwt_missing');
    const oddKid = encodeJwt({ alg: 'HS256', kid: {} }, { sub }, TEST_ISSUER.secret);
    for (const token of ['a', 'a.b.c', 'e30.e30.', 'e30.bnVsbA.x', oddKid, signJwt({ sub, pad: 'x'.repeat(13_000) })]) {
      expect(await outcome(token)).toBe('jwt_malformed');
    }
  });

  it('never repeats text from the token', async () => {
    const { verifier } = await openVerifier(TEST_ISSUER);
    const tokens = [{ iss: 'MARK' }, { aud: 'MARK' }, { exp: 'MARK' }, { tenant: ['MARK'] }].map((claims) =>
      signJwt({ sub, ...claims }),
    );
    for (const token of [...tokens, 'MARK', encodeJwt({ alg: 'MARK', kid: 'MARK' }, { sub }, 'key')]) {
      expect(() => verifier.verify(token)).toThrow(/^(?!.*MARK)The /);
    }
  });
});

describe('the cache', () => {
  it('answers at once with the same principal until the token expires', async () => {
    const { verifier, outcome } = await openVerifier(TEST_ISSUER);
    const exp = now() + 60;
    const token = signJwt({ sub, exp });
    const principal = verifier.verify(token);
    expect(principal).toMatchObject({ id: sub, issuer: NAMES.issuer });
    vi.setSystemTime(exp * 1000 - 1);
    expect(verifier.verify(token)).toBe(principal);
    vi.setSystemTime(exp * 1000);
    expect([await outcome(token), await outcome(token)]).toEqual(['jwt_expired', 'jwt_expired']);
  });

  it('does not vouch for an altered copy of a cached token', async () => {
    const { outcome } = await openVerifier(TEST_ISSUER);
    const token = signJwt({ sub, exp: 9e9 });
    expect(await outcome(token)).toBe('ok');
    // The last character has spare bits. Adding 256 keeps a character's low byte, which a careless digest would hash.
    const place = fc.nat(token.length - 2);
    await fc.assert(
      fc.asyncProperty(place, fc.constantFrom(1, -1, 32, 256), async (at, shift) => {
        const altered = token.slice(0, at) + String.fromCharCode(token.charCodeAt(at) + shift) + token.slice(at + 1);
        expect(await outcome(altered)).not.toBe('ok');
      }),
      { seed: 1, numRuns: 500 },
    );
  });
});
