// Judges one operand or option value by its kind.

import { quote } from '../../../base/text/shorten.js';
import { readPatch } from '../../patch/read-patch.js';
import { isNamesake } from '../catalogue/catalogue.js';
import { isOutputStream } from '../file-arguments.js';
import { type Argument, hasHole, literal, rest, settled, withText, written } from '../syntax/argument.js';
import { either, enterFor } from '../syntax/folders.js';
import type { Command } from './command.js';
import type { Value } from './describe-command.js';
import { judgeModule, judgePython, judgeScriptName } from './judge-code.js';
import { judgeFilter, judgeGuessed, judgeListed, judgeNamed, judgeUnseenUse } from './judge-files.js';
import { addCommand, judgeInterpreted, judgeScriptOrCommand, judgeSettingWord } from './wrapped-commands.js';

/** Make also assigns with `:=`, `+=` and `!=`, of which the last runs a command. */
const ASSIGNMENT = /^[\w.]+\s*[:+?!]*=/;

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
    case 'module':
      judgeModule(command, argument);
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

/** `npx NAME` downloads the package of that name unless the project has it. */
function judgeTool(command: Command, tool: Argument, after: readonly Argument[]): void {
  const [, name = tool.text, version] = /^(.+)@([^@]*)$/s.exec(tool.text) ?? [];
  command.has('run');
  if (version !== undefined) command.has('fetch');
  if (isNamesake(name.toLowerCase(), command.effects.includes('fetch'))) judgePackage(command, tool);
  addCommand(command, [tool, ...after], false);
}
