// A glob such as `*.json` spells nothing of a secret's name, but where secrets are usually kept it may well print one.

import { posix } from 'node:path';
import { quote } from '../../base/text/shorten.js';
import { matchesWildcard } from '../../base/text/wildcard.js';
import { type Location, locate } from './locate.js';

const USUAL_SECRETS = ['credentials.json', 'secrets.yaml', 'secrets.yml', 'secrets.toml', 'master.key'];
const KEEPS_SECRETS = /^(?:config|conf|certs?|keys?|secrets?|credentials|ssl|tls)$/i;

/** The paths of the usual secrets files that the pattern matches, with `**` taken for no folder. */
export function usualSecretsIn(wildcard: string): string[] {
  const pattern = wildcard.replace(/(?<=^|\/)\*\*\//g, '');
  const folder = pattern.slice(0, pattern.lastIndexOf('/') + 1);
  return USUAL_SECRETS.filter((name) => matchesWildcard(pattern.slice(folder.length), name)).map(
    (name) => folder + name,
  );
}

/** Whether the file is in the workspace's root, or in a folder such as `config`. */
export function isWhereSecretsAreKept(file: string, workspace: Location | undefined): boolean {
  const folder = locate(file, workspace).segments.slice(0, -1);
  const isRoot = folder.join('/').toLowerCase() === workspace?.segments.join('/').toLowerCase();
  return isRoot || KEEPS_SECRETS.test(folder.at(-1) ?? '');
}

export function couldPrint(secret: string): string {
  return `could print a secrets file such as ${quote(posix.basename(secret))}: name the files`;
}
