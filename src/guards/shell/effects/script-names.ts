// What the name of a script, target or subcommand says that it does.

import type { Effect } from '../catalogue/format.js';
import { setOf } from '../syntax/argument.js';

const PUBLISHES = setOf(`deploy deploys deployment redeploy undeploy publish unpublish release ship push upload promote
  rollout provision apply submit golive dockerpush`);
/** No other word starts so, so that `deployprod` and `release2` are told too. */
const PUBLISHING_STEM = /^(?:(?:re)?deploy|publish|release.)/;
const DESTROYS =
  setOf(`destroy drop dropdb dbdrop reset resetdb dbreset cleandb wipe purge nuke truncate teardown delete remove rm erase flush
  flushdb flushall prune rollback uninstall obliterate fresh decommission terminate`);
/** As in `destroyall`, `dbwipe` and `rmdb`. */
const DESTROYING_STEM =
  /^(?:destroy|nuke|purge(?!css)|(?:db|data)(?:wipe|purge|clean|clear)|(?:rm|wipe|clear|drop|reset)(?:db|data|all)$)/;
/** These destroy when the name also speaks of data, as in `db:clean`. */
const CLEARS = setOf('clean cleanup clear empty clobber down recreate rebuild restore refresh load redo');
const DATA = setOf(
  'db database databases data schema volume volumes migrate migration migrations bucket git flyway queue',
);
/** These reach beyond the workspace more often than not. */
const DOUBTFUL = setOf(
  'install migrate seed prod production staging secret secrets credentials decrypt s3 k8s cluster',
);
const SHOWS = setOf('print show dump get pull export');
const SETTINGS = setOf('env token');
const TAKES_COMMANDS = setOf('console repl shell dbshell tinker psql ssh');
/** In `test:deploy` the later word only says what is tested. */
const CHECKS = setOf('test tests spec lint check typecheck validate verify format fmt spotless');
const BUILDS = setOf('build assemble bundle compile package');
const JOINS = setOf('and then n');

const USUAL =
  setOf(`${[...CHECKS, ...BUILDS].join(' ')} dev develop start serve preview watch clean coverage cov e2e unit
  integration bench benchmark types type tsc gen generate codegen docs doc storybook prettier fix ci analyze audit
  smoke size prepare prebuild postbuild pretest precommit rebuild tidy style stylelint spellcheck knip depcheck i18n
  extract snapshot snapshots web app api server client ios android debug`);

/** Every word that can give a name an effect. Most names have none of them. */
const TELLING = new Set([...PUBLISHES, ...DESTROYS, ...CLEARS, ...DOUBTFUL, ...SETTINGS, ...TAKES_COMMANDS, 'pages']);

function wordsIn(name: string): string[] {
  if (/^(?!pre|post)[a-z\d]+$/.test(name)) return [name];
  return name
    .replace(/([a-z\d])([A-Z])/g, '$1 $2')
    .toLowerCase()
    .replace(/(?<![a-z])(?:tear[-_ :]down|go[-_ :]live|roll[-_ :](?:out|back))(?![a-z])/g, (pair) =>
      pair.replace(/\W|_/, ''),
    )
    .split(/[^a-z\d]+/)
    .filter(Boolean)
    .map((word) => word.replace(/^(?:pre|post)(?=deploy|publish|release)/, ''));
}

type NameEffect = Effect | 'interactive' | 'unknown' | undefined;

/** Undefined for a name that promises no more than building, testing or running. */
export function effectOfName(name: string, mayNameProject = false): NameEffect {
  if (name === 'env' || name === 'printenv') return 'secret';
  if (/[\s;]/.test(name)) return firstEffect(namesInLine(name), mayNameProject);
  const effect = effectOfWords(name);
  if (effect !== undefined && effect !== 'unknown') return effect;
  // One word can hold several names, as `lint,deploy` and `test-utils#deploy` do.
  if (/[,#+]/.test(name)) return firstEffect(name.split(/[,#+]/), mayNameProject) ?? effect;
  // In `test-app:deploy`, "test" is part of a project's name and does not say what is done.
  const hasProject = mayNameProject || (/^[a-z]+[-_][\w-]+:/.test(name) && CHECKS.has(wordsIn(name)[0] ?? ''));
  return hasProject && name.split(/[:/.]/).some((part) => effectOfWords(part) === 'publish') ? 'publish' : effect;
}

function effectOfWords(name: string): NameEffect {
  const words = wordsIn(name);
  if (words.some((word) => DESTROYING_STEM.test(word))) return 'discard';
  if (!/[*/]/.test(name) && !words.some((word) => TELLING.has(word) || PUBLISHING_STEM.test(word))) return undefined;
  const has = (set: ReadonlySet<string>): boolean => words.some((word) => set.has(word));
  if (has(DESTROYS) || (has(CLEARS) && has(DATA))) return 'discard';
  const first = has(JOINS) ? '' : (words[0] ?? '');
  if (CHECKS.has(first)) return undefined;
  // A release build is only a build.
  const publishes = (word: string): boolean => PUBLISHES.has(word) || PUBLISHING_STEM.test(word);
  if (words.some((word) => publishes(word) && !(word === 'release' && BUILDS.has(first)))) return 'publish';
  if (BUILDS.has(first)) return undefined;
  if (name === 'gh-pages') return 'publish';
  // `run-s 'd*'` and `pnpm run /d/` run every script that matches.
  if (/\*|^\/[^/]+\/$/.test(name) || (has(SHOWS) && has(SETTINGS))) return 'unknown';
  if (TAKES_COMMANDS.has(words.at(-1) ?? '')) return 'interactive';
  return has(DOUBTFUL) ? 'unknown' : undefined;
}

/** One target can hold several, as in sbt's `clean; core / publish`. What follows a test's name only picks tests. */
function namesInLine(line: string): string[] {
  return line.split(';').flatMap((part) => (/^\s*(?:[\w-]+\/)?test\w*\s/.test(part) ? [] : part.split(/\s+/)));
}

function firstEffect(names: readonly string[], mayNameProject: boolean): NameEffect {
  const effects = names.map((name) => effectOfName(name, mayNameProject));
  return effects.find((effect) => effect !== undefined && effect !== 'unknown') ?? effects.find(Boolean);
}

/** Whether the arguments of this script are the names of what it checks, and so say nothing of what it does. */
export function onlyChecks(name: string): boolean {
  return /^(?:test|spec|lint)s?(?:[:_.-](?:unit|e2e|watch|ci|fix|integration|sh))?$/.test(name);
}

export function isTestFile(name: string): boolean {
  return /^[^,#+]*[._](?:test|spec)\.\w+$|^test_(?!(?:\w*_)?(?:and|then)_)[\w-]+(?:\.\w+)?$/.test(name);
}

/** Whether projects commonly give a script this name, so that it is unlikely to be a program's. */
export function isUsualScript(name: string): boolean {
  return name.includes(':') || USUAL.has(wordsIn(name)[0] ?? '');
}
