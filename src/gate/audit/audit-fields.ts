// How callers and their data appear in audit events, and so in sinks and notifications.

import type { LoggedPrincipal } from '../../audit/event.js';
import type { JsonObject } from '../../base/json/json.js';
import { shorten } from '../../base/text/shorten.js';
import type { Principal } from '../../decision/principal.js';
import type { Policy } from '../../policy/compile-policy.js';
import type { ArgumentLogging } from '../../policy/vocabulary.js';
import { DETECTORS } from '../../redaction/detectors.js';
import { type Findings, redact, scan } from '../../redaction/redact.js';
import type { RequestContext } from '../authorize/request-context.js';

/** SIEMs refuse or cut large events, so larger arguments are logged as their hash alone. */
export const MOST_LOGGED_CHARACTERS = 64 * 1024;
const MOST_MESSAGE_CHARACTERS = 2000;

const SECRETS = [...DETECTORS.values()].filter(({ name }) => name === 'secret' || name === 'private_key');
const QUOTED = /"(?:[^"\\]|\\.)*"/g;

const described = new WeakMap<Principal, LoggedPrincipal>();

/** Gives the same object for all of a principal's events, so that its partition is worked out once. */
export function describePrincipal(principal: Principal): LoggedPrincipal {
  let logged = described.get(principal);
  if (logged === undefined) {
    logged = loggedPrincipal(principal);
    described.set(principal, logged);
  }
  return logged;
}

function loggedPrincipal(principal: Principal): LoggedPrincipal {
  return {
    id: principal.id,
    issuer: principal.issuer,
    tenant: principal.tenant,
    email: principal.email,
    aliases: principal.aliases,
    roles: principal.roles,
    agent: principal.agent,
    delegated: principal.delegated,
    device_compliant: principal.deviceCompliant,
    auth_methods: principal.authMethods,
  };
}

/** For names, and for remarks as they are stored and shown, which lose only secrets. */
export function loggable<T>(value: T): T {
  return value === undefined ? value : (redact(value, SECRETS) as T);
}

/** A person's comment or reason, which may quote a call's data, loses what arguments lose by default. */
export function loggedRemark<T extends string | undefined>({ sensitive }: Policy, remark: T): T {
  return redact(remark, sensitive) as T;
}

/** The start of a user's message, where the settings ask for more than its hash. */
export function loggedMessage(policy: Policy, text: string, level: ArgumentLogging = 'hash'): string | undefined {
  if (level === 'hash') return undefined;
  // More is searched than is kept, so that a secret that the cut would split is still found.
  const start = text.slice(0, 4 * MOST_MESSAGE_CHARACTERS);
  return shorten(redact(start, level === 'full' ? SECRETS : policy.sensitive) as string, MOST_MESSAGE_CHARACTERS);
}

/** One call's data, at the level that its tool is logged at. */
export interface LoggedCall {
  arguments: JsonObject | undefined;
  context: JsonObject;
  /** Messages quote the arguments, so they are held to the same level. */
  message(text: string): string | undefined;
}

export function loggedCall({ call, policy, argumentsLength }: RequestContext, level: ArgumentLogging): LoggedCall {
  const detectors = level === 'full' ? SECRETS : policy.sensitive;
  const shown = level !== 'hash' && argumentsLength <= MOST_LOGGED_CHARACTERS;
  const found: Findings = new Map();
  return {
    arguments: shown ? (redact(call.arguments, detectors, found) as JsonObject) : undefined,
    context: redact(call.context, detectors, found) as JsonObject,
    message(text) {
      if (level === 'hash') return undefined;
      // A quotation may be cut short, or be a password without the key that gave it away.
      const risky =
        text.includes('"') && (!shown || (found.size > 0 && scan([call.arguments, call.context], SECRETS).size > 0));
      return redact(risky ? text.replace(QUOTED, '"…"') : text, detectors) as string;
    },
  };
}
