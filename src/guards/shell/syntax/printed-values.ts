// What a few common commands print, where a substitution or a pipe hands it to another command.

import type { ParsedScript, PipelineNode } from 'unbash';
import { type Argument, HOLE, written } from './argument.js';

/** These print one short word of letters, digits and dashes. */
const PRINTS_A_WORD =
  /^(?:date(?: -u)? \+(?=%)(?:%[YymdHMSsNFj]|[\w-])+|whoami|hostname(?: -s)?|id -[ug]|uname -[sm]|seq(?: 1)? [1-9]\d*)$/;
/** These print such a word, or nothing when they fail. */
const MAY_PRINT_A_WORD =
  /^(?:uuidgen|seq(?: \d+){1,3}|git (?:merge-base(?: \w[\w./~^-]*)+|rev-parse(?: --short)? (?:HEAD|main|master|origin\/\w+)[~^\d]*))$/;
const COUNTS_PROCESSORS = /^(?:nproc(?: --all)?|sysctl -n hw\.(?:n|logical|physical)cpu|getconf _NPROCESSORS_ONLN)$/;
/** Files of these kinds hold code or prose. A search for them is not aimed at secrets. */
const SOURCE_FILE =
  /^[\w*.-]*\.(?:[cm]?[jt]sx?|py|pyi|go|rs|java|kts?|scala|cs|fs|rb|erb|php|exs?|heex|erl|swift|[ch]|[ch]pp|cc|m|dart|lua|zig|vue|svelte|astro|s?css|less|html|mdx?|rst|proto|graphql|sql|sh)$/;
/** Where these lead unless they were moved. Either way the folder holds only downloaded packages. */
const PRINTS_A_FOLDER = new Map([
  ['go env GOMODCACHE', '~/go/pkg/mod'],
  ['go env GOPATH', '~/go'],
]);
const MOST_WORDS = 64;
const FIND_TEST = /^-(?:i?name|i?path|type|maxdepth|mindepth|mtime|mmin|size)$/;
const ROOT = /^[\w./~@+-]+$/;
const GIT_LISTS_NAMES =
  /^(?:ls-files(?: -z)?(?: --)?|diff(?: --cached| --staged)? --name-only(?: --cached| \w[\w./~^-]*)* --)$/;
const NAME_GROUP = [/^-i?name$/, SOURCE_FILE, /^-or?$/];
const PASSES_NAMES = /^(?:(?:head|tail)(?: -n)?(?: -?\d+)?|sort(?: -[urz])*|uniq|grep(?: -[viEF]+)* [^-\s]\S*)$/;

