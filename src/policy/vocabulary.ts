// The closed sets of the policy language. Scales run from the mildest to the most severe.

export const RISKS = ['none', 'low', 'medium', 'high', 'critical'] as const;
export type Risk = (typeof RISKS)[number];

export const EFFECTS = ['read', 'write', 'destructive'] as const;
export type Effect = (typeof EFFECTS)[number];

export const DECISIONS = ['allow', 'escalate', 'deny'] as const;
export type Decision = (typeof DECISIONS)[number];

export const CONSEQUENCES = ['warn', 'escalate', 'deny'] as const;
export type Consequence = (typeof CONSEQUENCES)[number];

export const LIMIT_SCOPES = ['user', 'session', 'agent', 'tenant', 'global'] as const;
export type LimitScope = (typeof LIMIT_SCOPES)[number];

export const SWITCH_SCOPES = [
  'all',
  'writes',
  'tool',
  'connector',
  'user',
  'agent',
  'workflow',
  'session',
  'tenant',
] as const;
export type SwitchScope = (typeof SWITCH_SCOPES)[number];

export function mostSevere<T>(scale: readonly T[], stated: readonly (T | undefined)[]): T | undefined {
  return scale.findLast((level) => stated.includes(level));
}

/** From the most that the log shows to the least. */
export const ARGUMENT_LOGGING = ['full', 'redacted', 'hash'] as const;
export type ArgumentLogging = (typeof ARGUMENT_LOGGING)[number];
