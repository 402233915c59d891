// Flags beat the environment, which beats the settings file.
import { hostname } from 'node:os';
import { dirname, resolve } from 'node:path';
import { DURATION_HINT, durationMs, parseDuration } from '../base/text/duration.js';
import { suggest } from '../base/text/suggest.js';
import { DEFAULT_GATE_SETTINGS, type GateSettings } from '../gate/gate.js';
import { MAX_TOKEN_TTL_MS } from '../gate/tokens/execution-token.js';
import type { OverloadSettings } from '../http/overload.js';
import type { IssuerSettings } from '../identity/settings.js';
import {
  ISOLATIONS,
  KEY_MODES,
  LOG_LEVELS,
  MOST_WORKERS,
  readSettingsFile,
  type SettingsFile,
} from './settings-file.js';

export interface Settings {
  host: string;
  port: number;
  policies: string[];
  shadowPolicies: string[];
  packIndex?: string;
  dataDir: string;
  instance: string;
  workers: number;
  /** Which of several workers this process is, from 1. */
  worker?: number;
  logLevel: (typeof LOG_LEVELS)[number];
  bodyLimit: number;
  requestTimeoutMs: number;
  overload: OverloadSettings;
  fairShare: SettingsFile['fair_share'];
  drainDelayMs: number;
  redis?: SettingsFile['redis'] & { url: string };
  issuers: IssuerSettings[];
  isolation: (typeof ISOLATIONS)[number];
  keys: (typeof KEY_MODES)[number];
  login: SettingsFile['login'];
  gate: GateSettings;
  notifications: NonNullable<SettingsFile['notifications']>;
  console: SettingsFile['console'];
  audit: NonNullable<SettingsFile['audit']>;
  dev: boolean;
}

export type Flags = Partial<
  Record<'config' | 'host' | 'port' | 'policies' | 'shadowPolicies' | 'dataDir' | 'redisUrl', string>
>;

const VARIABLES = [
  'CONFIG',
  'HOST',
  'PORT',
  'POLICIES',
  'SHADOW_POLICIES',
  'PACK_INDEX',
  'DATA_DIR',
  'INSTANCE',
  'WORKERS',
  'LOG_LEVEL',
  'BODY_LIMIT',
  'TOKEN_TTL',
  'PUBLIC_URL',
  'AUDIT_HTTP_URL',
  'REDIS_URL',
  'JWT_ISSUER',
  'JWT_AUDIENCE',
  'JWKS_URL',
  'JWT_PUBLIC_KEY_FILE',
  'JWT_SECRET',
  'ISOLATION',
  'KEYS',
  'URL',
  'TOKEN',
] as const;
type Variable = (typeof VARIABLES)[number];

/** Throws an error that names the setting at fault. */
export function readSettings(flags: Flags, env: NodeJS.ProcessEnv): Settings {
  refuseMisspeltVariables(env);
  /** An empty variable counts as unset, which is how Compose passes one that was left out. */
  function given<T>(variable: Variable, parse: (text: string) => T, flag?: keyof Flags): T | undefined {
    const fromFlag = flag && flags[flag];
    const text = fromFlag ?? (env[`TOOLGATE_${variable}`] || undefined);
    const name = fromFlag === undefined ? `TOOLGATE_${variable}` : `--${variable.toLowerCase().replace('_', '-')}`;
    return text === undefined ? undefined : named(name, () => parse(text));
  }
  const config = given('CONFIG', filled, 'config');
  const file = config === undefined ? {} : readSettingsFile(config, env);
  const besideFile = (path: string): string => resolve(dirname(config ?? '.'), path);
  const fromFile = <K extends keyof SettingsFile, T>(key: K, parse: (value: NonNullable<SettingsFile[K]>) => T) => {
    const value = file[key];
    return value === undefined ? undefined : named(key, () => parse(value));
  };

  const redisUrl = given('REDIS_URL', redisAddress, 'redisUrl') ?? fromFile('redis', ({ url }) => redisAddress(url));
  const tokenTtlMs =
    given('TOKEN_TTL', tokenTtl) ?? fromFile('token_ttl', tokenTtl) ?? DEFAULT_GATE_SETTINGS.tokenTtlMs;
  const callIdTtlMs = fromFile('call_id_ttl', durationMs) ?? DEFAULT_GATE_SETTINGS.callIdTtlMs;
  if (callIdTtlMs < tokenTtlMs) throw new Error('call_id_ttl: must be at least token_ttl');
  const sessionTtlMs = fromFile('session_ttl', durationMs) ?? DEFAULT_GATE_SETTINGS.sessionTtlMs;
  const taintTtlMs = fromFile('taint_ttl', durationMs) ?? DEFAULT_GATE_SETTINGS.taintTtlMs;
  if (taintTtlMs <= sessionTtlMs) throw new Error('taint_ttl: must be longer than session_ttl');
  const keys = given('KEYS', oneOf(KEY_MODES)) ?? file.keys ?? 'disabled';
  const workers = given('WORKERS', integer(1, MOST_WORKERS)) ?? file.workers ?? 1;
  return {
    host: given('HOST', filled, 'host') ?? file.host ?? '127.0.0.1',
    port: given('PORT', integer(0, 65535), 'port') ?? file.port ?? 8080,
    policies: given('POLICIES', list, 'policies') ?? [file.policies ?? []].flat().map(besideFile),
    shadowPolicies:
      given('SHADOW_POLICIES', list, 'shadowPolicies') ?? [file.shadow_policies ?? []].flat().map(besideFile),
    packIndex:
      given('PACK_INDEX', filled) ??
      fromFile('pack_index', (place) => (place.includes('://') ? place : besideFile(place))),
    dataDir: resolve(given('DATA_DIR', filled, 'dataDir') ?? fromFile('data_dir', besideFile) ?? '.toolgate'),
    instance: given('INSTANCE', filled) ?? file.instance ?? hostname(),
    workers,
    logLevel: given('LOG_LEVEL', oneOf(LOG_LEVELS)) ?? file.log_level ?? 'info',
    bodyLimit: given('BODY_LIMIT', integer(1024, 2 ** 28)) ?? file.body_limit ?? 4 * 2 ** 20,
    requestTimeoutMs: fromFile('request_timeout', durationMs) ?? 30_000,
    overload: {
      maxInFlight: file.overload?.max_in_flight ?? 2048,
      maxEventLoopDelayMs: durationMs(file.overload?.max_event_loop_delay ?? '500ms'),
    },
    fairShare: file.fair_share,
    drainDelayMs: fromFile('drain_delay', durationMs) ?? 0,
    redis: redisUrl === undefined ? undefined : { ...file.redis, url: redisUrl },
    issuers: withIssuerFromEnvironment(file.issuers ?? [], (variable) => given(variable, filled)),
    isolation: given('ISOLATION', oneOf(ISOLATIONS)) ?? file.isolation ?? 'shared',
    keys,
    login: file.login,
    gate: {
      ...DEFAULT_GATE_SETTINGS,
      keys: keys !== 'disabled',
      userMessages: file.audit?.user_messages,
      tokenTtlMs,
      callIdTtlMs,
      sessionTtlMs,
      taintTtlMs,
      maxPendingApprovals: file.max_pending_approvals ?? DEFAULT_GATE_SETTINGS.maxPendingApprovals,
      publicUrl: given('PUBLIC_URL', baseUrl) ?? fromFile('public_url', baseUrl) ?? '',
    },
    notifications: file.notifications ?? [],
    console: file.console,
    audit: { ...file.audit, sinks: [...(file.audit?.sinks ?? []), ...(given('AUDIT_HTTP_URL', httpSink) ?? [])] },
    dev: false,
  };
}

