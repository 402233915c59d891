// The YAML file that TOOLGATE_CONFIG names.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { LoginSettings } from '../api/login.js';
import { LogSettings } from '../audit/log-settings.js';
import { SinkSettings } from '../audit/sinks/settings.js';
import { type Problem, ProblemsError } from '../base/problem.js';
import { documentChecker } from '../base/schema/check-document.js';
import * as Type from '../base/schema/json-schema.js';
import { Choice, Duration, Section, Text } from '../base/schema/schema.js';
import { decodeText } from '../base/text/decode-text.js';
import { type Path, parseYaml, type YamlDocument } from '../base/yaml/yaml.js';
import { FairShareSettings } from '../gate/fair-share/settings.js';
import { ConsoleSettings } from '../http/console/settings.js';
import { IssuerSettings } from '../identity/settings.js';
import { NotificationSettings } from '../notifications/settings.js';
import { RedisSettings } from '../store/redis/settings.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error', 'silent'] as const;
export const ISOLATIONS = ['shared', 'strict'] as const;
export const KEY_MODES = ['disabled', 'enabled', 'recover'] as const;
export const MOST_WORKERS = 64;

const Paths = Type.Union([Text('A file or folder.'), Type.Array(Text('A file or folder.'), { minItems: 1 })]);

export const SettingsFile = Section({
  host: Text('The address to listen on.'),
  port: Type.Integer({ minimum: 0, maximum: 65535 }),
  policies: Paths,
  shadow_policies: Paths,
  pack_index: Text('The path or HTTPS URL of an index of policy packs.'),
  data_dir: Text('Holds the embedded store, keys and the audit log.'),
  instance: Text("This replica's name in audit events.", 128),
  workers: Type.Integer({ minimum: 1, maximum: MOST_WORKERS, description: 'Processes that share the port.' }),
  log_level: Choice(LOG_LEVELS),
  body_limit: Type.Integer({ minimum: 1024, maximum: 2 ** 28, description: 'In bytes.' }),
  request_timeout: Duration('How long a client may take to send a request. Its headers get a third of that.'),
  overload: Section({
    max_in_flight: Type.Integer({ minimum: 1, maximum: 1_000_000 }),
    max_event_loop_delay: Duration('Requests are shed while the event loop keeps running later than this.'),
  }),
  fair_share: FairShareSettings,
  token_ttl: Duration('How long an execution token may wait to be redeemed.'),
  call_id_ttl: Duration('How long a call_id is remembered.'),
  session_ttl: Duration("How long a session's provenance outlasts its last report."),
  taint_ttl: Duration("How long a session's taint and age outlast its last use."),
  drain_delay: Duration('How long a replica that is shutting down keeps accepting connections.'),
  redis: RedisSettings,
  issuers: Type.Array(IssuerSettings),
  isolation: Choice(ISOLATIONS, 'strict keeps a token that has a tenant to that tenant.'),
  keys: Choice(KEY_MODES, 'Whether the service issues JWTs. recover also makes a first admin at each start.'),
  login: LoginSettings,
  public_url: Text('Where people reach the service, for links to approvals.'),
  max_pending_approvals: Type.Integer({ minimum: 1, maximum: 1000 }),
  notifications: Type.Array(NotificationSettings),
  console: ConsoleSettings,
  audit: Section({ ...LogSettings.properties, sinks: Type.Array(SinkSettings) }),
});
export type SettingsFile = Type.Static<typeof SettingsFile>;

const check = documentChecker<SettingsFile>(SettingsFile);

export function readSettingsFile(file: string, env: NodeJS.ProcessEnv): SettingsFile {
  let text: string;
  try {
    text = decodeText(readFileSync(file));
  } catch (error) {
    throw new Error(`TOOLGATE_CONFIG: cannot read ${file}: ${(error as Error).message}`);
  }
  const { documents, problems } = parseYaml(file, text);
  const [document, second] = documents;
  if (second) problems.push(second.problem([], 'a settings file holds one document'));
  if (problems.length > 0) throw withoutSource(problems);
  if (document === undefined) return {};
  const checked = check(document);
  if (checked.value === undefined) throw withoutSource(checked.problems);
  const value = fillIn(checked.value, [], { document, env, problems, folder: dirname(file) });
  if (problems.length > 0) throw withoutSource(problems);
  return value as SettingsFile;
}

/** The lines of a settings file may hold secrets, and errors end up in logs. */
function withoutSource(problems: Problem[]): ProblemsError {
  return new ProblemsError(problems.map(({ excerpt: _, ...problem }) => problem));
}

/**
 * Replaces `${NAME}` in text values, so that secrets can stay out of the file (`$${` stands for `${`), and starts the
 * path under any `…_file` key at the file's folder.
 */
function fillIn(
  value: unknown,
  path: Path,
  from: { document: YamlDocument; env: NodeJS.ProcessEnv; problems: Problem[]; folder: string },
): unknown {
  if (Array.isArray(value)) return value.map((item, index) => fillIn(item, [...path, index], from));
  if (typeof value === 'object' && value !== null) {
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fillIn(item, [...path, key], from)]));
  }
  if (typeof value !== 'string') return value;
  const text = value.replace(/\$\$\{|\$\{(\w+)\}/g, (_, name?: string) => {
    if (name === undefined) return '${';
    if (!from.env[name]) from.problems.push(from.document.problem(path, `the environment variable ${name} is not set`));
    return from.env[name] ?? '';
  });
  return String(path.at(-1)).endsWith('_file') ? resolve(from.folder, text) : text;
}
