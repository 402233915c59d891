import { isJsonObject } from '../formats/json.js';

const CREDENTIAL = /(?<![\w-])(?:eyJ[\w-]+\.[\w-]+\.[\w-]*|tgx_[\w.-]+)/g;
const SECRET_KEY = /password|secret|token|api_?key|authorization/i;
const HIDDEN = '[REDACTED:secret]';

/** A copy of JSON without JWTs, execution tokens, and the values of keys that name a secret. */
export function hideCredentials(value: unknown): unknown {
  if (typeof value === 'string') return value.replace(CREDENTIAL, HIDDEN);
  if (Array.isArray(value)) return value.map(hideCredentials);
  if (!isJsonObject(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, field]) => [
      hideCredentials(key),
      SECRET_KEY.test(key) ? HIDDEN : hideCredentials(field),
    ]),
  );
}