/** The environment's issuer comes first. If the file has the same one, it keeps its claim mappings. */
function withIssuerFromEnvironment(
  fromFile: IssuerSettings[],
  read: (variable: Variable) => string | undefined,
): IssuerSettings[] {
  const [issuer, audience] = [read('JWT_ISSUER'), read('JWT_AUDIENCE')];
  const keys = { jwks_url: read('JWKS_URL'), public_key_file: read('JWT_PUBLIC_KEY_FILE'), secret: read('JWT_SECRET') };
  const keyCount = Object.values(keys).filter(Boolean).length;
  if (issuer === undefined && audience === undefined && keyCount === 0) return fromFile;
  if (issuer === undefined) throw new Error('TOOLGATE_JWT_ISSUER: must be set along with the other JWT variables');
  if (audience === undefined) throw new Error('TOOLGATE_JWT_AUDIENCE: must be set along with TOOLGATE_JWT_ISSUER');
  if (keyCount !== 1) {
    throw new Error('Set exactly one of TOOLGATE_JWKS_URL, TOOLGATE_JWT_PUBLIC_KEY_FILE and TOOLGATE_JWT_SECRET');
  }
  const same = fromFile.find((other) => other.issuer === issuer);
  return [{ ...same, issuer, audience, ...keys }, ...fromFile.filter((other) => other !== same)];
}

/** A misspelt TOOLGATE_REDIS_URL would give each replica limits of its own. Kubernetes adds unrelated names. */
function refuseMisspeltVariables(env: NodeJS.ProcessEnv): void {
  for (const name of Object.keys(env).filter((key) => key.startsWith('TOOLGATE_'))) {
    const rest = name.slice('TOOLGATE_'.length);
    if (
      (VARIABLES as readonly string[]).includes(rest) ||
      /^EVIDENCE_|(^|_)(SERVICE_(HOST|PORT)|PORT_\d)|_PORT$/.test(rest)
    )
      continue;
    const meant = suggest(rest, VARIABLES);
    if (meant !== undefined) throw new Error(`${name} is not a setting. Did you mean TOOLGATE_${meant}?`);
  }
}

function named<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw new Error(`${name}: ${(error as Error).message}`);
  }
}

function filled(text: string): string {
  if (text.trim() === '') throw new Error('is empty');
  return text;
}

function list(text: string): string[] {
  return text.split(',').map((item) => filled(item).trim());
}

function integer(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new Error(`must be a whole number from ${least} to ${most}, not "${text}"`);
  };
}

function oneOf<T extends string>(values: readonly T[]): (text: string) => T {
  return (text) => {
    if (values.includes(text as T)) return text as T;
    throw new Error(`must be one of ${values.join(', ')}, not "${text}"`);
  };
}

function tokenTtl(text: string): number {
  const ms = parseDuration(text);
  if (ms === undefined) throw new Error(DURATION_HINT);
  if (ms > MAX_TOKEN_TTL_MS) throw new Error('must be at most 1h');
  return ms;
}

/** The error leaves the text out, since it may hold a password. */
function redisAddress(text = ''): string {
  if (/^rediss?:\/\/./.test(text) && URL.canParse(text)) return text;
  throw new Error('needs a URL such as redis://host:6379 or rediss://user:password@host:6380');
}

function baseUrl(text: string): string {
  if (/^https?:\/\/[^?#@]+$/.test(text) && URL.canParse(text)) return text.replace(/\/$/, '');
  throw new Error('needs a URL such as https://toolgate.example.com');
}

function httpSink(url: string): [{ type: 'http'; name: string; url: string }] {
  if (/^https?:\/\/./.test(url) && URL.canParse(url)) return [{ type: 'http', name: 'http-env', url }];
  throw new Error('needs an http or https URL');
}
