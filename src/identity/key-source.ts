import type { VerificationKey } from './verification-key.js';

/** Where one issuer's keys come from. */
export interface KeySource {
  /** The keys that a token with this `kid` header may have been signed with. */
  find(kid: string | undefined): readonly VerificationKey[];
  /** Looks for new keys. Undefined when it is too soon, or there is nowhere to look. Never rejects. */
  refresh(): Promise<void> | undefined;
  /** The last look failed, so a key that is unknown here may still be the issuer's. */
  readonly failing: boolean;
  close(): Promise<void>;
}

/** Keys from the settings have no ids, so each is tried whatever the token's `kid`. */
export function fixedKeys(keys: readonly VerificationKey[]): KeySource {
  return { find: () => keys, refresh: () => undefined, failing: false, close: async () => {} };
}
