// How callers and their data appear in audit events.
import type { Principal } from '../decision/principal.js';
import type { JsonObject } from '../formats/json.js';
import { hideCredentials } from '../redaction/hide-credentials.js';
import type { Inquiry } from './inquiry.js';

/** SIEMs refuse or cut large events, so larger arguments are logged as their hash alone. */
export const MOST_LOGGED_CHARACTERS = 64 * 1024;

export function describePrincipal(principal: Principal): JsonObject {
  return {
    id: principal.id,
    issuer: principal.issuer,
    tenant: principal.tenant,
    email: principal.email,
    roles: principal.roles,
    agent: principal.agent,
    delegated: principal.delegated,
    device_compliant: principal.deviceCompliant,
    auth_methods: principal.authMethods,
  };
}

export function loggable(value: unknown): unknown {
  return hideCredentials(value);
}

export function loggedArguments({ call, argumentsLength }: Inquiry): unknown {
  return argumentsLength <= MOST_LOGGED_CHARACTERS ? loggable(call.arguments) : undefined;
}
