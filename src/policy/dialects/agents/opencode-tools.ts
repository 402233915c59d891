// OpenCode's own tools: the permission that each asks for, and the argument that patterns are matched with.
import { matchesWildcard } from '../../../base/text/wildcard.js';
import { COMMAND, pathSubject, type Subject, textSubject } from './text-rules.js';

export interface OpenCodeTool {
  name: string;
  permission: string;
  kind: 'command' | 'path' | 'text' | 'patch' | 'whole';
  argument: string;
  /** The argument that `external_directory` is about. */
  place?: string;
  reads?: true;
}

const editor = (name: string): OpenCodeTool => ({
  name,
  permission: 'edit',
  kind: 'path',
  argument: 'filePath',
  place: 'filePath',
});
const patcher = (name: string): OpenCodeTool => ({
  name,
  permission: 'edit',
  kind: 'patch',
  argument: 'patchText',
  place: 'patchText',
});
const tool = (
  name: string,
  kind: OpenCodeTool['kind'],
  argument: string,
  more: Partial<OpenCodeTool> = {},
): OpenCodeTool => ({ name, permission: name, kind, argument, ...more });

export const TOOLS: readonly OpenCodeTool[] = [
  tool('bash', 'command', 'command', { place: 'workdir' }),
  tool('read', 'path', 'filePath', { place: 'filePath', reads: true }),
  tool('list', 'path', 'path', { place: 'path', reads: true }),
  tool('glob', 'text', 'pattern', { place: 'path', reads: true }),
  tool('grep', 'text', 'pattern', { place: 'path', reads: true }),
  tool('lsp', 'whole', 'filePath', { place: 'filePath', reads: true }),
  ...['edit', 'write', 'multiedit'].map(editor),
  ...['patch', 'apply_patch'].map(patcher),
  tool('task', 'text', 'subagent_type'),
  tool('skill', 'text', 'name'),
  tool('webfetch', 'text', 'url'),
  tool('websearch', 'text', 'query'),
  tool('codesearch', 'text', 'query'),
];

export const EDITORS = TOOLS.filter(({ permission }) => permission === 'edit').map(({ name }) => name);
/** Permissions that are checks, and not tools. */
export const CHECKS = ['external_directory', 'doom_loop'];
export const PERMISSIONS = [
  ...new Set(TOOLS.map(({ permission }) => permission)),
  ...CHECKS,
  'question',
  'todoread',
  'todowrite',
];

export function takesPatterns(key: string): boolean {
  const names = TOOLS.filter(({ kind }) => kind !== 'whole').map(({ name }) => name);
  return [...names, 'external_directory'].some((name) => matchesWildcard(key, name));
}

/** Undefined where patterns have nothing to match. */
export function subjectOf({ kind, argument }: OpenCodeTool, root: string | undefined): Subject | undefined {
  if (kind === 'command') return COMMAND;
  if (kind === 'path') return pathSubject(argument, root);
  return kind === 'text' ? textSubject(argument) : undefined;
}
