// Claude Code's permissions as entries. Deny beats ask beats allow there too, so the lists carry over.
import { quote } from '../../../base/text/shorten.js';
import { hasWildcard } from '../../../base/text/wildcard.js';
import { DECISIONS, type Verdict } from '../../vocabulary.js';
import { claudePathLists } from './claude-paths.js';
import { DELEGATES, parameterOf, prefixPattern, READERS, SHELLS, toolsCoveredBy, WRITERS } from './claude-rule.js';
import { allowsFileWriter, beyondWildcards, PROTECTED_PATHS, vastRemovals } from './claude-safeguards.js';
import type { ClaudeSettings, StatedRule } from './claude-settings.js';
import { addGlobs, addTo, commandLists, type GuardLists, pathRules, reportUntranslatable } from './guard-lists.js';
import type { PatternRule } from './last-match.js';
import type { PolicyDraft } from './policy-draft.js';
import { COMMAND, TOOL_NAME, textRules, textSubject } from './text-rules.js';

const TEXT_SUBJECTS = new Map([
  ...DELEGATES.map((tool) => [tool, textSubject('subagent_type')] as const),
  ['Skill', textSubject('skill')],
  ['PowerShell', COMMAND],
]);
const FILE_TOOLS = new Map([...READERS, ...WRITERS]);

interface Translation {
  draft: PolicyDraft;
  settings: ClaudeSettings;
  root: string | undefined;
  /** The tools and globs that an allow rule names whole. */
  allowed: Set<string>;
  /** By tool: the rules whose specifier is a command, a path, a domain or a name. */
  specific: Map<string, PatternRule[]>;
}

export function translateClaudeCode(settings: ClaudeSettings, draft: PolicyDraft, root: string | undefined): void {
  const translation: Translation = { draft, settings, root, allowed: new Set(), specific: new Map() };
  for (const rule of settings.rules) sortRule(rule, translation);
  for (const tool of FILE_TOOLS.keys()) guardFiles(tool, translation);
  for (const tool of SHELLS) guardShell(tool, translation);
  guardFetch(translation);
  for (const [tool, subject] of TEXT_SUBJECTS) {
    // With the strictest last, the last match is the one that Claude Code takes.
    const rules = translation.specific
      .get(tool)
      ?.toSorted((a, b) => DECISIONS.indexOf(a.then) - DECISIONS.indexOf(b.then));
    if (rules) draft.rules(tool, textRules({ otherwise: otherwiseOf(tool, translation), rules }, subject));
  }
  const decided = new Set([...FILE_TOOLS.keys(), ...SHELLS, ...translation.specific.keys(), ...translation.allowed]);
  const rules = [...decided].map((pattern): PatternRule => ({ pattern, then: 'allow' }));
  draft.rules('*', textRules({ otherwise: settings.otherwise, rules }, TOOL_NAME));
}

function otherwiseOf(tool: string, { allowed, settings }: Translation): Verdict {
  return allowed.has(tool) ? 'allow' : settings.otherwise;
}

function sortRule(rule: StatedRule, { draft, allowed, specific }: Translation): void {
  const { tool, specifier, then, site } = rule;
  const tools = toolsCoveredBy(tool);
  const parameter = parameterOf(rule);
  const leaveOut = (why: string): void => reportUntranslatable(rule, why);
  if (then === 'allow' && hasWildcard(tool) && !/^mcp__[^*?]+__/.test(tool)) {
    leaveOut("Claude Code takes a wildcard in an allowed tool only after an MCP server's name");
  } else if (specifier === undefined) {
    for (const name of tools) then === 'allow' ? allowed.add(name) : draft.always(name, then);
  } else if (parameter !== undefined) {
    if (then === 'allow') leaveOut('Claude Code matches a parameter in deny and ask only');
    const rules = textRules(
      { otherwise: 'allow', rules: [{ pattern: parameter.value, then }] },
      textSubject(parameter.name),
    );
    for (const name of tools) draft.rules(name, rules);
  } else if (FILE_TOOLS.has(tool) && tools.length === 1 && then === 'allow') {
    leaveOut(`Claude Code ignores a path on ${tool}; write ${READERS.has(tool) ? 'Read' : 'Edit'}(${specifier})`);
  } else if (
    FILE_TOOLS.has(tool) ||
    SHELLS.includes(tool) ||
    TEXT_SUBJECTS.has(tool) ||
    (tool === 'WebFetch' && specifier.startsWith('domain:'))
  ) {
    if (FILE_TOOLS.has(tool) && tools.length === 1)
      site?.warn(`Claude Code ignores a path on ${tool}; here it holds for ${tool}`);
    if (tool === 'PowerShell')
      site?.warn('PowerShell is not parsed: its commands are matched as text, and aliases are not known');
    const rules = patternsOf(tool, specifier).map((pattern) => ({ pattern, then, site }));
    for (const name of tools) specific.set(name, [...(specific.get(name) ?? []), ...rules]);
  } else if (then === 'allow') {
    leaveOut(`${tool} takes no such specifier`);
  } else {
    site?.warn(`${tool} takes no specifier such as ${quote(specifier)}, so the rule holds for every call of it`);
    for (const name of tools) draft.always(name, then);
  }
}

