// Finds the command that a wrapper, a runner or an interpreter starts.

import { quote } from '../../../base/text/shorten.js';
import { type Argument, isKnown, joined, programName, rest, withText } from '../syntax/argument.js';
import { judgeSetting } from '../syntax/variables.js';
import type { Command } from './command.js';
import { judgeInput, judgeProgram, judgeScriptName, SCRIPT_FILE } from './judge-code.js';
import { judgeUnseenUse } from './judge-files.js';
import { isUsualScript } from './script-names.js';

/** These hold the project's packages, not its own scripts. */
export const INSTALLED = /(?:^|\/)(?:node_modules\/\.bin|\.?venv\/(?:bin|Scripts)|vendor\/bin)\/[^/]+$/;
/** Projects give their own Python packages these names. Any other module may be an installed tool. */
const OWN_MODULE = /^(?:apps?|src|tests?|scripts|tools|backend|server|api|main|benchmarks|examples)(?:\.\w+)*$/;
const SETTING = /^[A-Za-z_]\w*=/;
const SHELL_SYNTAX = /[\s;&|<>$`(){}'"]/;

export function judgeSettingWord({ inspection }: Command, word: Argument): void {
  const equals = word.text.indexOf('=');
  const [name, value] = equals < 0 ? [word.text] : [word.text.slice(0, equals), rest(word, equals + 1)];
  judgeSetting(inspection, { name, value, exported: true, source: word.source });
}

/** `python manage.py flush` is `./manage.py flush`, which the catalogue knows. */
export function judgeInterpreted(command: Command, file: Argument, after: readonly Argument[]): void {
  const { catalogue } = command.rules;
  const installed = INSTALLED.test(file.text)
    ? programName(file.text)
    : /(?:^|\/)node_modules\/([\w-]+)\//.exec(file.text)?.[1];
  if (installed && catalogue(installed)) addCommand(command, [withText(file, installed), ...after], false);
  if (!isKnown(file) || !catalogue(programName(file.text))?.commands.exact.size) judgeProgram(command, file, after);
  else addProgram(command, [/[/\\]/.test(file.text) ? file : withText(file, `./${file.text}`), ...after], false);
}

export function addCommand(command: Command, words: readonly Argument[], isRemote: boolean): void {
  // Many wrappers hand a lone word to a shell, so such a word may be a whole command line.
  const program = words.find(({ text }) => !SETTING.test(text) && text !== '--') ?? words.at(-1);
  if (program && SHELL_SYNTAX.test(program.text)) {
    command.scripts.push(joined(words.slice(words.indexOf(program))));
    command.unknown(`runs ${quote(program.source)}, which may be a program or a whole command line`);
  }
  addProgram(command, words, isRemote);
}

function addProgram(command: Command, words: readonly Argument[], isRemote: boolean): void {
  const start = words.findIndex(({ text }) => !SETTING.test(text) && text !== '--');
  for (const word of start < 0 ? words : words.slice(0, start)) if (word.text !== '--') judgeSettingWord(command, word);
  const [first, ...after] = start < 0 ? [] : words.slice(start);
  if (first === undefined) return;
  if (first.text === '-') {
    judgeInput(command, false);
    return;
  }
  if (/^(?:python|pypy)/.test(programName(command.prefix[0] ?? '')) && OWN_MODULE.test(first.text)) {
    judgeProgram(command, withText(first, `./${first.text.replaceAll('.', '/')}.py`), after);
    return;
  }
  // `tool@1.2` is the tool, but `@scope/tool` may be anything.
  const name = first.text.replace(/^([\w.-]+)@(?:latest|next|[\d^~][\w.^~-]*)$/, '$1');
  const isScript = SCRIPT_FILE.test(name) && !/[/\\]/.test(name);
  const program = withText(first, isScript ? `./${name}` : name);
  command.commands.push({ words: [program, ...after], folders: isRemote ? [''] : command.worksIn });
}

export function judgeScriptOrCommand(command: Command, first: Argument, after: readonly Argument[]): void {
  const name = programName(first.text);
  const isScript = isKnown(first) && !/[/\\=]/.test(first.text) && !SCRIPT_FILE.test(name) && !SHELL_SYNTAX.test(name);
  if (isScript) judgeScriptName(command, first, after);
  if (!isScript || !isUsualScript(first.text)) {
    command.has('run');
    addCommand(command, [first, ...after], false);
    return;
  }
  for (const word of after) judgeUnseenUse(command, word);
  command.commands.push({ words: [first, ...after], folders: command.worksIn, maybe: true });
}
