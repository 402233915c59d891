// Tells the commonest path at a glance: one in the workspace that spells nothing of any deny or escalate pattern.

import type { GuardContext } from '../guard.js';
import { workspaceOf } from './locate.js';
import { looseName } from './names.js';

/** Such a path has one reading, and is neither a home folder, a variable, a drive nor an address. */
const PLAIN = /^[\w./-](?:[\w./@+=,~^#() -]*[\w./)-])?$/;

/** `screen` finds whatever a deny or escalate pattern may match. False only means that the path needs a closer look. */
export function compilePlainPaths(screen: RegExp): (path: string, context: GuardContext) => boolean {
  let latest = { workspace: workspaceOf({}), isClear: false, prefix: '' };
  return (path, context) => {
    const workspace = workspaceOf(context);
    if (workspace === undefined || workspace.windows) return false;
    if (workspace !== latest.workspace) {
      const looseText = workspace.segments.map((name) => looseName(name, false)).join('/');
      latest = { workspace, isClear: !screen.test(looseText), prefix: `${context.cwd}/` };
    }
    if (!latest.isClear || !PLAIN.test(path) || path.includes('..')) return false;
    if (!path.startsWith('/')) return !screen.test(path.toUpperCase());
    return path.startsWith(latest.prefix) && !screen.test(path.slice(latest.prefix.length).toUpperCase());
  };
}