/** The words of a command that has no expansion, and no redirect but for its errors. */
function plainWords(node: PipelineNode | undefined): string[] | undefined {
  if (node?.type !== 'Command' || node.name === undefined || node.prefix.length > 0) return undefined;
  const words: string[] = [];
  for (const item of [node.name, ...node.suffix]) {
    if (item.type === 'Word' && /^(?:[\w./%+=:~^@!-]|\\[()!]|'[^']*'|"[^"$`\\]*")+$/.test(item.text))
      words.push(item.value);
    else if (item.type !== 'Redirect' || item.target?.text !== '/dev/null') return undefined;
  }
  return words;
}

/** Whether the word is a number of jobs, alone or after its option. Any number does the same there. */
export function isJobCount({ source }: Argument): boolean {
  return COUNTS_PROCESSORS.test(/^(?:-j|--jobs=|--parallel=)?"?\$\((.*)\)"?$/.exec(source)?.[1] ?? '');
}

export function printedValue(script: ParsedScript | undefined, source: string): Argument | undefined {
  const only = script?.commands.length === 1 ? script.commands[0]?.command : undefined;
  if (only === undefined || only.type === 'AndOr') return undefined;
  const found = foundBy(only.type === 'Pipeline' ? only.commands : [only]);
  if (found) return written(HOLE, source, { found, neverOption: true });
  const words = plainWords(only);
  const line = words?.join(' ') ?? '';
  if (PRINTS_A_WORD.test(line)) return written(HOLE, source, { plain: true });
  if (MAY_PRINT_A_WORD.test(line) || COUNTS_PROCESSORS.test(line))
    return written(HOLE, source, { plain: true, mayBeEmpty: true });
  const folder = PRINTS_A_FOLDER.get(line);
  if (folder) return written(folder, source);
  const temporary = /^mktemp(?: -[dq]+)*(?: (\/[\w./-]+))?$/.exec(line);
  return temporary ? written(temporary[1] ?? '/tmp/tmp.XXXXXXXXXX', source) : undefined;
}

/** Globs for all the names that a pipeline prints, if it starts with a search for source files. */
export function foundBy([first, ...filters]: readonly PipelineNode[]): string[] | undefined {
  const words = plainWords(first);
  if (words === undefined || !filters.every((node) => PASSES_NAMES.test(plainWords(node)?.join(' ') ?? ''))) {
    return undefined;
  }
  return words[0] === 'find' ? foundByFind(words.slice(1)) : foundByFilter(words);
}

/** `git ls-files '*.go'`, `git diff --name-only -- '*.go'` and `grep -rl --include='*.go' text src`. */
function foundByFilter(words: readonly string[]): string[] | undefined {
  const isFilter = (word: string): boolean => word.startsWith('*.') && SOURCE_FILE.test(word);
  if (words[0] === 'git') {
    const start = words.findIndex(isFilter);
    const lists = start > 0 && GIT_LISTS_NAMES.test(words.slice(1, start).join(' '));
    return lists && words.slice(start).every(isFilter) ? words.slice(start).map((name) => `./**/${name}`) : undefined;
  }
  if (words[0] !== 'grep' || words.length > MOST_WORDS) return undefined;
  const names = words.flatMap((word) => /^--include=(.*)$/s.exec(word)?.[1] ?? []);
  const flags = words.filter((word) => word.startsWith('-') && !word.startsWith('--include='));
  const [, , ...roots] = words.filter((word) => !word.startsWith('-'));
  const lists = flags.every((flag) => /^-[rRlEFiw]+$/.test(flag)) && flags.join('').includes('l');
  if (!lists || names.length === 0 || !names.every(isFilter) || !roots.every((root) => ROOT.test(root)))
    return undefined;
  return (roots.length > 0 ? roots : ['.']).flatMap((root) => [root, ...names.map((name) => `${root}/**/${name}`)]);
}

/** The same for the words of `find` before its action. */
export function foundByFind(words: readonly string[]): string[] | undefined {
  const start = words.findIndex((word) => /^[-!(]/.test(word));
  const roots = start === 0 ? ['.'] : words.slice(0, start);
  if (start < 0 || words.length > MOST_WORDS || !roots.every((root) => ROOT.test(root))) return undefined;
  // The names that each alternative of `-o` requires.
  const alternatives: string[][] = [[]];
  for (let at = start; at < words.length; at++) {
    const word = words[at] ?? '';
    if (word === '-o' || word === '-or') alternatives.push([]);
    else if (word === '-not' || word === '!') {
      if (!FIND_TEST.test(words[at + 1] ?? '')) return undefined;
      at += 2;
    } else if (word === '(') {
      const group = words.slice(at + 1, words.indexOf(')', at));
      if (!group.every((each, index) => NAME_GROUP[index % 3]?.test(each)) || group.length % 3 !== 2) return undefined;
      alternatives.at(-1)?.push(...group.filter((_, index) => index % 3 === 1));
      at += group.length + 1;
    } else if (FIND_TEST.test(word)) {
      const value = words[++at] ?? '';
      // A whole name is judged as itself.
      if (/name$/.test(word) && (SOURCE_FILE.test(value) || /^\w[\w.-]*\.\w+$/.test(value)))
        alternatives.at(-1)?.push(value);
    } else if (!/^-print0?$/.test(word) || at < words.length - 1) return undefined;
  }
  if (alternatives.some((names) => names.length === 0)) return undefined;
  return roots.flatMap((root) => alternatives.flat().map((name) => `${root}/**/${name}`));
}
