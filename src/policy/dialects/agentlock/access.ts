// Who may call, how often, for how long, and with whose approval.
import { celList } from '../cel-text.js';
import { literalRoles, type ToolTranslation } from '../translation.js';
import type { Permissions } from './definition.js';
import type { Parameters } from './parameters.js';
import { recordsOver } from './scope.js';

const DEFAULT_SESSION_SECONDS = 900;

/** AgentLock leaves these to the caller. Here a call is held unless the harness says that it is not of the kind. */
const THRESHOLDS = {
  external_communication: {
    when: () => '!has(context.is_external) || context.is_external != false',
    message: 'External communication needs an approval. For an internal call, send context.is_external: false.',
  },
  financial_above_limit: {
    when: () => '!has(context.is_financial) || context.is_financial != false',
    message: 'A payment above the limit needs an approval. For any other call, send context.is_financial: false.',
  },
  bulk_operations: {
    when: (parameters: Parameters) =>
      `has(context.is_bulk) ? context.is_bulk != false : !has(context.record_count) || ${recordsOver(1, parameters)}`,
    message: 'A bulk operation needs an approval. For any other call, send context.is_bulk: false.',
  },
};

export function addAccess(permissions: Permissions, tool: ToolTranslation): void {
  const { risk_level: risk = 'high', allowed_roles: roles = [], rate_limit, session } = permissions;
  const { add, site } = tool;
  const open = risk === 'none' && roles.length === 0;
  add(['risk_level'], { risk });
  add(['allowed_roles'], { roles: open ? ['*'] : literalRoles(roles, site.at('allowed_roles')) });
  if (open) site.at('risk_level').warn('with the risk level none and no roles, any verified caller may use the tool');
  if (permissions.requires_auth === false) {
    site.at('requires_auth').warn('requires_auth: false has no effect, as every call needs a verified token');
  }
  addAuthMethods(permissions, tool);
  const seconds = session?.max_duration_seconds ?? (risk === 'none' ? undefined : DEFAULT_SESSION_SECONDS);
  if (seconds) add(['session', 'max_duration_seconds'], { require: { max_session_age: `${seconds}s` } });
  if (rate_limit) {
    const { max_calls: calls, window_seconds } = rate_limit;
    add(['rate_limit'], { limits: [{ id: 'rate_limit', calls, window: `${window_seconds}s` }] });
  }
}

function addAuthMethods({ auth_methods: methods = ['oauth2'] }: Permissions, { add, site }: ToolTranslation): void {
  const id = 'auth_methods';
  if (methods.includes('oauth2')) {
    if (methods.length === 1) return;
    site.at(id).warn('any one method is enough, and every verified token counts as oauth2: drop it to need the rest');
  } else if (methods.length === 1) add([id], { require: { auth_methods: methods } });
  else {
    const when = `!principal.auth_methods.exists(method, method in ${celList(methods)})`;
    const message = `This tool needs a sign-in with one of: ${methods.join(', ')}.`;
    add([id], { rules: [{ id, when, then: 'deny', message }] });
  }
}

export function addApproval(
  { human_approval = {} }: Permissions,
  parameters: Parameters,
  { add, site }: ToolTranslation,
): void {
  const { required, threshold = 'always', channel } = human_approval;
  const id = 'human_approval';
  if (!required) {
    if (threshold !== 'always') site.at(id, 'threshold').warn('threshold has no effect without required: true');
    return;
  }
  if (channel) site.at(id, 'channel').warn("channel has no effect: the service's notifications tell approvers");
  if (threshold === 'always') add([id, 'required'], { approval: { required: true } });
  else if (threshold === 'first_invocation_per_session') add([id, 'threshold'], { approval: { first_use: true } });
  else {
    const { when, message } = THRESHOLDS[threshold];
    add([id, 'threshold'], { rules: [{ id, when: when(parameters), then: 'escalate', message }] });
  }
}
