// Infrastructure as code.
import type { ProgramDetails, Programs } from '../format.js';
import { under } from './under.js';

const CHANGE = 'publish <text>...';

const TERRAFORM: ProgramDetails = {
  bare: 'read',
  word_options: true,
  options: {
    '-chdir': '<folder>',
    '-out -generate-config-out -state-out -backup -json-into': '<write>',
    '-var -target -replace -lock-timeout -parallelism': '<text>',
    // Terraform reads these for itself, and hides the values that are marked sensitive.
    '-var-file -state': '<list>',
    '-show-sensitive': 'secret',
    // These edit the shell's start-up files.
    '-install-autocomplete -uninstall-autocomplete': 'system',
  },
  commands: {
    fmt: { does: 'write <write>...', options: { '-check': '=> read <read>...' } },
    'validate, graph, providers, providers schema, modules': 'run',
    'version, workspace show': 'read',
    'init, get, providers lock': {
      does: 'fetch',
      options: {
        '-from-module -backend-config -net-mirror -fs-mirror -plugin-dir': '<text> unknown',
        '-migrate-state -force-copy': 'publish',
      },
    },
    'plan, state list, state show, workspace list': 'network <text>...',
    // In these forms sensitive values are printed too.
    show: { does: 'network', options: { '-json': 'secret' } },
    output: { does: 'unknown <text>', bare: 'network', options: { '-json -raw': 'secret' } },
    'state pull': 'secret',
    // A test makes real resources.
    'apply, destroy, import, refresh, taint, untaint, force-unlock, test': CHANGE,
    [`${under('state', 'rm mv push replace-provider')}, ${under('workspace', 'new delete')}`]: CHANGE,
    console: 'interactive',
  },
};

export const INFRASTRUCTURE: Programs = {
  'terraform, tofu': TERRAFORM,
  terragrunt: {
    ...TERRAFORM,
    // Its own options can name a program to run, or other code to fetch.
    strict: true,
    options: {
      ...TERRAFORM.options,
      '--working-dir --terragrunt-working-dir': '<folder>',
      '--tf-path --terragrunt-tfpath --auth-provider-cmd --terragrunt-auth-provider-cmd': '<code>',
      '--backend-bootstrap': 'publish',
      '--all --non-interactive --terragrunt-non-interactive -no-color -upgrade -reconfigure -recursive -diff': '',
      '-input -backend -lock': '<text?>',
    },
    commands: {
      ...TERRAFORM.commands,
      // These run the command that follows, in many modules.
      'run, run-all, graph, stack, backend, apply-all, destroy-all': {
        does: CHANGE,
        refine: ({ operands }) =>
          /^(run )?(plan|validate|init)$/.test(operands.join(' ')) ? 'unknown <text>...' : undefined,
      },
      exec: 'unknown <command>',
    },
  },
  pulumi: {
    options: {
      '-C --cwd': '<folder>',
      '-s --stack --color': '<text>',
      '--non-interactive': '',
      '--show-secrets': 'secret',
      '--tracing --profiling': '<text> unknown',
    },
    commands: {
      version: 'read',
      install: 'fetch',
      'preview, whoami, about, logs, stack, stack ls, stack output, stack history, config': 'network',
      'config get, env open': 'secret <text>...',
      'up, update, destroy, down, refresh, import, cancel, watch, state, new': CHANGE,
      [under('stack', 'rm init import rename change-secrets-provider')]: CHANGE,
      [under('policy', 'publish enable disable rm')]: CHANGE,
    },
  },
  'cdk, cdktf': {
    options: {
      '-a --app --build': '<shell>',
      '-p --plugin': '<text> unknown',
      '--proxy': '<url>',
      '-o --output --telemetry-file --log-file-directory': '<write>',
      '--profile --region -c --context': '<text>',
    },
    commands: {
      'synth, synthesize, ls, list, metadata': 'run <text>...',
      // `validate` submits the templates to CloudFormation.
      'diff, drift, validate': 'network <text>...',
      'deploy, apply, destroy, bootstrap, import, watch, rollback, gc, publish-assets, orphan, refactor': CHANGE,
    },
  },
  sam: {
    options: { '--profile --region --config-env': '<text>', '-t --template --template-file': '<read>' },
    commands: {
      validate: 'run',
      build: {
        does: 'run <text>...',
        options: { '-b --build-dir -cd --cache-dir': '<write>', '-bi --build-image': '<text> unknown' },
      },
      'logs, traces, list': 'network <text>...',
      'deploy, delete, sync, package, publish, pipeline bootstrap, remote': CHANGE,
    },
  },
  'serverless, sls, sst': {
    commands: {
      'info, logs, metrics, diff': 'network',
      'deploy, remove, rollback, invoke, dev, refresh, unlock, secret *': CHANGE,
      // `print` shows the configuration with its variables filled in.
      'secret list, print': 'secret',
    },
  },
  packer: {
    word_options: true,
    commands: {
      version: 'read',
      validate: { does: 'run', options: { '-evaluate-datasources': 'network' } },
      fmt: { does: 'write <write>...', options: { '-check': '=> read <read>...' } },
      init: 'fetch',
      build: 'publish',
      console: 'interactive',
    },
  },
  'ansible, ansible-pull': CHANGE,
  'ansible-console': 'publish interactive <text>...',
  'ansible-playbook': {
    does: 'publish',
    options: {
      '--syntax-check --list-tasks --list-hosts --list-tags': '=> run',
      '-i --inventory --inventory-file -e --extra-vars': '<arg>',
      '-l --limit -t --tags': '<text>',
      // A template can run a command, and a password file or an inventory is run if it is executable.
      '-e=*{{* --extra-vars=*{{* -e=*{%* --extra-vars=*{%*': '<code>',
      '--vault-password-file --vault-pass-file --vault-id -M --module-path': '<list> unknown',
      '-i=/* --inventory=/* --inventory-file=/*': '<read> unknown',
    },
  },
  'ansible-vault': { commands: { 'view, decrypt, edit': 'secret' } },
  vagrant: {
    commands: {
      'status, validate, global-status': 'run <text>',
      destroy: 'discard <text>...',
      'ssh, powershell': 'interactive <text>',
      'push, cloud publish': CHANGE,
    },
  },
};
