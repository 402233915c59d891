// A glob such as `*.json` spells nothing of a secret's name, but where secrets are usually kept it may well print one.

import { quote } from '../../../base/text/shorten.js';
import { matchesWildcard } from '../../../base/text/wildcard.js';
import { locate, workspaceOf } from '../../path/locate.js';
import { judgeFile } from '../file-arguments.js';
import { type Argument, literal, outline, setOf, settled } from '../syntax/argument.js';
import { fromGitBash, inFolder } from '../syntax/folders.js';
import type { Command } from './command.js';
import type { Value } from './describe-command.js';

/** These print a file whatever is in it. A search prints no more of a glob's files than it does of a whole folder. */
const PRINTERS =
  setOf(`cat tac bat batcat head tail nl rev strings od xxd hexdump base64 sort cut paste sed gsed awk gawk
  jq yq get-content`);
const USUAL_SECRETS = ['credentials.json', 'secrets.yaml', 'secrets.yml', 'secrets.toml', 'master.key'];
const KEEPS_SECRETS = /^(?:config|conf|certs?|keys?|secrets?|credentials|ssl|tls)$/i;

export function judgeBroadGlobs(command: Command, values: readonly Value[]): void {
  for (const { kind, argument } of values) {
    if (argument.glob !== undefined && kind === 'read' && PRINTERS.has(command.prefix[0] ?? ''))
      judgeBroadGlob(command, settled(argument));
  }
}

function judgeBroadGlob(command: Command, glob: Argument): void {
  const { inspection, rules, folders } = command;
  const pattern = outline(glob).replace(/(?<=^|\/)\*\*\//g, '');
  const folder = pattern.slice(0, pattern.lastIndexOf('/') + 1);
  const judge = rules.read?.guessed;
  if (!judge || !folders?.some((start) => keepsSecrets(command, inFolder(start, folder || '.')))) return;
  const isDenied = (name: string): boolean =>
    inspection.aside(() => judgeFile(inspection, judge, literal(folder + name), folders)).outcome === 'deny';
  const secret = USUAL_SECRETS.find((name) => matchesWildcard(pattern.slice(folder.length), name) && isDenied(name));
  if (secret)
    inspection.notUnderstood(glob.source, `could print a secrets file such as ${quote(secret)}: name the files`);
}

function keepsSecrets({ inspection }: Command, folder: string): boolean {
  const workspace = workspaceOf(inspection.context);
  const { segments } = locate(fromGitBash(folder, workspace), workspace);
  const isRoot = segments.join('/').toLowerCase() === workspace?.segments.join('/').toLowerCase();
  return isRoot || KEEPS_SECRETS.test(segments.at(-1) ?? '');
}
