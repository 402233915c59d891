// OpenCode's global permissions as entries.
import { quote } from '../../../base/text/shorten.js';
import type { GuardSettings } from '../../../guards/compile-guard.js';
import type { PathRules } from '../../../guards/path/path-guard.js';
import type { Verdict } from '../../vocabulary.js';
import { addTo, commandLists, type GuardLists, pathRules, reportUntranslatable } from './guard-lists.js';
import { exceptionsTo, isCatchAll, type PatternRule, type RuleList, simplify, worstOf } from './last-match.js';
import { openCodePathLists, reportOverruled } from './opencode-paths.js';
import { type KeyedRule, rulesFor } from './opencode-settings.js';
import { CHECKS, type OpenCodeTool, subjectOf, TOOLS } from './opencode-tools.js';
import type { PolicyDraft } from './policy-draft.js';
import { isAbsolute, pathsMayMeet, TOOL_NAME, textRules } from './text-rules.js';

/** What OpenCode puts before the user's rules. All else is allowed. */
export const DEFAULTS: readonly KeyedRule[] = [
  { key: 'external_directory', pattern: '*', then: 'escalate' },
  { key: 'read', pattern: '*.env', then: 'deny' },
  { key: 'read', pattern: '*.env.*', then: 'deny' },
  { key: 'read', pattern: '*.env.example', then: 'allow' },
];

export function translateOpenCode(stated: readonly KeyedRule[], draft: PolicyDraft, root: string | undefined): void {
  const rules = [...DEFAULTS, ...stated];
  const external = simplify(rulesFor('external_directory', rules), pathsMayMeet);
  const places = worstOf(external) === 'allow' ? [] : placeRules(external, root);
  for (const tool of TOOLS) {
    const { name, kind, argument, place } = tool;
    const list = listFor(tool, rules);
    if (tool.reads) draft.entry(name).effect = 'read';
    if (list.rules.length === 0) draft.always(name, list.otherwise);
    else if (kind === 'text') draft.rules(name, textRules(list, subjectOf(tool, root) ?? TOOL_NAME));
    else if (kind === 'path' || kind === 'patch') {
      const asked = openCodePathLists(askedAsGrants(list.rules)).allow ?? [];
      for (const [lists, otherwise] of layers(openCodePathLists(list.rules), list.otherwise, asked)) {
        draft.guard(name, argument, fileGuard(tool, pathRules(lists, otherwise, root)));
      }
    }
    if (kind === 'command') guardShell(list, places, draft);
    const guardsPatch = kind === 'patch' && list.rules.length + places.length > 0;
    if (guardsPatch || (list.rules.length > 0 && (kind === 'command' || kind === 'path'))) {
      draft.entry(name).arguments = { type: 'object', required: [argument] };
    }
    for (const paths of places) if (place) draft.guard(name, place, fileGuard(tool, paths));
    draft.rules(name, ownNameRules(tool, stated, root));
  }
  const own = TOOLS.map(({ name }): PatternRule => ({ pattern: name, then: 'allow' }));
  draft.rules('*', textRules(simplify([...nameRules(stated), ...own]), TOOL_NAME));
  limitLoops(stated, draft);
}

function fileGuard({ kind }: OpenCodeTool, rules: PathRules): GuardSettings {
  return kind === 'patch' ? { type: 'patch', format: 'codex', ...rules } : { type: 'path', ...rules };
}

export function listFor(tool: OpenCodeTool, rules: readonly KeyedRule[]): RuleList {
  const own = rulesFor(tool.permission, rules).filter(({ pattern }) => tool.kind !== 'whole' || isCatchAll(pattern));
  return simplify(own, tool.permission === 'edit' || tool.kind === 'path' ? pathsMayMeet : undefined);
}

/** The rules about whole tools, with the tool's name as the pattern. */
export function nameRules(rules: readonly KeyedRule[]): PatternRule[] {
  const whole = rules.filter(({ key, pattern }) => isCatchAll(pattern) && !CHECKS.includes(key));
  return whole.map(({ key, then, site }) => ({ pattern: key, then, site }));
}

