import { hash } from 'node:crypto';
import { BoundedMap } from '../base/bounded-map.js';
import type { Principal } from '../decision/principal.js';
import type { Validity } from './check-claims.js';
import type { VerificationKey } from './verification-key.js';

interface Verified extends Validity {
  principal: Principal;
  key: VerificationKey;
  bytes: number;
}

const MOST_SIGNATURES = 125_000;
const PRINCIPAL_BYTES = 8_000_000;

/** Covers the whole token, signature included, and no bearer token stays in memory. */
export function digestOf(token: string): string {
  return hash('sha256', token, 'binary');
}

/**
 * What is known of tokens that passed, by digest. Refused tokens are never kept, so they cannot push good ones out.
 *
 * A principal holds every claim, which can run to kilobytes, so principals are kept within a budget of bytes. The
 * costly fact, which key signed the token, takes about 100 bytes whatever the token's size and is kept for many more.
 */
export class TokenCache {
  readonly #principals = new BoundedMap<string, Verified>(PRINCIPAL_BYTES, (entry) => entry.bytes);
  readonly #signers = new BoundedMap<string, VerificationKey>(MOST_SIGNATURES);

  principal(digest: string, now: number): Principal | undefined {
    const entry = this.#principals.get(digest);
    if (entry === undefined) return undefined;
    if (now >= entry.from && now < entry.until && !entry.key.withdrawn) return entry.principal;
    this.#principals.delete(digest);
    return undefined;
  }

  signer(digest: string): VerificationKey | undefined {
    const key = this.#signers.get(digest);
    return key?.withdrawn ? undefined : key;
  }

  remember(digest: string, principal: Principal, key: VerificationKey, { from, until }: Validity): void {
    if (this.#signers.get(digest) !== key) this.#signers.set(digest, key);
    const bytes = 450 + 8 * (principal.roles.length + principal.authMethods.length) + heapBytes(principal.claims);
    this.#principals.set(digest, { principal, key, from, until, bytes });
  }
}

/** Roughly what V8 spends on parsed JSON. The token's length is no guide: `[],` costs ten times its text. */
function heapBytes(root: unknown): number {
  let bytes = 0;
  const pending = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    bytes += 24;
    if (typeof value === 'string') bytes += value.length;
    else if (typeof value === 'object' && value !== null) {
      bytes += 40;
      for (const item of Object.values(value)) pending.push(item);
    }
  }
  return bytes;
}
