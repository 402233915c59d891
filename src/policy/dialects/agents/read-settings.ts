// Reads JSON with comments, and the front matter of Markdown, as documents that know where each value stands.
import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from 'jsonc-parser';
import type { Problem } from '../../../base/problem.js';
import { isStackOverflow } from '../../../base/stack-overflow.js';
import { quote } from '../../../base/text/shorten.js';
import { type Path, parseYaml, type YamlDocument } from '../../../base/yaml/yaml.js';
import type { AgentSource } from './agent-format.js';

/** What pasting from a web page or a chat leaves behind. */
const HINTS: [start: RegExp, hint: string][] = [
  [/^```/, '; remove the Markdown fence'],
  [/^\u00a0/, '; this is a no-break space, so retype it'],
  [/^[“”]/, '; use straight double quotes'],
];

const clean = (text: string): string => text.replace(/^\ufeff/, '').replace(/\r\n?/g, '\n');

export function readJsonc(source: AgentSource, problems: Problem[]): YamlDocument | undefined {
  try {
    return jsoncDocument(source, problems);
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    problems.push({
      file: source.file,
      line: 1,
      column: 1,
      severity: 'error',
      message: 'the JSON is nested too deeply',
    });
    return undefined;
  }
}

function jsoncDocument(source: AgentSource, problems: Problem[]): YamlDocument | undefined {
  const text = clean(source.text);
  const problemAt = (offset: number, message: string, severity: Problem['severity'] = 'error'): Problem => {
    const before = text.slice(0, offset).split('\n');
    const [line, column] = [before.length, (before.at(-1)?.length ?? 0) + 1];
    return { file: source.file, line, column, severity, message, excerpt: text.split('\n', line).at(-1) };
  };
  const errors: ParseError[] = [];
  const root = parseTree(text, errors, { allowTrailingComma: true });
  if (root === undefined || errors[0] !== undefined) {
    const cause = errors[0] ? printParseErrorCode(errors[0].error).replace(/\B[A-Z]/g, ' $&') : 'no value';
    const offset = errors[0]?.offset ?? 0;
    const hint = HINTS.find(([start]) => start.test(text.slice(offset, offset + 3)))?.[1] ?? '';
    problems.push(problemAt(offset, `not valid JSON: ${cause.toLowerCase()}${hint}`));
    return undefined;
  }
  for (const key of repeatedKeys(root)) problems.push(problemAt(key.offset, `duplicate key ${quote(key.value)}`));
  const offsetOf = (path: Path): number => {
    const node = findNodeAtLocation(root, [...path]);
    if (node === undefined) return offsetOf(path.slice(0, -1));
    return (node.parent?.type === 'property' ? node.parent : node).offset;
  };
  return {
    value: getNodeValue(root),
    locate: (path) => problemAt(offsetOf(path), ''),
    problem: (path, message, severity) => problemAt(offsetOf(path), message, severity),
  };
}

function repeatedKeys({ type, children = [] }: Node): Node[] {
  const seen = new Set<string>();
  const keys = type === 'object' ? children.flatMap((property) => property.children?.[0] ?? []) : [];
  return [...keys.filter(({ value }) => seen.size === seen.add(value).size), ...children.flatMap(repeatedKeys)];
}

export function readFrontMatter({ file, text }: AgentSource, problems: Problem[]): YamlDocument | undefined {
  const matter = /^(\s*---[ \t]*\n[\s\S]*?)^---[ \t]*$/m.exec(clean(text));
  const yaml = matter?.index === 0 ? (matter[1] ?? '') : '';
  let parsed = parseYaml(file, yaml);
  // Claude Code writes descriptions that hold ": " without quotes, and reads them back.
  if (parsed.problems.length > 0) parsed = parseYaml(file, yaml.replace(/^description: +[^\s"'|>].*/m, 'description:'));
  problems.push(...parsed.problems);
  if (parsed.problems.length > 0) return undefined;
  if (parsed.documents.length === 1) return parsed.documents[0];
  const message = 'an agent file must begin with its settings, between two lines of ---';
  problems.push({ file, line: 1, column: 1, severity: 'error', message });
  return undefined;
}
