// The large clouds. An account that is only read is `network` with no host, and one that is changed is `publish`.
import type { Given, Programs, Usage } from '../format.js';

const READ = 'network <text>...';
const SECRET = 'secret <text>...';
const CHANGE = 'publish <text>...';
const DOUBTFUL = 'unknown <text>...';

const AWS_SECRETS = new RegExp(
  [
    '^(batch-)?get-.*(secret-value|password|credentials?|token|-login$|access-details|key-pair|api-keys?$|stream-key)',
    '^(assume-|decrypt$|presign$|export-credentials$|generate-(data-key|.*token)|create-(access-key|key-pair|token))',
    '^(describe-(user-pool-client|identity-provider|chap-credentials|vpn-connections)|list-user-pool-client-secrets)$',
  ].join('|'),
);
const AWS_READS =
  /^((describe|list|head|lookup|search|filter|validate)-(?!.*thumbnail)|(ls|wait|tail|get-caller-identity|get-log-events)$)/;
/** Their answers hold environment variables or user data, where secrets are often kept. */
const AWS_SETTINGS =
  /^(lambda list-(functions|versions)|amplify list-|batch describe-job|ecs describe-task|ec2 describe-(instance-attribute|launch-template-versions)|autoscaling describe-launch|apprunner describe-service|opsworks describe-|mediapackage (list|describe)-|elasticbeanstalk describe-configuration-settings)/;

