// Judges the code that a command runs: a script or target by its name, a file by where it is, and inline code.

import { posix } from 'node:path';
import { quote } from '../../../base/text/shorten.js';
import { workspaceOf } from '../../path/locate.js';
import { STREAM } from '../file-arguments.js';
import { type Argument, hasHole, isKnown, withText } from '../syntax/argument.js';
import type { Command } from './command.js';
import { isInWorkspace, judgeGuessed, judgeNamed, judgeUnseenUse } from './judge-files.js';
import { effectOfName, isTestFile, onlyChecks } from './script-names.js';

export const SCRIPT_FILE = /\.(?:py|[cm]?[jt]sx?|rb|sh|php|pl|exs)$/;
/** The folder says more than the name in `deploy/aws.sh` and `cmd/purge/main.go`, but not in `target/release/app`. */
const FOLDER_TELLS =
  /(?:^|\/)(?:(?:run|main|index|all|__main__)\.\w+|(?:deploy|release|publish)\/[^/]+\.(?:sh|py|rb|[cm]?[jt]s))$/;
/** It is surely a file, and neither a package nor a list. */
const ONE_FILE = /^[\w./-]*\.(?:[cm]?[jt]s|json|ya?ml)$/;
/** How many of a script's first arguments may be its own subcommands. */
const NAMING_WORDS = 3;

/** The arguments of a script or an unknown program that may say what it does. */
export function namingWords(words: readonly Argument[]): string[] {
  const texts = words.map(({ text }) => text);
  const options = texts.filter((text) => /^--(?:deploy|publish|destroy|prod|production)$/.test(text));
  return [...texts.filter((text) => /^[A-Za-z][\w:-]*$/.test(text)).slice(0, NAMING_WORDS), ...options];
}

export function judgeScriptName(
  command: Command,
  script: Argument,
  after: readonly Argument[],
  name = script.text,
): void {
  command.has('run');
  if (!isKnown(script)) {
    command.inspection.notUnderstood(script.source, 'is a script or target that is known only at run time');
  }
  const names =
    onlyChecks(posix.basename(name)) || isTestFile(posix.basename(name)) ? [] : [name, ...namingWords(after)];
  for (const each of names) {
    const effect = effectOfName(each, command.hasProjectTargets && each === name);
    if (effect === undefined || (effect === 'secret' && each !== name)) continue;
    const words = new Set([...command.prefix, script.text, ...(each === name ? [] : [each])]);
    if (effect === 'interactive') command.inspection.takesCommands(command.source);
    else if (effect !== 'unknown') command.has(effect, `, going by the name ${quote(each)}`);
    else
      command.unknown(`may reach beyond the project, going by the name ${quote(each)}`, [`${[...words].join(' ')} *`]);
  }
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

/** Code that is loaded beside the program: a package, a file, or a list such as a class path. */
export function judgeModule(command: Command, module: Argument): void {
  command.has('run');
  judgeGuessed(command, 'read', module);
  if (ONE_FILE.test(module.text)) judgeNamed(command, 'read', module);
  if (hasHole(module) && !module.plain) return;
  const separator = workspaceOf(command.inspection.context)?.windows ? /[;,=]/ : /[:,=]/;
  if (module.text.split(separator).every((path) => path === '' || isInWorkspace(command, withText(module, path))))
    return;
  command.unknown(`loads ${quote(module.source)}, which is not the project's own code`, [
    [...command.prefix, module.text, '*'].join(' '),
  ]);
}

/** What an interpreter or a session reads from its input. */
export function judgeInput(command: Command, isPython: boolean): void {
  const { input } = command;
  if (input && isPython) judgePython(command, input);
  else if (input) command.inspection.notGranted(command.source, 'runs inline code');
  else command.inspection.takesCommands(command.source);
}

export function judgePython(command: Command, code: Argument): void {
  const { inspection, rules } = command;
  command.has('read');
  if (!rules.python) command.unknown('runs inline code');
  else if (!isKnown(code)) command.notUnderstood('runs code that is known only at run time');
  else inspection.report(rules.python(code.text));
}
