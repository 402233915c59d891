// The permissions of one OpenCode agent: whole tools as a profile, and patterns as rules on `principal.agent`.
import { quote } from '../../../base/text/shorten.js';
import type { RuleDocument } from '../../document/entry-document.js';
import { DECISIONS, mostSevere, type Verdict } from '../../vocabulary.js';
import {
  covers,
  exceptionsTo,
  isMilder,
  overlap,
  type PatternRule,
  type RuleList,
  simplify,
  worstOf,
} from './last-match.js';
import { limitLoops, listFor, nameRules, ownNameRules } from './opencode.js';
import { type Block, type KeyedRule, rulesFor } from './opencode-settings.js';
import { subjectOf, TOOLS } from './opencode-tools.js';
import type { PolicyDraft } from './policy-draft.js';
import { COMMAND_LEAVES_PROJECT, forAgent, leavesProject, TOOL_NAME, textRules } from './text-rules.js';

/** `global` is what the entries already hold every agent to. */
export function translateOpenCodeAgent(
  name: string,
  block: Block,
  global: readonly KeyedRule[],
  draft: PolicyDraft,
  root: string | undefined,
): void {
  const stated = block.rules();
  if (block.disabled) draft.profiles.set(name, { tools: [] });
  if (block.disabled || stated.length === 0) return;
  for (const rule of stated) reportLoosening(rule, global);
  const external = simplify(rulesFor('external_directory', stated));
  const outside = outsideDecision(external, global);
  const names = nameRules(stated);
  for (const tool of TOOLS) {
    const [list, subject] = [listFor(tool, stated), subjectOf(tool, root)];
    const rules = ownNameRules(tool, stated, root);
    const byPattern = subject !== undefined && list.rules.length > 0;
    if (byPattern) rules.push(...textRules(list, subject));
    const whole = tool.kind === 'patch' ? wholePatch([list, external]) : byPattern ? 'allow' : list.otherwise;
    names.push({ pattern: tool.name, then: whole });
    if (outside !== 'allow' && whole !== 'deny' && tool.place && tool.kind !== 'patch') {
      const when = [leavesProject(tool.place, root), ...(tool.kind === 'command' ? [COMMAND_LEAVES_PROJECT] : [])].join(
        ' || ',
      );
      rules.push({ id: 'external_directory', when, then: outside, message: 'This may reach outside the project.' });
    }
    draft.rules(tool.name, forAgent(name, rules));
  }
  addProfile(name, simplify(names), draft);
  limitLoops(stated, draft);
}

/** An agent's rules cannot look into a patch, so it gets the most that any file would. */
function wholePatch(lists: readonly RuleList[]): Verdict {
  const then = mostSevere(DECISIONS, lists.map(worstOf)) ?? 'allow';
  const cause = lists.some(({ otherwise }) => otherwise === then)
    ? undefined
    : lists.flatMap(({ rules }) => rules).find((rule) => rule.then === then);
  cause?.site?.warn(
    `an agent's rules do not see the files in a patch, so its every patch and apply_patch ${then === 'deny' ? 'is denied' : 'asks'}`,
  );
  return then;
}

function addProfile(name: string, { otherwise, rules }: RuleList, draft: PolicyDraft): void {
  // `tools` says deny for the rest. Nothing in a profile says ask for the rest, or makes an exception.
  const all: PatternRule[] = otherwise === 'escalate' ? [{ pattern: '*', then: otherwise }, ...rules] : rules;
  const permission = new Map<string, Verdict>();
  const excepted: RuleDocument[] = [];
  for (const rule of all.filter(({ then }) => then !== 'allow')) {
    const exceptions = exceptionsTo(rule, all).map(({ pattern }): PatternRule => ({ pattern, then: 'allow' }));
    if (exceptions.length === 0) permission.set(rule.pattern, rule.then);
    else excepted.push(...textRules({ otherwise: 'allow', rules: [rule, ...exceptions] }, TOOL_NAME));
  }
  draft.rules('*', forAgent(name, excepted));
  for (const [tool, then] of permission) if (then === 'escalate') draft.askRequester(tool);
  draft.profiles.set(name, {
    ...(otherwise === 'deny' && { tools: rules.filter(({ then }) => then !== 'deny').map(({ pattern }) => pattern) }),
    ...(permission.size > 0 && { permission: Object.fromEntries(permission) }),
  });
}

/** What the agent gets outside the project, where that is more than every agent gets. */
function outsideDecision(external: RuleList, global: readonly KeyedRule[]): Verdict {
  const then = worstOf(external);
  const shared = simplify(rulesFor('external_directory', global));
  if (![shared.otherwise, ...shared.rules.map((rule) => rule.then)].some((other) => isMilder(other, then)))
    return 'allow';
  external.rules[0]?.site?.warn(
    "an agent's external_directory takes no patterns here: its strictest holds for every folder",
  );
  return then;
}

function reportLoosening(rule: KeyedRule, global: readonly KeyedRule[]): void {
  const related = global.filter(({ key, pattern }) => overlap(key, rule.key) && overlap(pattern, rule.pattern));
  const last = related.findLastIndex(({ key, pattern }) => covers(key, rule.key) && covers(pattern, rule.pattern));
  const stricter = related.slice(Math.max(0, last)).findLast(({ then }) => isMilder(rule.then, then));
  if (stricter?.site === undefined && stricter?.key !== 'external_directory') return;
  const place = stricter.site ? `on line ${stricter.site.location().line}` : "among OpenCode's defaults";
  rule.site?.warn(`an agent can only be narrowed, so the rule for ${quote(stricter.key)} ${place} still holds for it`);
}
