// One rule of Claude Code, `Tool` or `Tool(specifier)`, and the tools that it covers.
import { isPlainGlob } from './policy-draft.js';

/** Each tool with the arguments that name files. The first is the one that a rule's path is about. */
export const READERS = new Map([
  ['Read', ['file_path']],
  ['Grep', ['path', 'glob']],
  ['Glob', ['path', 'pattern']],
  ['LS', ['path']],
]);
export const WRITERS = new Map([
  ['Edit', ['file_path']],
  ['Write', ['file_path']],
  ['MultiEdit', ['file_path']],
  ['NotebookEdit', ['notebook_path']],
]);
export const SHELLS = ['Bash', 'Monitor'];
export const DELEGATES = ['Agent', 'Task'];

const FAMILIES = new Map([
  ['Read', [...READERS.keys()]],
  ['Edit', [...WRITERS.keys()]],
  ['Bash', SHELLS],
  ['Agent', DELEGATES],
  ['Task', DELEGATES],
]);

export interface ClaudeRule {
  /** A name or a glob. */
  tool: string;
  /** Absent when the rule is about every call. */
  specifier?: string;
}

export function parseClaudeRule(text: string): ClaudeRule | undefined {
  const [, name = '', inner] = /^([^()]+?)\s*(?:\((.*)\))?$/s.exec(text.trim()) ?? [];
  if (!isPlainGlob(name)) return undefined;
  const isServer = name.startsWith('mcp__') && name.split('__').length === 2 && !name.endsWith('*');
  const specifier = inner?.trim();
  return { tool: isServer ? `${name}__*` : name, ...(specifier && specifier !== '*' && { specifier }) };
}

export function toolsCoveredBy(tool: string): string[] {
  return FAMILIES.get(tool) ?? [tool];
}

/** `ls:*` is the older spelling of `ls *`. */
export function prefixPattern(specifier: string): string {
  return specifier.replace(/\s*:\*$/, ' *');
}

const SHELL_PARAMETERS = ['command', 'timeout', 'description', 'run_in_background', 'dangerouslyDisableSandbox'];
const AGENT_PARAMETERS = [
  'subagent_type',
  'prompt',
  'description',
  'model',
  'isolation',
  'run_in_background',
  'name',
  'mode',
];
/** Where a specifier of the tool's own may hold a colon too, only these names are parameters. */
const PARAMETERS = new Map([
  ...[...SHELLS, 'PowerShell'].map((tool) => [tool, SHELL_PARAMETERS] as const),
  ...DELEGATES.map((tool) => [tool, AGENT_PARAMETERS] as const),
  ['Skill', ['skill', 'args']],
  ['WebFetch', ['url', 'prompt']],
]);

/** The parts of `Tool(param:value)`. */
export function parameterOf({ tool, specifier = '' }: ClaudeRule): { name: string; value: string } | undefined {
  const [, name, value = ''] = /^([\w-]{2,})\s*:\s*(.*)$/s.exec(specifier) ?? [];
  if (name === undefined || PARAMETERS.get(tool)?.includes(name) === false) return undefined;
  // These two are programs as well.
  const isProgram = PARAMETERS.get(tool) === SHELL_PARAMETERS && /^(?:timeout|command):\*$/.test(specifier);
  return isProgram ? undefined : { name, value };
}
