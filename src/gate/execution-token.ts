// The single-use token that an allow carries: its text, and what the store keeps under its hash.
import { randomFillSync } from 'node:crypto';
import { digestOf } from '../formats/digest.js';
import type { SwitchSubject } from '../policy/kill-switch.js';
import type { Partition } from '../store/store.js';

export const MAX_TOKEN_TTL_MS = 3_600_000;

const SECRET_BYTES = 24;
const SHAPE = /^tgx_([\w-]{22})([0-9a-z]{9})[\w-]{32}$/;

export interface TokenRecord extends SwitchSubject {
  decisionId: string;
  /** The digest of the tool and the arguments. */
  call: string;
  /** The kill switches' version at the decision. */
  board: number;
  /** The key of the call's record, which all tokens of one `call_id` share. */
  callKey?: string;
  redeemed?: true;
}

// One system call fills the secrets of many tokens.
const pool = Buffer.alloc(SECRET_BYTES * 256);
let used = pool.length;

/** The text names its partition, so an executor can redeem it, and its expiry, so a late redeem is told why. */
export function newToken(partition: Partition, expiresAt: number): string {
  if (used === pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  used += SECRET_BYTES;
  const secret = pool.toString('base64url', used - SECRET_BYTES, used);
  return `tgx_${partition}${expiresAt.toString(36).padStart(9, '0')}${secret}`;
}

/** What a token's text claims. Only a record under `tokenKey` makes that true. */
export function parseToken(token: string): { partition: Partition; expiresAt: number } | undefined {
  const [, partition, expiry] = SHAPE.exec(token) ?? [];
  return partition && expiry ? { partition, expiresAt: Number.parseInt(expiry, 36) } : undefined;
}

export function tokenKey(token: string): string {
  return `t:${digestOf(token)}`;
}
