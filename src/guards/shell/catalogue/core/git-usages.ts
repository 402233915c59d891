// The git subcommands whose effect depends on their operands.
import type { Given, Usage } from '../format.js';

const LISTS = ['-l', '--list', '--contains', '--no-contains', '--merged', '--no-merged', '--points-at'];
/** Git tells a path from a branch by looking, which a guard cannot. These are seldom branches. */
const LOOKS_LIKE_PATH =
  /^[./~:]|\/$|[*?[\\\0]|\.(?!x$)[A-Za-z]\w{0,6}$|^(?:src|lib|apps?|packages|pkg|cmd|internal|public|scripts|config|components|tests|assets|static|vendor|dist|bin|include|migrations|templates|examples)(?:\/|$)|^(?:docs|spec|\w+file|README|LICENSE)$|^(?:docs|test|spec)\/.*\//;
const PLAIN_KEY =
  /^(?:user\.(?:name|email)|color\..*|advice\..*|pull\.(?:rebase|ff)|init\.defaultbranch|core\.(?:autocrlf|quotepath|filemode))$/i;

export function listsOr(usage: Usage): (given: Given) => Usage {
  return ({ has, operands }) => (has(...LISTS) || operands.length === 0 ? 'read <text>...' : usage);
}

export function checkoutUsage({ has, operands }: Given): Usage {
  const creates = has('-b', '-B', '--orphan', '-t', '--track', '--detach');
  const restores = has('--')
    ? operands.length > 0
    : operands.length > 1 || (!creates && LOOKS_LIKE_PATH.test(operands[0] ?? ''));
  return restores ? 'discard edits <arg>...' : 'write <text>...';
}

export function restoreUsage({ has }: Given): Usage {
  return has('-S', '--staged') && !has('-W', '--worktree') ? 'write <list>...' : 'discard edits <arg>...';
}

/** A refspec with `+` overwrites the branch that it names, unless that only mirrors the remote. */
export function fetchUsage(effects: string): (given: Given) => Usage {
  return ({ has, operands }) => {
    const local = operands.slice(1).filter((refspec) => /:(?!refs\/remotes\/)./.test(refspec));
    const forces = local.some((refspec) => refspec.startsWith('+') || has('-f', '--force', '-p', '--prune'));
    return `${effects} ${forces ? 'discard' : ''} <remote> ${has('--multiple') ? '<remote>' : '<text>'}...`;
  };
}

export function pushUsage({ operands }: Given): Usage {
  return `publish ${operands.some((refspec) => /^[+:]/.test(refspec)) ? 'discard' : ''} <remote> <text>...`;
}

/** Most keys can make git run a command later, or send it elsewhere. */
export function configUsage({ has, operands }: Given): Usage {
  const [verb = ''] = operands;
  const [key = '', value] = /^(?:get|set|unset|list)$/.test(verb) ? operands.slice(1) : operands;
  const reads = has('--get', '--get-all', '--get-regexp', '-l', '--list') || verb === 'get' || verb === 'list';
  const changes =
    has('--unset', '--unset-all', '--remove-section', '--add', '--replace-all') ||
    /^(?:unset|\w+-section|edit)$/.test(verb);
  if (!changes && (reads || value === undefined))
    return /token|password|extraheader/i.test(key) ? 'secret <text>...' : 'read <text>...';
  if (has('--global', '--system')) return 'system <text>...';
  return PLAIN_KEY.test(key) && !has('-f', '--file') ? 'write <text>...' : 'write <code>...';
}

/** Without a message, git opens an editor. */
export function commitUsage({ has, values }: Given): Usage {
  const hasMessage = has('-m', '--message', '-F', '--file', '-C', '--reuse-message', '--no-edit', '--dry-run');
  const isFixup = values('--fixup').some((commit) => !commit.includes(':'));
  return hasMessage || isFixup ? 'write <arg>...' : 'write interactive <arg>...';
}
