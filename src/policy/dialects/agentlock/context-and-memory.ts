// The two blocks of AgentLock 1.1: what the session has read, and what the agent may remember.
import { isUntrusted, mostSevere, type Source, TAINT_OUTCOMES, type TaintOutcome } from '../../vocabulary.js';
import type { ToolTranslation } from '../translation.js';
import { detectorsFor } from './data-policy.js';
import { CONTEXT_SOURCES, type Permissions } from './definition.js';
import type { Parameters } from './parameters.js';
import { boundaryOver } from './scope.js';

type ContextPolicy = NonNullable<Permissions['context_policy']>;

const DEGRADATION = ['context_policy', 'trust_degradation'];
/** Untrusted text under names that AgentLock lacks. It may be from any source, so a trigger that denies covers it. */
const OWN_SOURCES = ['untrusted_tool', 'tainted_memory', 'unknown'] as const;
const KEY_PARAMETERS = ['key', 'name', 'id'];

export function addContextPolicy(
  { context_policy: policy, risk_level }: Permissions,
  parameters: Parameters,
  tool: ToolTranslation,
): void {
  if (!policy) return;
  const { add, site } = tool;
  const { enabled = true, triggers = [], ...ceiling } = policy.trust_degradation ?? {};
  if (ceiling.allow_cascade_to_untrusted || (ceiling.minimum_authority ?? 'derived') !== 'derived') {
    site
      .at(...DEGRADATION)
      .warn('minimum_authority and allow_cascade_to_untrusted have no effect: the triggers decide what a call gets');
  }
  if (enabled) {
    // AgentLock takes a tool of medium risk or more for a write.
    const outcomes = sourceOutcomes(policy, risk_level !== 'none' && risk_level !== 'low');
    const from = triggers.length > 0 ? [...DEGRADATION, 'triggers'] : ['context_policy', 'source_authorities'];
    if (outcomes.size > 0) add(from, { when_tainted: { sources: Object.fromEntries(outcomes) } });
    addScopeTriggers(policy, parameters, tool);
  } else {
    add([...DEGRADATION, 'enabled'], { when_tainted: { then: 'allow' } });
    if (triggers.length > 0) site.at(...DEGRADATION, 'triggers').warn('triggers have no effect with enabled: false');
  }
  if (policy.reject_unattributed === false) return;
  add(['context_policy', 'reject_unattributed'], {
    require: { attributed: true },
    when_tainted: { sources: { unknown: 'deny' } },
  });
}

/** An untrusted source that is left out gets the native default, which holds a write. */
function sourceOutcomes(policy: ContextPolicy, writes: boolean): Map<Source, TaintOutcome> {
  const effects: Record<string, TaintOutcome | undefined> = {
    require_approval: 'escalate',
    elevate_logging: 'audit',
    deny_writes: writes ? 'deny' : undefined,
  };
  const outcomes = new Map<Source, TaintOutcome>();
  for (const source of CONTEXT_SOURCES) {
    const triggers = (policy.trust_degradation?.triggers ?? []).filter((trigger) => trigger.source === source);
    const authorities = (policy.source_authorities ?? []).filter((stated) => stated.source === source);
    const triggered = triggers.map(({ effect }) => effects[effect]);
    const distrusted = authorities.some(({ authority }) => authority === 'untrusted');
    const regraded = authorities.length > 0 && distrusted !== isUntrusted(source);
    const byAuthority = distrusted ? 'escalate' : 'allow';
    const outcome = mostSevere(TAINT_OUTCOMES, triggered) ?? (regraded ? byAuthority : undefined);
    if (outcome) outcomes.set(source, outcome);
  }
  if ([...outcomes.values()].includes('deny')) for (const source of OWN_SOURCES) outcomes.set(source, 'deny');
  return outcomes;
}

function addScopeTriggers(policy: ContextPolicy, parameters: Parameters, { add }: ToolTranslation): void {
  for (const [index, { source, effect }] of (policy.trust_degradation?.triggers ?? []).entries()) {
    if (effect !== 'restrict_scope') continue;
    const when = `"${source}" in session.sources && ${boundaryOver('authenticated_user_only', parameters)}`;
    const message = `This session has received ${source}, so data_boundary may only be authenticated_user_only.`;
    add([...DEGRADATION, 'triggers', index], {
      rules: [{ id: `restrict_scope_${index}`, when, then: 'deny', message }],
    });
  }
}

export function addMemoryPolicy(
  { memory_policy: policy }: Permissions,
  parameters: Parameters,
  tool: ToolTranslation,
): void {
  if (!policy) return;
  const { add, site } = tool;
  const block = 'memory_policy';
  const { max_age_seconds: seconds = 86_400, max_entries = 100 } = policy.retention ?? {};
  const { persistence = 'none', require_write_confirmation: confirm = true } = policy;
  const key = KEY_PARAMETERS.find((name) => parameters.names.includes(name));
  site.at(block).warn('each call counts as a write to memory, unless a native entry gives the tool effect: read');
  add([block], {
    memory: {
      key: key && `args.${key}`,
      persistence,
      writers: policy.allowed_writers ?? ['system'],
      readers: policy.allowed_readers ?? ['system'],
      confirm,
    },
  });
  add([block, 'retention'], { memory: { max_entries, max_age: seconds > 0 ? `${seconds}s` : undefined } });
  for (const [index, kind] of (policy.prohibited_content ?? []).entries()) {
    add([block, 'prohibited_content', index], { memory: { prohibited: detectorsFor(kind) } });
  }
  if (!confirm) return;
  // The native `confirm` holds only a write that outlasts the session.
  const id = 'require_write_confirmation';
  const message = 'A write to memory needs an approval.';
  add([block, id], { rules: [{ id, when: 'tool.effect != "read"', then: 'escalate', message }] });
  if (policy.confirmation_channel) {
    site
      .at(block, 'confirmation_channel')
      .warn("confirmation_channel has no effect: the service's notifications tell approvers");
  }
}
