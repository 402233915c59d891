// Docker and its look-alikes. The project's own Dockerfile and Compose file count as its build.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';
import { under } from './under.js';

const HOST_MOUNT =
  /^(\/|\/(etc|root|home|Users|proc|sys|dev|boot|usr|var|run)\/?|~\/?):|(docker|podman|containerd)\.sock|(source|src)=\/(,|$)/;
const SECRET_MOUNT = /(^|[/=])\.(ssh|aws|gnupg|kube|azure|docker|netrc|npmrc|env)\b[^:,]*[:,]/;

/** A container that is given the machine's own folders or its daemon can do what root can. */
function mounting(plain: Usage): (given: Given) => Usage | undefined {
  return ({ has, values }) => {
    // The image's own command is often a shell.
    const usage = has('-i', '--interactive') && !has('-d', '--detach') ? `interactive ${plain}` : plain;
    const mounts = values('-v', '--volume', '--mount');
    if (mounts.some((mount) => HOST_MOUNT.test(mount))) return `system ${usage}`;
    return mounts.some((mount) => SECRET_MOUNT.test(mount)) ? `secret ${usage}` : usage;
  };
}

const EXEC_OPTIONS = {
  '-d --detach -i --interactive -t --tty -T --no-TTY --no-tty': '',
  '-e --env': '<setting>',
  '-u --user -w --workdir --index --detach-keys': '<text>',
  '--env-file': '<read>',
  '--privileged': 'system',
};

function starting(usage: Usage): ProgramDetails {
  return {
    does: usage,
    refine: mounting(usage),
    options: {
      ...EXEC_OPTIONS,
      '--rm --init --read-only -P --publish-all --no-deps --service-ports --build --remove-orphans -q --quiet': '',
      '--quiet-pull --use-aliases': '',
      '--env-from-file': '<read>',
      '--name -p --publish --network --net --platform --pull --restart -l --label -m --memory --cpus': '<text>',
      '-h --hostname --add-host --shm-size --tmpfs --ulimit --gpus --cap-drop --expose --dns --health-cmd': '<text>',
      '-v --volume --mount --volumes-from --entrypoint --pid --ipc --userns --uts --security-opt': '<text> unknown',
      '--cap-add --device --pid=host --ipc=host --userns=host --security-opt=*unconfined': '<text> system',
      '--cidfile': '<write>',
    },
  };
}

const BUILD: ProgramDetails = {
  does: 'run <remote>',
  // A context on the input, or in a repository, is not the project's.
  refine: ({ operands }) =>
    operands.some((word) => /^-$|^github\.com\/|[:@]/.test(word)) ? 'unknown <remote>' : undefined,
  options: {
    '-f --file': '<arg>',
    '-t --tag --target --build-arg --platform --progress --label --network --pid --ipc --userns': '<text>',
    '-o --output --iidfile --metadata-file --logfile': '<write>',
    '-o=*=* --output=*=* --cache-from --secret --ssh --allow --build-context --builder --buildkit-host -v --volume':
      '<text> unknown',
    '--cache-to=type=local* --cache-to=type=inline*': '<text> unknown',
    // These replace the Dockerfile, its base image or the program that interprets it.
    '-f=*://* --file=*://* --from --build-arg=BUILDKIT_SYNTAX*': '<text> unknown',
    '-f=- --file=-': '<code>',
    '--cap-add --device --security-opt --pid=host --ipc=host --userns=host': '<text> system',
    '-o=*registry* --output=*registry* -o=*push=* --output=*push=* --cache-to': '<text> publish',
    '--push': 'publish',
    '--pull': 'fetch',
  },
};