/** OpenCode asks `edit` for every writer and ignores a key such as `write`, which was surely meant to hold. */
export function ownNameRules(
  tool: OpenCodeTool,
  rules: readonly KeyedRule[],
  root: string | undefined,
): ReturnType<typeof textRules> {
  const own = tool.name === tool.permission ? [] : rules.filter(({ key }) => key === tool.name);
  own[0]?.site?.warn(`OpenCode decides ${tool.name} by "edit"; here these rules can only tighten that`);
  const [list, subject] = [simplify(own, pathsMayMeet), subjectOf(tool, root)];
  return subject ? textRules(list, subject) : textRules({ otherwise: worstOf(list), rules: [] }, TOOL_NAME);
}

/**
 * Escalate patterns match generously and beat `otherwise: deny`, so alone they would ask about what was denied.
 * A second guard, in which they are strict grants, holds them to what they name.
 */
function layers(lists: GuardLists, otherwise: Verdict, asked: string[]): [GuardLists, Verdict][] {
  const { escalate, ...rest } = lists;
  if (otherwise !== 'deny' || escalate === undefined) return [[lists, otherwise]];
  const allow = [...(rest.allow ?? []), ...asked];
  return [
    [{ ...rest, allow }, 'deny'],
    [{ allow, escalate }, 'escalate'],
  ];
}

/** The rules that ask, as grants. What cannot be one stays denied. */
function askedAsGrants(rules: readonly PatternRule[]): PatternRule[] {
  return rules.filter(({ then }) => then === 'escalate').map(({ pattern }) => ({ pattern, then: 'allow' }));
}

function guardShell({ otherwise, rules }: RuleList, places: PathRules[], draft: PolicyDraft): void {
  if (rules.length === 0 && (otherwise === 'deny' || places.length === 0)) return;
  for (const rule of rules) for (const milder of exceptionsTo(rule, rules)) reportOverruled(milder, rule);
  const { lists, text } = commandLists(rules.flatMap(withoutQuestionMarks));
  draft.rules('bash', text);
  // Even `otherwise: allow` wants a pattern for a script file.
  if (otherwise === 'allow') lists.allow = ['*'];
  const asked = commandLists(askedAsGrants(rules).flatMap(withoutQuestionMarks)).lists.allow ?? [];
  const guards = layers(lists, otherwise, asked);
  for (let index = 0; index < Math.max(guards.length, places.length); index++) {
    const [own, unlisted] = guards[index] ?? [{ allow: ['*'] }, 'allow'];
    draft.guard('bash', 'command', {
      type: 'shell',
      ...own,
      otherwise: unlisted,
      ...(places[index] && { paths: places[index] }),
    });
  }
}

function withoutQuestionMarks(rule: PatternRule): PatternRule[] {
  if (!rule.pattern.includes('?')) return [rule];
  if (rule.then === 'allow') {
    reportUntranslatable(rule, 'a command pattern has no wildcard for one character');
    return [];
  }
  rule.site?.warn(`a command pattern has no wildcard for one character, so ? in ${quote(rule.pattern)} becomes *`);
  return [{ ...rule, pattern: rule.pattern.replaceAll('?', '*') }];
}

/** `external_directory` as path rules that let all of the project through. */
function placeRules({ otherwise, rules }: RuleList, root: string | undefined): PathRules[] {
  const lists = openCodePathLists(rules, true);
  for (const rule of rules) {
    if (rule.then === 'allow' && !isAbsolute(rule.pattern))
      reportUntranslatable(rule, 'only an absolute pattern grants a folder outside the project');
  }
  addTo(lists, 'allow', '**');
  for (const list of ['escalate', 'deny'] as const) if (lists[list]) addTo(lists, list, '!.', '!*/**');
  const asked = openCodePathLists(askedAsGrants(rules), true).allow ?? [];
  return layers(lists, otherwise, asked).map(([own, unlisted]) => pathRules(own, unlisted, root));
}

export function limitLoops(rules: readonly KeyedRule[], draft: PolicyDraft): void {
  const { then, site } = rules.findLast(({ key }) => key === 'doom_loop') ?? {};
  if (then === undefined || then === 'allow') return;
  site?.warn('doom_loop becomes a limit on the third equal call of any session, even with other calls in between');
  const entry = draft.entry('*');
  if (entry.limits?.[0]?.then === 'deny') return;
  entry.limits = [{ id: 'doom_loop', calls: 2, per: 'session', key: '[tool.name, args]', then }];
}
