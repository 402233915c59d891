export const IDENTITY_ERROR_CODES = [
  'jwt_missing',
  'jwt_malformed',
  'jwt_unknown_issuer',
  'jwt_unknown_key',
  'jwt_wrong_audience',
  'jwt_expired',
  'jwt_not_yet_valid',
  'jwt_invalid',
  'keys_unavailable',
] as const;

export type IdentityErrorCode = (typeof IDENTITY_ERROR_CODES)[number];

/**
 * Why a token gave no principal. `keys_unavailable` is the service's trouble; every other code is the caller's.
 * The message holds no text from the token, so it is safe to answer with and to log.
 */
export class IdentityError extends Error {
  override readonly name = 'IdentityError';
  readonly code: IdentityErrorCode;

  constructor(code: IdentityErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}
