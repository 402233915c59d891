// How PowerShell and cmd read a command line, written as Bash so that the same rules can judge it.

import { shellQuote } from '../../../base/text/shell-quote.js';
import { programName, setOf, tableOf } from './argument.js';

export type WindowsShell = 'PowerShell' | 'cmd';

interface Word {
  text: string;
  /** A redirect or a separator, to be written as it is. */
  operator?: boolean;
}

/** Built-in names that do what another program does in Bash. */
const ALIASES = tableOf({
  'type, gc, more': 'cat',
  'del, erase, rd, ri, rmdir': 'rm',
  dir: 'ls',
  'copy, expand': 'cp',
  move: 'mv',
});
/** These are cmdlets, which expand wildcards themselves, in quotes too, and open drives such as `env:`. */
const CMDLETS = setOf('cat ls rm cp mv cd pushd tee mkdir sort diff find');
const CHANGES_FILES = setOf('rm cp mv tee mkdir');
/** These hand files down a pipe, and those take the files that they are handed. */
const LISTS_FILES = setOf('ls gci get-childitem get-item resolve-path');
const OPENS_FILES = setOf('cat get-content select-string');
/** Any other program may be a batch file, for which cmd reads the arguments again. */
const EXECUTABLES = setOf('git gh rg grep sed awk jq go cargo node python python3 dotnet echo select-string');
/** How `runs_in` and the hooks say where a command runs. */
const IN_FOLDER = /^(cd (?:[\w@+:./-]+|'[^'&|<>^%"\n]*') && )(?:\{\n(.*)\n\}|(?!\{)(.*))$/s;
/** PowerShell refuses the whole line if it has a here-document or another `<`. */
const REFUSED = Symbol('refused');

/** To cmd, `del/s` is `del /s`. */
const HIDES_SWITCH =
  /^@?(?:del|erase|rd|rmdir|copy|move|ren|rename|type|md|mkdir|mklink|cd|chdir|pushd|start|call|for|if|set|path|cmd)\.*\//i;

const OPERATOR = /&&|\|\||[12]?>&[12]|[12]?>>?|[|\n]/y;
const PLAIN = /[\w./\\:=+*?~@%!^#[\]\p{L}\p{N}-]/u;

/** Undefined where that shell's reading cannot be told. */
export function readAs(shell: WindowsShell, line: string): string | undefined {
  const [, start, block, plain] = IN_FOLDER.exec(line) ?? [];
  if (start === undefined) return readLine(shell, line);
  const inner = readLine(shell, block ?? plain ?? '');
  return inner === undefined ? undefined : `${start}{\n${inner.trim() || 'true'}\n}`;
}

function readLine(shell: WindowsShell, line: string): string | undefined {
  const inPowerShell = splitPowerShell(line);
  if (shell === 'PowerShell') return inPowerShell === REFUSED ? '' : inPowerShell && asBash(inPowerShell);
  // A line with a here-document is meant for Bash. Given to `cmd /c`, it ends at its first line break.
  const words = splitCmd(inPowerShell === REFUSED ? line.replace(/\n.*/s, '') : line);
  return words && asBash(words);
}

function operatorAt(line: string, at: number, startsWord: boolean): string | undefined {
  OPERATOR.lastIndex = at;
  return startsWord || !/\d/.test(line[at] ?? '') ? OPERATOR.exec(line)?.[0] : undefined;
}

class Words {
  readonly all: Word[] = [];
  current: string | undefined;

  add(text: string): void {
    this.current = (this.current ?? '') + text;
  }

  end(operator?: string): void {
    if (this.current !== undefined) this.all.push({ text: this.current });
    this.current = undefined;
    if (operator !== undefined) this.all.push({ text: operator, operator: true });
  }
}

function splitPowerShell(line: string): Word[] | typeof REFUSED | undefined {
  const words = new Words();
  for (let at = 0; at < line.length; at++) {
    const character = line[at] ?? '';
    const starts = words.current === undefined;
    const operator = character === ';' ? ';' : operatorAt(line, at, starts);
    if (operator !== undefined) {
      words.end(operator);
      at += operator.length - 1;
    } else if (/[ \t\r]/.test(character)) words.end();
    else if (character === '<') return starts && line[at + 1] !== '#' ? REFUSED : undefined;
    else if (character === '#' && starts) at = line.includes('\n', at) ? line.indexOf('\n', at) - 1 : line.length;
    else if (character === '"' || character === "'") {
      if (line.startsWith('"$(cat <<', at)) return REFUSED;
      const end = line.indexOf(character, at + 1);
      const text = line.slice(at + 1, end);
      // Curly quotes are quotes too, and a double quote is lost on its way to a program.
      if (end < 0 || (character === '"' ? /[$`‘-„]|\\$/ : /["‘-„]/).test(text)) return undefined;
      if (/["']/.test(line[end + 1] ?? '') || (starts && /[^\s;|&>]/.test(line[end + 1] ?? ''))) return undefined;
      words.add(text);
      at = end;
    } else if (character === ',' || (PLAIN.test(character) && !(starts && character === '@'))) words.add(character);
    else return undefined;
  }
  words.end();
  return words.all.some(({ text }) => text === '--%') ? undefined : words.all;
}

function splitCmd(line: string): Word[] | undefined {
  if (/%\w{2,}[:%]|!\w{2,}!/.test(line)) return undefined;
  const words = new Words();
  let quoted = false;
  for (let at = 0; at < line.length; at++) {
    const character = line[at] ?? '';
    quoted &&= character !== '\n';
    const operator = quoted ? undefined : operatorAt(line, at, words.current === undefined);
    if (operator !== undefined || (!quoted && character === '&')) {
      words.end(operator ?? ';');
      at += (operator?.length ?? 1) - 1;
    } else if (character === '"') {
      if (line[at - 1] === '\\') return undefined;
      quoted = !quoted;
      words.add('');
    } else if (quoted) words.add(character);
    else if (/[ \t\r]/.test(character)) words.end();
    else if (character === '^') words.add(line[++at] ?? '');
    else if (line.startsWith('<<', at)) return [];
    else if (character === '<') words.end('<');
    else words.add(character);
  }
  words.end();
  if (words.all.some(({ text }, at) => HIDES_SWITCH.test(text) && (words.all[at - 1]?.operator ?? at === 0)))
    return undefined;
  // To cmd single quotes are text, but the ports of Unix programs remove them. A last `;` only spoils its word.
  return words.all.map((word) =>
    word.operator ? word : { text: word.text.replace(/(?<=.);$/s, '').replace(/^'(.*)'$/s, '$1') },
  );
}

function asBash(words: readonly Word[]): string | undefined {
  const parts: string[] = [];
  let program: string | undefined;
  // The programs before this one in its pipeline.
  let feeding: string[] = [];
  for (const { text, operator } of words) {
    if (operator) {
      if (!/[<>]/.test(text)) [feeding, program] = [text === '|' ? [...feeding, program ?? ''] : [], undefined];
      parts.push(text);
    } else if (program === undefined) {
      const name = programName(text).replace(/;$/, '');
      program = ALIASES.get(name) ?? name;
      if (takesPipedFiles(program, feeding)) return undefined;
      // Windows has a `find` of its own, which prints lines of the files that it is given.
      parts.push(
        program === 'find' ? 'grep -e _ --' : ALIASES.has(name) ? program : shellQuote(text.replace(/;$/, '')),
      );
    } else {
      const argument = asArgument(program, text);
      if (argument === undefined) return undefined;
      parts.push(argument);
    }
  }
  return parts.join(' ');
}

function takesPipedFiles(program: string, feeding: readonly string[]): boolean {
  if (CHANGES_FILES.has(program)) return program !== 'tee' && feeding.length > 0;
  return OPENS_FILES.has(program) && feeding.some((name) => LISTS_FILES.has(name));
}

function asArgument(program: string, text: string): string | undefined {
  // To cmd, `set A` prints every variable that starts so.
  if (program === 'set' && !/^[-+]|^pipefail;?$/.test(text)) return undefined;
  // It searches a whole tree with `where /r`, and takes `rd a/s` for `rd a /s`.
  if ((program === 'where' && /^\/r$/i.test(text)) || (program === 'rm' && /\/[sq](?:\/[sqf])*$/i.test(text)))
    return undefined;
  const isCmdlet = CMDLETS.has(program) || /^(?:get|set|select|test|remove|new)-/.test(program);
  if (/^(?:curl|wget)$/.test(program) && /^-(?:[A-Z][a-z]|[a-z]{3})/.test(text)) return undefined;
  if (!isCmdlet) {
    const isReadAgain = !EXECUTABLES.has(program) && /[&|<>]/.test(text) && !/\s/.test(text);
    return isReadAgain ? undefined : shellQuote(text);
  }
  // A comma makes a list of paths, and a wildcard also matches a leading dot.
  if (
    /^-\w+:|^\w{2,}:|::|,/.test(text) ||
    (program !== 'ls' && program !== 'find' && /(?:^|[/\\])[*?[](?!\.\w{1,2}$)/.test(text))
  )
    return undefined;
  if (CHANGES_FILES.has(program) && text.startsWith('-') && !/^-(?:p|[rf]+)$/.test(text)) return undefined;
  return /[*?[]/.test(text) ? text.replaceAll('\\', '/').replace(/[^\w*?[\]/.-]/gu, '\\$&') : shellQuote(text);
}