function patternsOf(tool: string, specifier: string): string[] {
  if (FILE_TOOLS.has(tool) || DELEGATES.includes(tool)) return [specifier];
  if (tool === 'WebFetch') return [specifier.slice('domain:'.length).trim()];
  if (tool !== 'Skill') return [prefixPattern(specifier)];
  // A skill's arguments are not part of its name, and `a:*` also covers the skills of the plugin a.
  return [...new Set([specifier.replace(/[ :]\*$/, ''), specifier.replace(/ \*$/, '')])];
}

/** What may not be read may not be edited either. */
function fileLists(tool: string, { specific, settings, root }: Translation): GuardLists {
  const unreadable = WRITERS.has(tool) ? (specific.get('Read') ?? []).filter(({ then }) => then === 'deny') : [];
  const lists: GuardLists = {};
  if (READERS.has(tool) || settings.edits === 'allow') {
    addTo(lists, 'allow', '**');
    const folders = settings.folders.map((folder) => ({ ...folder, pattern: asFolderPattern(folder.pattern) }));
    addTo(lists, 'allow', ...(claudePathLists(folders, root).allow ?? []));
  }
  const { allow = [], ...restricted } = claudePathLists([...(specific.get(tool) ?? []), ...unreadable], root);
  addTo(lists, 'allow', ...allow);
  return { ...lists, ...restricted };
}

/** Only `bypassPermissions` writes a protected path unasked. */
function withProtected(lists: GuardLists, unlisted: Verdict, { settings }: Translation): GuardLists {
  if (settings.otherwise === 'allow' || (unlisted !== 'allow' && !lists.allow)) return lists;
  const all = { ...lists };
  addTo(all, settings.otherwise, ...PROTECTED_PATHS);
  return all;
}

/** `additionalDirectories` holds ordinary paths, in which one slash is the file system's root. */
function asFolderPattern(folder: string): string {
  const path = folder.replaceAll('\\', '/');
  if (path.startsWith('/')) return `/${path}`;
  return /^(?:[.~]|[a-z]:)(?:\.?\/|\.?$)/i.test(path) ? path : `./${path}`;
}

function guardFiles(tool: string, translation: Translation): void {
  const { draft, settings, root } = translation;
  const names = FILE_TOOLS.get(tool) ?? [];
  if (READERS.has(tool)) draft.entry(tool).effect = 'read';
  else if (settings.edits === 'deny') draft.always(tool, 'deny');
  const [stated, otherwise] = [fileLists(tool, translation), otherwiseOf(tool, translation)];
  const lists = WRITERS.has(tool) ? withProtected(stated, otherwise, translation) : stated;
  if (otherwise === 'allow' && !lists.deny && !lists.escalate) return;
  // A guard passes an absent argument. Only a search may leave its path out.
  if (names.length === 1) draft.entry(tool).arguments = { type: 'object', required: names };
  for (const name of names) {
    // Grep prints what its filter matches, while Glob only lists names.
    const isFilter = name === 'glob';
    draft.guard(tool, name, { type: 'path', ...(isFilter && { glob: true }), ...pathRules(lists, otherwise, root) });
  }
}

function guardShell(tool: string, translation: Translation): void {
  const { draft, specific, settings, root } = translation;
  const otherwise = otherwiseOf(tool, translation);
  const { lists, text } = commandLists(specific.get(tool) ?? []);
  draft.rules(tool, text);
  if (otherwise !== 'allow')
    addTo(lists, otherwise, ...beyondWildcards(specific.get(tool) ?? []), ...vastRemovals(specific.get(tool) ?? []));
  const { allow: _readable, ...unreadable } = fileLists('Read', translation);
  const unlistedFile = otherwise === 'allow' ? 'allow' : otherwiseOf('Edit', translation);
  const writable = withProtected(fileLists('Edit', translation), unlistedFile, translation);
  const restricts = (some: GuardLists): boolean => Boolean(some.deny ?? some.escalate);
  if (otherwise === 'allow' && ![lists, unreadable, writable].some(restricts) && settings.edits !== 'deny') return;
  if (otherwise !== 'allow') {
    draft.rules(tool, [
      { id: 'no command', when: '!has(args.command)', then: otherwise, message: 'No rule allows this call.' },
    ]);
  }
  const editsDenied =
    settings.edits === 'deny' ||
    settings.rules.some((rule) => rule.tool === 'Edit' && !rule.specifier && rule.then === 'deny');
  const { allow: _writable, ...unwritable } = withProtected(fileLists('Edit', translation), 'allow', translation);
  const guardsWrites = otherwise !== 'allow' && allowsFileWriter(specific.get(tool) ?? []);
  draft.guard(tool, 'command', {
    type: 'shell',
    ...lists,
    // Even `otherwise: allow` wants a pattern for a script file.
    ...(otherwise === 'allow' && { allow: ['*'] }),
    otherwise,
    redirects: editsDenied ? pathRules({}, 'deny', root) : pathRules(writable, unlistedFile, root),
    ...(guardsWrites && { writes: pathRules(unwritable, 'allow', root) }),
    ...(restricts(unreadable) && { paths: pathRules(unreadable, 'allow', root) }),
  });
}

function guardFetch(translation: Translation): void {
  const rules = translation.specific.get('WebFetch');
  if (rules === undefined) return;
  const lists: GuardLists = {};
  for (const rule of rules) addGlobs(lists, 'url', rule, [rule.pattern]);
  translation.draft.entry('WebFetch').arguments = { type: 'object', required: ['url'] };
  translation.draft.guard('WebFetch', 'url', {
    type: 'url',
    ...lists,
    otherwise: otherwiseOf('WebFetch', translation),
  });
}
