// The command lines of GitHub and GitLab. Reading the forge is a fetch, and changing it publishes.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';
import { under } from './under.js';

const PUBLIC_FORGE = /^(https:\/\/)?(gist\.)?git(hub|lab)\.com\//;
/** A URL, `git@host:path`, `HOST/OWNER/REPO`, or text known only at run time that could be any of these. */
const NAMES_HOST = /^[^/]*\0|^\w+:\/\/|^[^/]+@[^/]+:|^[^/]*[.:][^/]*\/[^/]+\/|^localhost\/[^/]+\//;
/** GitLab answers these with the values of CI variables, with tokens, or with Terraform's state. */
const GITLAB_SECRETS =
  /(^\/?|\/api\/v4\/)(projects|groups|admin)\/.*\b(variables|triggers|secure_files|terraform\/state|pipeline_schedules\/\d+)\b/;
const READS_ENVIRONMENT = /(?<![.\w"])env\b|\$ENV\b|\0/;

const namesHost = (text: string): boolean => NAMES_HOST.test(text) && !PUBLIC_FORGE.test(text);

/** What a read does besides: gh's built-in jq can print the environment, and a repository can be on any host. */
function besides({ values }: Given): Usage {
  const filters = values('-q', '--jq').filter((filter) => READS_ENVIRONMENT.test(filter));
  if (filters.some((filter) => !filter.includes('\0'))) return 'secret';
  return filters.length > 0 || values('-R', '--repo').some(namesHost) ? 'unknown' : '';
}

/** With `byUrl`, the first operand may be a URL or a repository. */
function reading(byUrl: boolean, options: ProgramDetails['options'] = {}, usage = 'fetch <text>...'): ProgramDetails {
  return {
    does: usage,
    options,
    refine: (given) => `${besides(given)} ${byUrl && given.operands.some(namesHost) ? 'unknown' : ''} ${usage}`,
  };
}

function apiRequest(given: Given): Usage {
  const { has, values, operands } = given;
  const [endpoint = ''] = operands;
  const fields = values('-f', '--raw-field', '-F', '--field');
  const hasBody = fields.length > 0 || has('--input', '--form');
  const methods = values('-X', '--method').map((method) => method.toUpperCase());
  const isRead = /^\/?graphql$/.test(endpoint) ? isQuery(fields) && !has('--input', '--form') : isGet(methods, hasBody);
  const isOverridden = values('-H', '--header').some((header) => /^[^:]*(method|\0)/i.test(header));
  const effect = isRead && !isOverridden ? 'fetch' : 'publish';
  const isSecret = GITLAB_SECRETS.test(endpoint) || fields.some((field) => /\bciVariables\b/.test(field));
  const target = /^[^/]*(\0|:\/\/)/.test(endpoint) ? '<url>' : '<text>';
  return `${besides(given)} ${isSecret ? 'secret' : ''} ${effect} ${target}`;
}

function isGet(methods: string[], hasBody: boolean): boolean {
  return methods.length === 0 ? !hasBody : methods.every((method) => method === 'GET' || method === 'HEAD');
}

/** The document must be on the line: one from a file, or made at run time, could be a mutation. */
function isQuery(fields: string[]): boolean {
  const documents = fields.filter((field) => /^query\b|^[^=]*\0/.test(field));
  return documents.length > 0 && documents.every((field) => !/^query=@|mutation|\0/.test(field));
}

const API: ProgramDetails = {
  does: 'publish <text>',
  refine: apiRequest,
  strict: true,
  options: {
    '-X --method -f --raw-field -H --header -p --preview -t --template --cache --output': '<text>',
    '-F --field --form': '<data>',
    '--input': '<read>',
    '-i --include --paginate --slurp --silent --verbose': '',
  },
};

const COMMON = { '-R --repo -q --jq --hostname=github.com --hostname=gitlab.com': '<text>', '--hostname': '<host>' };
const QUERY = {
  '--json -t --template -S --search -L --limit -l --label -s --state -A --author -H --head -B --base': '<text>',
};
const SENDS_TEXT: ProgramDetails = {
  does: 'publish <text>...',
  options: { '-F --body-file --notes-file --recover': '<read>', '-b --body -t --title -n --notes': '<text>' },
};
const SENDS_FILES: ProgramDetails = { ...SENDS_TEXT, does: 'publish <arg>...' };
const DOWNLOAD: ProgramDetails = {
  options: { '-D --dir -O --output': '<write>', '-p --pattern -n --name': '<text>', '--clobber': 'unknown' },
  // Without a folder of their own, files of any name land among the project's.
  refine: (given) => {
    const isApart = given.values('-D', '--dir', '-O', '--output').some((path) => /(?:^|\/)[\w-][^/]*\/?$/.test(path));
    return `${besides(given)} fetch ${isApart ? 'write' : 'unpacks'} <text>...`;
  },
};
const CONFIG_GET: ProgramDetails = {
  does: 'read <text>',
  refine: ({ operands }) => (/token|\0/.test(operands.join()) ? 'secret <text>' : undefined),
};
const GLAB_SETTING = /^(editor|visual|browser|glab_pager|no_prompt|(api_)?host|user|remote_alias|(git|api)_protocol)$/;
/** Besides its tokens, glab prints any environment variable that is named like the key. */
const GLAB_CONFIG_GET: ProgramDetails = {
  does: 'secret <text>',
  options: { '-h --host': '<text>' },
  refine: ({ operands }) => (GLAB_SETTING.test(operands.join()) ? 'read <text>' : undefined),
};
const AUTH_STATUS = reading(false, { '-t --show-token': 'secret', '-h': '<host>', '-h=github.com': '<text>' });
const CHECKOUT = reading(
  true,
  { '-b --branch': '<text>', '-f --force': 'discard', '--worktree': '<write>' },
  'fetch write <text>',
);
/** It sends the file to GitLab, and first downloads one that is given by its URL. */
const CHECKS_PIPELINE: ProgramDetails = {
  options: { '--ref': '<text>' },
  refine: (given) =>
    `${besides(given)} fetch ${given.operands.some((word) => word.includes('://')) ? '<url>' : '<read>'}...`,
};

export const FORGES: Programs = {
  gh: {
    options: COMMON,
    commands: {
      api: API,
      [under('pr issue', 'view status')]: reading(true, QUERY),
      'pr diff, pr checks, repo view, gist view': reading(true, QUERY),
      [under('pr issue repo run workflow release label gist cache ruleset project org secret codespace', 'list ls')]:
        reading(false, QUERY),
      [under('run workflow release ruleset project', 'view')]: reading(false, QUERY),
      'run watch, ruleset check, project item-list, project field-list, search *, status': reading(false, QUERY),
      [`${under('variable ssh-key gpg-key', 'list ls')}, variable get, repo deploy-key list`]: reading(false, QUERY),
      'repo gitignore list, repo gitignore view, repo license list, repo license view': reading(false),
      'run download, release download': DOWNLOAD,
      'pr checkout, co': CHECKOUT,
      // What follows `--` goes to git, and a repository that is not the project's is not a declared one.
      'repo clone, gist clone': 'unknown <text> <write> <text>...',
      [under('pr issue', 'create new edit comment close reopen lock unlock')]: SENDS_TEXT,
      [under('pr', 'merge ready review revert update-branch')]: SENDS_TEXT,
      [under('issue', 'delete develop pin unpin transfer')]: SENDS_TEXT,
      [under('repo', 'create new fork edit rename archive unarchive delete sync')]: 'publish <text>...',
      [under('run workflow label cache project codespace variable', '*')]: 'publish <text>...',
      [under('release gist ssh-key gpg-key', '*')]: SENDS_FILES,
      'workflow run': { does: 'publish <text>', options: { '-F --field': '<data>', '-f --raw-field': '<text>' } },
      'secret *, variable set': { does: 'publish <text>...', options: { '-f --env-file': '<read>' } },
      'repo deploy-key *': 'publish',
      'auth status': AUTH_STATUS,
      'auth token, auth git-credential': 'secret <text>...',
      'config get': CONFIG_GET,
      'config list, alias list, extension list, version, help, completion': 'read <text>...',
    },
  },
  glab: {
    options: COMMON,
    commands: {
      api: API,
      [under('mr issue incident repo project release', 'view')]: reading(true),
      'mr show, issue show, mr diff, mr approvers, mr issues, mr note list': reading(true),
      [under('mr issue incident repo project release label milestone iteration schedule ci pipe pipeline', 'list ls')]:
        reading(false),
      [under('token securefile deploy-key ssh-key gpg-key', 'list')]: reading(false),
      [`${under('ci pipe pipeline', 'status stats get trace')}, repo search, repo contributors`]: reading(false, {
        '--with-variables': 'secret',
      }),
      'ci lint, ci config compile': CHECKS_PIPELINE,
      'mr checkout': CHECKOUT,
      'release download': DOWNLOAD,
      'job artifact, ci artifact': 'fetch unpacks <text>...',
      // Jobs can be started and cancelled from this view.
      'ci view': 'interactive <text>',
      'mr note': { does: 'publish <text>...', options: { '-m --message': '<text>' } },
      'ci run': { does: 'publish <text>...', options: { '-f --variables-from --variables-file': '<arg>' } },
      [under('mr issue incident label milestone schedule ci pipe pipeline', '*')]: 'publish <text>...',
      [under('repo project', 'create fork delete transfer update mirror members publish')]: 'publish <text>...',
      [under('release snippet securefile deploy-key ssh-key gpg-key', '*')]: SENDS_FILES,
      'variable set, variable update, variable delete, token revoke': 'publish <text>...',
      'variable get, variable list, variable ls, variable export, token *, securefile download': 'secret <text>...',
      'auth git-credential, auth docker-helper, auth dpop-gen, cluster agent get-token, artifact-registry get-token':
        'secret <text>...',
      'config get': GLAB_CONFIG_GET,
      'auth status': AUTH_STATUS,
      'version, help, completion, alias list': 'read <text>...',
    },
  },
};
