// A cluster that is only read is `network` with no host, and one that is changed is `publish`.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';
import { under } from './under.js';

function getting({ operands, values }: Given): Usage | undefined {
  const names = [...operands, ...values('--raw')];
  const isListing = values('-o', '--output').every((form) => form === 'name' || form === 'wide');
  const showsContent = !isListing || values('--template', '--raw').length > 0;
  if (!showsContent) return undefined;
  if (names.some((name) => /(^|[,/])secrets?($|[,/.?])/i.test(name))) return 'secret <text>...';
  return operands[0]?.includes('\0') || values('-f', '--filename', '-k', '--kustomize').length > 0
    ? 'unknown <text>...'
    : undefined;
}

const READ = 'network <text>...';
const CHANGE = 'publish <text>...';

const RENDER: ProgramDetails = {
  does: 'run <remote>',
  // A repository needs no scheme, as in `github.com/o/r`.
  refine: ({ operands }) => (operands.some((word) => /^\w[\w-]*(\.[\w-]+)+\//.test(word)) ? 'run <host>' : undefined),
  options: {
    '--enable-alpha-plugins --enable-exec --enable-helm': 'unknown',
    '--helm-command': '<shell>',
    '--load-restrictor': '<text> unknown',
    '-o --output': '<write>',
  },
};

export const KUBERNETES: Programs = {
  'kubectl, oc': {
    options: {
      '-n --namespace --context --cluster --user --request-timeout -l --selector -o --output -v --v': '<text>',
      '--as --as-group --as-uid --token --username --password': '<text> unknown',
      '-s --server': '<url>',
      // A kubeconfig can name a program to run for credentials.
      '--kubeconfig --kuberc': '<list> unknown',
      '--cache-dir --profile-output --log-file --log-dir': '<write>',
      // As in `-o go-template-file=a`, which prints that file.
      '-o=*file=* --output=*file=*': '<arg>',
      '-f --filename -k --kustomize': '<remote>',
      '-A --all-namespaces': '',
    },
    commands: {
      get: { does: READ, options: { '--raw': '<text>', '--template': '<arg>' }, refine: getting },
      'describe, top, events, explain, api-resources, api-versions, cluster-info, wait, diff': READ,
      'auth can-i, auth whoami, rollout status, rollout history': READ,
      'cluster-info dump': 'unknown',
      logs: { does: READ, options: { '-f --follow': '' } },
      version: { does: 'network', options: { '--client': '=> read' } },
      kustomize: RENDER,
      'config current-context, config get-contexts, config get-clusters, config get-users, plugin list, completion, options, help':
        'read <text>...',
      'config view': { does: 'unknown', options: { '--raw --flatten': 'secret' } },
      'create token, extract': 'secret <text>',
      whoami: { does: 'network', options: { '-t --show-token': 'secret' } },
      'apply, create, replace, patch, delete, scale, autoscale, label, annotate, set, expose, run, debug': {
        does: CHANGE,
        options: { '--from-file': '<arg>', '--from-env-file --patch-file': '<read>' },
      },
      [`cordon, uncordon, drain, taint, certificate, proxy, auth reconcile, ${under('rollout', 'restart undo pause resume')}`]:
        CHANGE,
      exec: {
        does: 'publish <text> <remote-command>',
        options: { '-c --container': '<text>', '-i --stdin -t --tty -q --quiet': '' },
      },
      'edit, attach, rsh': 'publish interactive <text>...',
      cp: 'publish <arg> <arg>',
    },
  },
  kustomize: { commands: { build: RENDER, version: 'read', 'edit, create': 'write <text>...' } },
  helm: {
    options: {
      '-n --namespace --kube-context --set --set-string --set-json --set-literal --version -o --output': '<text>',
      '-f --values': '<read>',
      '-f=*://* --values=*://* --repo --kube-apiserver': '<url>',
      '-f=*,* --values=*,*': '<arg>',
      '--post-renderer': '<shell>',
      // Unlike a chart, this template can read the environment.
      '--name-template': '<code>',
      '--kubeconfig --set-file --repository-config --registry-config --post-renderer-args': '<text> unknown',
      '--enable-dns': 'network',
      '--output-dir --destination --untardir --repository-cache --content-cache --log-file': '<write>',
      '--debug': '',
    },
    commands: {
      lint: 'run',
      'template, package': {
        does: 'run <remote>...',
        options: {
          '--validate --dry-run=server': 'network',
          '--dependency-update -u': 'fetch',
          '-d': '<write>',
          '--sign': 'unknown',
        },
      },
      create: 'write <write>',
      'version, help, completion, search repo': 'read <text>...',
      [under('repo plugin dependency dependencies dep', 'list ls')]: 'read <text>...',
      [under('dependency dependencies dep', 'update up build')]: 'fetch <write>',
      'repo update, repo up, search hub': 'fetch',
      'show *, inspect *': 'fetch <remote>',
      'list, ls, history, hist': READ,
      // A release's values and manifests hold its secrets.
      'get, status': 'unknown <text>...',
      'get values, get all, get manifest, get hooks': 'secret <text>...',
      'install, upgrade, uninstall, delete, del, un, rollback, test, push': CHANGE,
    },
  },
  argocd: {
    options: { '--server': '<host>', '--kubeconfig --config': '<list> unknown', '--grpc-web': '' },
    commands: {
      [`version, ${under('app', 'list get diff history logs resources wait')}`]: READ,
      [under('appset proj repo cluster', 'list get')]: READ,
      [under('app appset proj repo cluster account', '*')]: CHANGE,
      'account generate-token, admin initial-password, admin export': 'secret',
    },
  },
  helmfile: {
    options: {
      '-e --environment -n --namespace -l --selector --kube-context': '<text>',
      '-f --file': '<remote>',
      '-b --helm-binary': '<shell>',
    },
    commands: { version: 'read', 'list, status, diff': READ, 'apply, sync, charts, destroy, delete, test': CHANGE },
  },
  // A build is pushed unless the cluster is a local one.
  skaffold: { commands: { version: 'read', 'run, dev, debug, build, deploy, apply, delete': CHANGE } },
  'flux, eksctl': {
    options: { '--kubeconfig': '<list> unknown' },
    commands: { 'get, logs, events, check, tree, version': READ, '*': CHANGE },
  },
};
