// Judges one operand or option value by its kind.

import { posix } from 'node:path';
import { quote } from '../../../base/text/shorten.js';
import { readPatch } from '../../patch/read-patch.js';
import { isNamesake } from '../catalogue/catalogue.js';
import { isOutputStream, STREAM } from '../file-arguments.js';
import {
  type Argument,
  hasHole,
  isKnown,
  literal,
  programName,
  rest,
  settled,
  withText,
  written,
} from '../syntax/argument.js';
import { either, enterFor } from '../syntax/folders.js';
import { judgeSetting } from '../syntax/variables.js';
import type { Command } from './command.js';
import type { Value } from './describe-command.js';
import { isInWorkspace, judgeFilter, judgeGuessed, judgeListed, judgeNamed, judgeUnseenUse } from './judge-files.js';
import { effectOfName, isTestFile, isUsualScript, onlyChecks } from './script-names.js';

const SCRIPT_FILE = /\.(?:py|[cm]?[jt]sx?|rb|sh|php|pl|exs)$/;
/** These hold the project's packages, not its own scripts. */
export const INSTALLED = /(?:^|\/)(?:node_modules\/\.bin|\.?venv\/(?:bin|Scripts)|vendor\/bin)\/[^/]+$/;
/** Projects give their own Python packages these names. Any other module may be an installed tool. */
const OWN_MODULE = /^(?:apps?|src|tests?|scripts|tools|backend|server|api|main|benchmarks|examples)(?:\.\w+)*$/;
/** The folder says more than the name in `deploy/aws.sh` and `cmd/purge/main.go`, but not in `target/release/app`. */
const FOLDER_TELLS =
  /(?:^|\/)(?:(?:run|main|index|all|__main__)\.\w+|(?:deploy|release|publish)\/[^/]+\.(?:sh|py|rb|[cm]?[jt]s))$/;
const SETTING = /^[A-Za-z_]\w*=/;
/** Make also assigns with `:=`, `+=` and `!=`, of which the last runs a command. */
const ASSIGNMENT = /^[\w.]+\s*[:+?!]*=/;
/** How many of a script's first arguments may be its own subcommands. */
const NAMING_WORDS = 3;

export function judgeValue(command: Command, { kind, argument, after = [] }: Value): void {
  switch (kind) {
    case 'text':
    case 'suffix':
      break;
    case 'arg':
    case 'read':
      if (kind === 'arg') judgeGuessed(command, 'read', argument);
      else judgeNamed(command, 'read', argument);
      break;
    case 'list':
      judgeListed(command, argument);
      break;
    case 'write':
    case 'delete':
      if (!isOutputStream(argument)) command.has('write');
      judgeNamed(command, 'write', argument);
      break;
    case 'folder':
      enterFolder(command, argument);
      break;
    case 'glob':
      judgeFilter(command, argument);
      break;
    case 'data':
      judgeData(command, argument);
      break;
    case 'url':
    case 'host':
      judgeAddress(command, argument, kind);
      break;
    case 'remote':
      judgeRemote(command, argument);
      break;
    case 'package':
      judgePackage(command, argument);
      break;
    case 'setting':
      judgeSettingWord(command, argument);
      break;
    case 'target':
    case 'script':
      if (ASSIGNMENT.test(argument.text)) judgeSettingWord(command, argument);
      else judgeScriptName(command, argument, after);
      for (const word of after) judgeUnseenUse(command, word);
      break;
    case 'program':
      judgeInterpreted(command, argument, after);
      break;
    case 'command':
    case 'remote-command':
      addCommand(command, [argument, ...after], kind === 'remote-command');
      break;
    case 'tool':
      judgeTool(command, argument, after);
      break;
    case 'script-or-command':
      judgeScriptOrCommand(command, argument, after);
      break;
    case 'shell':
      command.scripts.push(argument);
      break;
    case 'code':
      command.unknown('runs inline code');
      break;
    case 'python':
      judgePython(command, argument);
      break;
    case 'patch':
      judgeNamed(command, 'read', argument);
      if (argument.text !== '-') command.unknown('applies a patch that cannot be seen, which could change any file');
      break;
  }
}

function enterFolder(command: Command, folder: Argument): void {
  const { glob, text } = folder;
  if (text !== '-') judgeListed(command, withText(folder, `${text || '.'}/`, glob && `${glob}/`));
  command.worksIn = enterFor(command.words, command.worksIn, folder);
  // Other programs than git read some of their arguments before they move.
  command.folders = command.prefix[0] === 'git' ? command.worksIn : either(command.folders, command.worksIn);
}

