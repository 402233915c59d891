// What Claude Code asks about even when a rule or the mode allows it, as observed in version 2.1.353.
import { quote } from '../../../base/text/shorten.js';
import { compileStars } from '../../../guards/shell/patterns/strict-match.js';
import type { PatternRule } from './last-match.js';

/** Files and folders whose content runs later, or steers the agent. */
export const PROTECTED_PATHS = [
  '**/.{git,claude,vscode,idea,husky,cargo,devcontainer,yarn,mvn}',
  '**/.config/git',
  '**/.{gitconfig,gitmodules,ripgreprc,mcp.json,claude.json,devcontainer.json,pre-commit-config.yaml}',
  '**/.{bashrc,bash_profile,bash_login,bash_aliases,bash_logout,profile,envrc,zshrc,zprofile,zshenv,zlogin,zlogout}',
  '**/.{npmrc,yarnrc,yarnrc.yml,pnp.cjs,pnp.loader.mjs,pnpmfile.cjs,bazelrc,bazelversion,bazeliskrc}',
  '**/{bunfig.toml,.bunfig.toml,lefthook.yml,.lefthook.yml,lefthook.yaml,.lefthook.yaml}',
  '**/{gradle-wrapper.properties,maven-wrapper.properties,pyrightconfig.json}',
];

const FIND_ACTIONS = 'delete exec execdir ok okdir fprint fprint0 fprintf fls files0-from'.split(' ');
/** By program: the uses that only a rule without a wildcard allows. */
const EXACT_ONLY = new Map([
  ['find', FIND_ACTIONS.map((action) => `find -${action} *`)],
  ...['watch', 'setsid', 'ionice', 'flock'].map((program): [string, string[]] => [program, [`${program} *`]]),
]);

/** The commands that these allow rules seem to cover, and in Claude Code do not. */
export function beyondWildcards(rules: readonly PatternRule[]): string[] {
  const allowed = rules.filter(({ then }) => then === 'allow');
  return [...EXACT_ONLY].flatMap(([program, patterns]) => {
    const own = allowed.filter(({ pattern }) => mayStart(pattern, program));
    const wide = own.find(({ pattern }) => pattern.includes('*'));
    if (wide === undefined) return [];
    for (const { pattern, site } of own.filter(({ pattern }) => !pattern.includes('*'))) {
      if (program !== 'find' || FIND_ACTIONS.some((action) => pattern.split(/\s+/).includes(`-${action}`))) {
        site?.warn(`${quote(pattern)} is not allowed here, since ${quote(wide.pattern)} must not allow its like`);
      }
    }
    return patterns;
  });
}

/** Whoever allows `rm *` does not mean the whole disk or their home folder. */
export function vastRemovals(rules: readonly PatternRule[]): string[] {
  return allowsWidely(rules, 'rm') ? ['rm -r /', 'rm -r ~'] : [];
}

const FILE_WRITERS = 'cp mv rm rmdir mkdir touch tee sed ln install'.split(' ');

/** Whether these rules allow a program that writes whichever file it is given. */
export function allowsFileWriter(rules: readonly PatternRule[]): boolean {
  return FILE_WRITERS.some((program) => allowsWidely(rules, program));
}

function allowsWidely(rules: readonly PatternRule[], program: string): boolean {
  return rules.some(({ then, pattern }) => then === 'allow' && pattern.includes('*') && mayStart(pattern, program));
}

function mayStart(pattern: string, program: string): boolean {
  const [first = ''] = pattern.split(/\s/, 1);
  return compileStars(first.slice(first.lastIndexOf('/') + 1))(program);
}
