// Holds a command that prints the files of a glob which may well match a secrets file.

import { workspaceOf } from '../../path/locate.js';
import { couldPrint, isWhereSecretsAreKept, usualSecretsIn } from '../../path/usual-secrets.js';
import { judgeFile } from '../file-arguments.js';
import { type Argument, literal, outline, setOf, settled } from '../syntax/argument.js';
import { fromGitBash, inFolder } from '../syntax/folders.js';
import type { Command } from './command.js';
import type { Value } from './describe-command.js';

/** These print a file whatever is in it. A search prints no more of a glob's files than it does of a whole folder. */
const PRINTERS =
  setOf(`cat tac bat batcat head tail nl rev strings od xxd hexdump base64 sort cut paste sed gsed awk gawk
  jq yq get-content`);

export function judgeBroadGlobs(command: Command, values: readonly Value[]): void {
  for (const { kind, argument } of values) {
    if (argument.glob !== undefined && kind === 'read' && PRINTERS.has(command.prefix[0] ?? ''))
      judgeBroadGlob(command, settled(argument));
  }
}

function judgeBroadGlob({ inspection, rules, folders }: Command, glob: Argument): void {
  const judge = rules.read?.guessed;
  if (!judge) return;
  const workspace = workspaceOf(inspection.context);
  const secret = usualSecretsIn(outline(glob)).find(
    (path) =>
      folders?.some((start) => isWhereSecretsAreKept(fromGitBash(inFolder(start, path), workspace), workspace)) &&
      inspection.aside(() => judgeFile(inspection, judge, literal(path), folders)).outcome === 'deny',
  );
  if (secret) inspection.notUnderstood(glob.source, couldPrint(secret));
}