const COMPOSE: ProgramDetails = {
  options: {
    '-f --file --project-directory': '<arg>',
    '-f=- --file=- -f=*://* --file=*://* -f=*@* --file=*@*': '<text> unknown',
    // Compose reads it for the project's own services, as it does .env unasked.
    '--env-file': '<list>',
    '-p --project-name --profile --progress --ansi --parallel': '<text>',
    '-H --host --context': '<text> unknown',
    // podman-compose can be given another program to run, or more arguments for it.
    '--podman-*': 'unknown',
    '--compatibility --dry-run --verbose --all-resources': '',
  },
  commands: {
    'ps, ls, images, top, port, version, events, stats, volumes': 'read <text>...',
    logs: { does: 'read <text>...', options: { '-f --follow': '' } },
    'up, create, start, stop, restart, pause, unpause, kill, wait, watch, scale': {
      does: 'run <text>...',
      options: { '-V --renew-anon-volumes': 'discard' },
    },
    build: {
      does: 'run <text>...',
      options: {
        '--push': 'publish',
        '--build-arg': '<text>',
        '--ssh --builder --build-arg=BUILDKIT_SYNTAX*': '<text> unknown',
        '--pull': 'fetch',
      },
    },
    'down, rm': {
      does: 'run <text>...',
      options: { '-v --volumes': 'discard', '--rmi': '<text> unknown', '-f --force': '' },
    },
    pull: 'fetch <text>...',
    attach: 'interactive <text>',
    cp: 'unknown <arg> <write>',
    'push, publish': 'publish <text>...',
    exec: { does: 'run <text> <remote-command>', options: EXEC_OPTIONS },
    run: starting('run <target> <remote-command>'),
    // It prints the file with the values of .env filled in.
    'config, convert': {
      does: 'unknown <text>...',
      options: {
        '-q --quiet --services --volumes --profiles --images': '=> read <text>...',
        '-o --output': '<write>',
        '--environment': 'secret',
      },
    },
  },
};

const LOOKS = 'read <text>...';
const RUN = starting('unknown <text> <remote-command>');

export const CONTAINERS: Programs = {
  'docker, podman, nerdctl': {
    bare: 'read',
    options: {
      // Another daemon may be a production one.
      '-H --host -c --context --config --url --connection --address': '<text> unknown',
      // Podman runs the programs that these name or configure.
      '--runtime --runtime-flag --conmon --hooks-dir --network-cmd-path --storage-opt --module': '<text> unknown',
      '--root --runroot --tmpdir --volumepath --out': '<write>',
      '-r --remote': 'unknown',
      '--log-level': '<text>',
      '-D --debug': '',
    },
    own_options: { '-l': '<text>' },
    commands: {
      'ps, images, info, version, logs, top, port, stats, diff, events, help': LOOKS,
      [under('container image volume network context buildx pod machine service node stack plugin secret', 'ls list')]:
        LOOKS,
      'service ps, service logs, stack ps, stack services, buildx du': LOOKS,
      'swarm join-token, swarm unlock-key': 'secret <text>...',
      'secret inspect': { does: 'unknown <text>...', options: { '--showsecret': 'secret' } },
      'container ps, container logs, container top, container port, container stats, system df, system info': LOOKS,
      'context show, volume inspect, network inspect, buildx version': LOOKS,
      // These show environment variables and build arguments.
      'inspect, history, container inspect, image inspect, image history': 'unknown <text>...',
      'build, image build, buildx build, builder build': BUILD,
      'bake, buildx bake': {
        does: 'run <target>...',
        refine: BUILD.refine,
        options: { ...BUILD.options, '--set': '<text> unknown', '--set=*registry* --set=*push*': '<text> publish' },
      },
      compose: COMPOSE,
      'run, create, container run, container create': RUN,
      'exec, container exec': { does: 'unknown <text> <remote-command>', options: EXEC_OPTIONS },
      'attach, container attach': 'interactive <text>',
      'tag, image tag': 'write <text>...',
      'push, image push, manifest push, buildx imagetools create, stack deploy, stack rm': 'publish <text>...',
      [under('service', 'create update scale rollback rm')]: 'publish <text>...',
      [`rm, rmi, ${under('container image volume system builder buildx pod', 'rm remove prune')}, system reset`]:
        'discard <text>...',
      'save, export, image save, container export': {
        does: 'unknown <text>...',
        options: { '-o --output': '<write>' },
      },
      'cp, container cp': 'unknown <arg> <write>',
    },
  },
  'docker-compose, podman-compose': COMPOSE,
  'docker-credential-*': 'secret <text>...',
  'kind, minikube, k3d, colima': {
    options: { '-p --profile': '<text>', '--log_file --log_dir': '<write>' },
    commands: {
      'version, status, list, ip, get clusters, get nodes, profile list': LOOKS,
      [under('cluster node registry', 'list ls')]: { does: LOOKS, options: { '--token': 'secret' } },
      [`delete, ${under('cluster', 'delete del rm')}`]: 'discard <text>...',
      [`get kubeconfig, ${under('kubeconfig', 'get print show')}`]: 'secret <text>...',
    },
  },
};