function judgeData(command: Command, data: Argument): void {
  const start = /^(?:[^@<=]*=[@<]|[^@=]*@)/.exec(data.text)?.[0];
  if (start !== undefined) {
    const file = rest(data, start.length);
    judgeNamed(command, 'read', withText(file, file.text.replace(/;.*/s, '')));
  } else if (/^(?:[^=]*=)?\0/.test(settled(data).text)) judgeNamed(command, 'read', data);
}

function judgeAddress(command: Command, word: Argument, kind: 'url' | 'host'): void {
  const { inspection, rules } = command;
  const { text, source } = settled(word);
  command.has('network');
  if (/^file:/i.test(text)) judgeGuessed(command, 'read', word);
  if (!rules.urls) return;
  if (hasHole(word) && !/^\w+:\/\/[^/\0]+\/|^[^\0]*$/.test(word.splits ? '\0' : word.text)) {
    inspection.notUnderstood(source, 'is an address that is known only at run time');
  } else if (/^(?:\w+:\/\/)?[^/]*\{/.test(text) || text.includes('\0')) {
    inspection.notUnderstood(source, 'could stand for other addresses');
  }
  const known = text.replaceAll('\0', '_');
  // The URL rules know web addresses, so another protocol is judged by its host and port.
  const other = /^(?:(?:git\+)?(?:ssh|git|s?ftps?|rsync|wss?):\/\/)(.*)$/is.exec(known)?.[1];
  const url =
    kind === 'host' || other ? `https://${(other ?? known).replace(/^[^/@]*@/, '')}` : known.replace(/^git\+/, '');
  if (!hasHole(word) || text.includes('://')) inspection.report(rules.urls(url, inspection.context));
}

function judgeRemote(command: Command, word: Argument): void {
  const { text } = word;
  const copied = /^((?:[^/@:]+@)?[^/:]{2,}|\w(?!:[\\/])):(?!\/\/)(.*)$/s.exec(text);
  if (/^\w[\w+.-]*::/.test(text)) command.unknown('uses a transport helper, which can run a command');
  else if (copied) judgeAddress(command, withText(word, `${copied[1]}/${copied[2]}`), 'host');
  else if (text.includes('://') || hasHole(word)) judgeAddress(command, word, 'url');
  else if (/^[.~]|[/\\]/.test(text)) judgeNamed(command, 'read', word);
}

function judgePackage(command: Command, word: Argument): void {
  if (/^(?:\.{1,2}(?:$|[/[])|\/)/.test(word.text)) {
    judgeNamed(command, 'read', written(word.text.replace(/\[.*/, ''), word.source));
    return;
  }
  if (word.text.includes('://')) judgeAddress(command, word, 'url');
  const why = `names the package ${quote(word.source)}, which the project may not declare`;
  command.unknown(why, [[...command.prefix, word.text].join(' ')]);
}

function judgeSettingWord({ inspection }: Command, word: Argument): void {
  const equals = word.text.indexOf('=');
  const [name, value] = equals < 0 ? [word.text] : [word.text.slice(0, equals), rest(word, equals + 1)];
  judgeSetting(inspection, { name, value, exported: true, source: word.source });
}

/** The arguments of a script or an unknown program that may say what it does. */
export function namingWords(words: readonly Argument[]): string[] {
  const texts = words.map(({ text }) => text);
  const options = texts.filter((text) => /^--(?:deploy|publish|destroy|prod|production)$/.test(text));
  return [...texts.filter((text) => /^[A-Za-z][\w:-]*$/.test(text)).slice(0, NAMING_WORDS), ...options];
}

function judgeScriptName(command: Command, script: Argument, after: readonly Argument[], name = script.text): void {
  command.has('run');
  if (!isKnown(script)) {
    command.inspection.notUnderstood(script.source, 'is a script or target that is known only at run time');
  }
  const names =
    onlyChecks(posix.basename(name)) || isTestFile(posix.basename(name)) ? [] : [name, ...namingWords(after)];
  for (const each of names) {
    const effect = effectOfName(each);
    if (effect === undefined || (effect === 'secret' && each !== name)) continue;
    const words = new Set([...command.prefix, script.text, ...(each === name ? [] : [each])]);
    if (effect === 'interactive') command.inspection.takesCommands(command.source);
    else if (effect !== 'unknown') command.has(effect, `, going by the name ${quote(each)}`);
    else
      command.unknown(`may reach beyond the project, going by the name ${quote(each)}`, [`${[...words].join(' ')} *`]);
  }
}

/** `python manage.py flush` is `./manage.py flush`, which the catalogue knows. */
function judgeInterpreted(command: Command, file: Argument, after: readonly Argument[]): void {
  const { catalogue } = command.rules;
  const installed = INSTALLED.test(file.text)
    ? programName(file.text)
    : /(?:^|\/)node_modules\/([\w-]+)\//.exec(file.text)?.[1];
  if (installed && catalogue(installed)) addCommand(command, [withText(file, installed), ...after], false);
  if (!isKnown(file) || !catalogue(programName(file.text))?.commands.exact.size) judgeProgram(command, file, after);
  else addCommand(command, [/[/\\]/.test(file.text) ? file : withText(file, `./${file.text}`), ...after], false);
}

/** A file of code, with its arguments. What the catalogue knows of a tool says more than its name does. */
export function judgeProgram(command: Command, file: Argument, after: readonly Argument[], isTool = false): void {
  if (STREAM.test(file.text) || /^\/(?:dev|proc)\//.test(posix.normalize(file.text))) {
    judgeInput(command, false);
  } else if (/^\w{2,}:/.test(file.text)) {
    command.unknown('runs code from an address');
  } else {
    judgeNamed(command, 'read', file);
    const name = FOLDER_TELLS.test(file.text) ? file.text.split('/').slice(-2).join('/') : posix.basename(file.text);
    judgeScriptName(command, file, after, isTool ? '' : name);
    if (!isInWorkspace(command, file)) {
      const pattern = [...new Set([...command.prefix, file.text]), '*'].join(' ');
      command.unknown("runs a file that is not the project's own", [pattern]);
    }
  }
  for (const word of after) judgeUnseenUse(command, word);
}

/** What an interpreter or a session reads from its input. */
export function judgeInput(command: Command, isPython: boolean): void {
  const { input } = command;
  if (input && isPython) judgePython(command, input);
  else if (input) command.inspection.notGranted(command.source, 'runs inline code');
  else command.inspection.takesCommands(command.source);
}

function judgePython(command: Command, code: Argument): void {
  const { inspection, rules } = command;
  command.has('read');
  if (!rules.python) command.unknown('runs inline code');
  else if (!isKnown(code)) command.notUnderstood('runs code that is known only at run time');
  else inspection.report(rules.python(code.text));
}

/** A patch that the line itself holds. */
export function judgePatch(command: Command, patch: Argument | undefined): void {
  command.has('write');
  if (patch === undefined || hasHole(patch)) {
    command.unknown('applies a patch that cannot be seen, which could change any file');
    return;
  }
  const readings = command.prefix[0]?.startsWith('apply')
    ? [readPatch(patch.text, { format: 'codex' })]
    : ([0, 1, 'all'] as const).map((strip) => readPatch(patch.text, { format: 'diff', strip }));
  const unclear = readings.find((reading) => reading.unclear)?.unclear;
  if (unclear) command.notUnderstood(`applies a patch that is not understood: ${unclear}`);
  for (const path of new Set(readings.flatMap(({ paths }) => paths))) judgeNamed(command, 'write', literal(path));
}

function addCommand(command: Command, words: readonly Argument[], isRemote: boolean): void {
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

/** `npx NAME` downloads the package of that name unless the project has it. */
function judgeTool(command: Command, tool: Argument, after: readonly Argument[]): void {
  const [, name = tool.text, version] = /^(.+)@([^@]*)$/s.exec(tool.text) ?? [];
  command.has('run');
  if (version !== undefined) command.has('fetch');
  if (isNamesake(name.toLowerCase())) judgePackage(command, tool);
  addCommand(command, [tool, ...after], false);
}

function judgeScriptOrCommand(command: Command, first: Argument, after: readonly Argument[]): void {
  const name = programName(first.text);
  const isScript = isKnown(first) && !/[/\\=]/.test(first.text) && !SCRIPT_FILE.test(name);
  if (isScript) judgeScriptName(command, first, after);
  if (!isScript || !isUsualScript(first.text)) {
    command.has('run');
    addCommand(command, [first, ...after], false);
    return;
  }
  for (const word of after) judgeUnseenUse(command, word);
  command.commands.push({ words: [first, ...after], folders: command.worksIn, maybe: true });
}
