// What is remembered of an allowed call that had a `call_id`, so that a retry is neither charged nor run twice.
import { digestOf } from '../formats/digest.js';
import type { Consent } from './approvals/consent.js';

export interface CallRecord {
  decisionId: string;
  consent?: Consent;
  redeemed?: true;
}

/** Models reuse ids such as `call_0`, so the same id with another call is another call. */
export function callKey(callId: string, callDigest: string): string {
  return `c:${digestOf(callId, callDigest)}`;
}