function aws({ operands: [service = '', action = '', ...others], has }: Given): Usage {
  if (action === 'help' || (service === 'help' && action === '')) return 'read <text>...';
  if (AWS_SECRETS.test(action) || has('--with-decryption')) return SECRET;
  if (action === '' || `${service}${action}`.includes('\0') || AWS_SETTINGS.test(`${service} ${action}`))
    return DOUBTFUL;
  if (AWS_READS.test(action)) {
    // A value such as `file://a.json` sends that file, whose path the rules for reading cannot see.
    return others.some((word) => /fileb?:\/\//.test(word)) ? CHANGE : READ;
  }
  // Some of these write to a file that an operand names, and many return settings.
  return /^((batch-)?get-|query$|scan$|select-|login$|logout$|update-kubeconfig$)/.test(action)
    ? 'unknown <text> <text> <arg>...'
    : CHANGE;
}

/**
 * Groups nest to any depth before the verb, and a resource may be named like a verb. So the most severe word counts,
 * and a command is a read only if a reading verb comes last or next to last.
 */
function byVerb(secret: RegExp, reads: RegExp): (given: Given) => Usage {
  const changes =
    /^(create|delete|update|deploy|add|remove|set|unset|start|stop|restart|reset|resize|enable|disable|import|submit|patch|apply|purge|rm|cp|mv|rsync|upload|execute|call|publish|invoke|up|swap|scale|restore|promote|cancel|destroy|deallocate|undelete|rollback|replace|attach|detach|ssh|scp|write|move|suspend|resume|revoke|reboot|abandon|migrate|failover)(-|$)/;
  return ({ operands }) => {
    if (secret.test(operands.join(' '))) return SECRET;
    if (operands.some((word) => changes.test(word))) return 'publish <arg>...';
    const verb = operands.findIndex((word) => reads.test(word));
    const isKnown = verb >= 0 && verb >= operands.length - 2 && !operands.slice(0, verb).join().includes('\0');
    // Leave to read an account is remembered for the whole program, so an unknown verb must not share its hold.
    return isKnown ? READ : /^(auth )?log(in|out)\b|^$/.test(operands.join(' ')) ? DOUBTFUL : CHANGE;
  };
}

const AZURE_SECRETS = new RegExp(
  [
    // These show only public keys, or the names and dates of credentials.
    '^(?!keyvault key (list|show)|(ad \\w+|identity) (federated-)?credential (list|show)|cloud list-profiles).*\\b(',
    'get-access-token|secret (show|download|backup)|show-(secret|connection-string)|generate-sas|create-for-rbac|decrypt',
    '|(keys?|credentials?|appsettings|connection-string|secrets) (list|show|renew|reset|regenerate|generate)',
    '|(list|get|renew|regenerate)-(\\w+-){0,2}(keys?|secrets|tokens|password|profiles|connection-strings|sas-urls)',
    '|list-(\\w+-)?credentials|appconfig (kv|revision) (list|show)|webapp auth show|config container show)\\b',
  ].join(''),
  's',
);

export const CLOUDS: Programs = {
  aws: {
    does: DOUBTFUL,
    refine: aws,
    options: {
      '--profile --region --output --query --color --cli-read-timeout --cli-connect-timeout': '<text>',
      '--endpoint-url': '<url>',
      '--no-cli-pager --no-paginate --no-sign-request --with-decryption': '',
      '--debug': 'unknown',
    },
    commands: {
      's3 ls': READ,
      's3 presign': SECRET,
      's3 rm, s3 rb, s3 mb, s3 website': CHANGE,
      's3 cp, s3 sync, s3 mv': {
        does: 'publish <arg>...',
        options: { '--exclude --include --acl --content-type --cache-control': '<text>' },
      },
      'configure list, configure list-profiles': 'read',
      'configure get': {
        does: SECRET,
        refine: ({ operands }) => (/^(region|output)$/.test(operands.join()) ? 'read <text>' : undefined),
      },
      'configure export-credentials': SECRET,
    },
  },
  gcloud: {
    does: DOUBTFUL,
    refine: byVerb(
      /\b(print-\w+-token|versions access|config-helper|get-(key|auth)-string|generate-login-token|fetch-read(-write)?-token|hmac create|(\w+-)?decrypt|sign-(jwt|blob|url)|keys create|reset-windows-password|auth (token|describe|docker-helper|git-helper))\b/,
      /^(list|describe|read|ls|tail|get-iam-policy)$/,
    ),
    options: {
      '--project --account --configuration --format --filter --limit --region --zone --location --verbosity': '<text>',
      '--impersonate-service-account --flags-file --access-token-file': '<text> unknown',
      '--log-http': 'unknown',
      '-q --quiet': '',
    },
    commands: {
      'version, help, topic, cheat-sheet, config configurations list': 'read <text>...',
      'config list, config get, config get-value': {
        does: 'read <text>...',
        refine: ({ operands }) => (/password|token|secret|proxy|\0/i.test(operands.join()) ? SECRET : undefined),
      },
      'info, init, config set, config unset': DOUBTFUL,
      'config config-helper': SECRET,
      'components list': READ,
      'components *': 'system <text>...',
    },
  },
  az: {
    does: DOUBTFUL,
    refine: byVerb(
      AZURE_SECRETS,
      /^(list|show|exists|list-(skus|sizes|locations|usages?|versions|deleted|runtimes|ip-addresses)|show-(tags|deleted))$/,
    ),
    options: {
      '--subscription -g --resource-group -n --name -o --output --query -l --location': '<text>',
      // The values of unlisted options look like further subcommands, and would hide a reading verb.
      '--ids --id --account-name --container-name --vault-name --cluster-name --server-name --registry --repository':
        '<text>',
      '--assignee --scope --slot --tag --resource-type --auth-mode --org --organization --project --top': '<text>',
      '--debug': 'unknown',
      '--show-values --expose-token': 'secret',
      '--only-show-errors --verbose': '',
    },
    commands: {
      version: 'read',
      upgrade: 'system',
      rest: { does: 'publish', options: { '-u --url --uri': '<url>', '-b --body': '<data>' } },
    },
  },
  gsutil: {
    options: { '-m -q': '', '-h -u': '<text>' },
    // These print the headers of each request.
    own_options: { '-d -D': 'secret' },
    commands: {
      'version, help': 'read <text>...',
      'ls, du, stat, cat': READ,
      'cp, mv, rsync': 'publish <arg>...',
      'signurl, hmac': SECRET,
      '*': CHANGE,
    },
  },
  bq: {
    options: { '--project_id --dataset_id --location --format': '<text>' },
    commands: {
      'version, help': 'read <text>...',
      'ls, show, head': READ,
      query: 'network <code>...',
      shell: 'interactive',
      '*': 'publish <arg>...',
    },
  },
  doctl: {
    does: DOUBTFUL,
    refine: byVerb(
      /\b(auth token|kubeconfig show|connection|docker-config|databases (list|get|user))\b/,
      /^(list|ls|get|logs|list-deployments|get-deployment)$/,
    ),
    options: {
      '-o --output --format --context -t --access-token': '<text>',
      '-u --api-url': '<url>',
      '--trace': 'unknown',
    },
    commands: { version: 'read' },
  },
};
