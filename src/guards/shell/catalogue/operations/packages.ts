// The machine's own package managers.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';
import { under } from './under.js';

const LOOKS = 'read <text>...';
const CHANGES = 'system <text>...';
const DOUBTFUL = 'unknown <text>...';

/** A name with a slash is a file, a URL or another tap, whose code is run. In MacPorts, `;` starts another action. */
const foreignPackage: ProgramDetails['refine'] = ({ operands }) =>
  /[/;\0]|\.rb/.test(operands.join()) ? DOUBTFUL : undefined;

/** Strict, since even a query can be given another root, cache, log file, repository or plugin. */
function manager(queries: string, changes: string, options: ProgramDetails['options']): ProgramDetails {
  return { strict: true, options, commands: { [queries]: 'fetch <text>...', [changes]: CHANGES } };
}

function rpm({ has, operands }: Given): Usage | undefined {
  if (!has('-q', '--query')) return undefined;
  // A name may be expanded as a macro, which can run a command.
  if (/[%\0]|:\/\//.test(operands.join())) return '<code>...';
  return has('-p', '--package') ? 'read <read>...' : LOOKS;
}

function pacman({ has }: Given): Usage | undefined {
  if (!has('-S', '--sync')) return has('-Q', '--query', '-T', '--deptest') ? LOOKS : undefined;
  const searches = has('-s', '--search', '-i', '--info', '-l', '--list', '-g', '--groups');
  return searches && !has('-c', '-u') ? LOOKS : undefined;
}

export const PACKAGES: Programs = {
  'apt, apt-get, apt-cache, aptitude': {
    options: {
      // Configuration can name a command to run.
      '-o --option -c --config-file': '<text> unknown',
      '-t --target-release': '<text>',
      '--log-file': '<write>',
      '--with-source': '<read>',
      '--add-user-tag* --remove-user-tag*': 'system',
      '-y --yes -q -qq --quiet --no-install-recommends': '',
    },
    commands: {
      'list, show, search, policy, madison, depends, rdepends, showpkg, showsrc, pkgnames, stats, unmet, why, why-not, versions':
        { does: LOOKS, options: { '-p --pkg-cache -s --src-cache': '<write>' } },
      changelog: 'fetch <text>...',
      'install, reinstall, remove, purge, update, upgrade, *-upgrade, autoremove, autopurge, build-dep, satisfy, *clean':
        CHANGES,
    },
  },
  'apt-mark': {
    options: { '-o --option -c --config-file': '<text> unknown', '-f --file': '<read>' },
    commands: { 'showauto, showmanual, showhold, showinstall': LOOKS, '*': CHANGES },
  },
  dpkg: {
    does: CHANGES,
    strict: true,
    options: {
      '-l --list -L --listfiles -s --status -S --search -p --print-avail -C --audit -V --verify': `=> ${LOOKS}`,
      '--get-selections --print-architecture --print-foreign-architectures --compare-versions': `=> ${LOOKS}`,
      '-c --contents -I --info -f --field': '=> read <read> <text>...',
      '-i --install -r --remove -P --purge --configure --unpack': 'system',
      '--no-pager --help --version': '',
    },
  },
  'dpkg-query': LOOKS,
  'dnf, dnf5, yum, microdnf': manager(
    'list, ls, info, search, se, provides, whatprovides, repolist, repoinfo, repoquery, check-update',
    'install, in, localinstall, reinstall, remove, rm, erase, update, up, upgrade, downgrade, distro-sync, swap, autoremove, clean, makecache, mark, groupinstall, group install, group remove, history undo, history rollback',
    {
      '-y --assumeyes -q --quiet -v --verbose -C --cacheonly --showduplicates': '',
      '--all --installed --available --upgrades -i --info -l --list --requires --provides': '',
      '--repo --enablerepo --disablerepo --whatprovides --whatrequires --qf --queryformat': '<text>',
    },
  ),
  zypper: manager(
    'search, se, info, if, what-provides, wp, repos, lr, packages, pa, list-updates, lu',
    'install, in, remove, rm, update, up, dist-upgrade, dup, patch, refresh, ref, addrepo, ar, removerepo, rr, clean',
    { '-n --non-interactive -q --quiet --no-refresh -y -i --installed-only --details': '' },
  ),
  apk: manager('list, info, search, policy, version', 'add, del, fix, update, upgrade, cache', {
    '-q --quiet -v --verbose --no-cache -e -a -L -I --installed': '',
    '-X --repository': '<url>',
  }),
  'snap, flatpak': manager(
    'list, info, find, search, version, services, connections, remotes',
    'install, remove, uninstall, refresh, update, revert, enable, disable, connect, set, remote-add, override',
    { '-y --all --app --runtime --user --system': '', '--columns': '<text>' },
  ),
  'winget, choco, scoop': manager(
    'list, info, search, show, outdated',
    'install, add, uninstall, remove, rm, update, upgrade',
    { '-y -e --exact --versions --accept-source-agreements --limit-output': '', '--id --name': '<text>' },
  ),
  port: {
    bare: 'interactive',
    strict: true,
    options: { '-v -q -N': '' },
    commands: {
      'list, search, installed, outdated, contents, provides, version': { does: LOOKS, refine: foreignPackage },
      // These may run the Portfile in the working folder.
      'info, deps, variants': { does: 'run <text>...', refine: foreignPackage },
      'install, uninstall, upgrade, activate, deactivate, select, sync, selfupdate, clean': CHANGES,
    },
  },
  rpm: {
    does: CHANGES,
    refine: rpm,
    strict: true,
    options: {
      '-q --query -a --all -l --list -i --info -f --file -p --package -c --configfiles -d --docfiles': '',
      '-R --requires --provides --whatprovides --whatrequires --changelog --scripts --last --help --version': '',
      '--qf --queryformat': '<text>',
      '--qf=*expand* --queryformat=*expand* -E --eval -D --define --pipe': '<code>',
      '-U --upgrade -F --freshen -e --erase --install --reinstall --import': 'system',
    },
  },
  pacman: {
    does: CHANGES,
    refine: pacman,
    strict: true,
    options: {
      '-Q --query -S --sync -T --deptest -s --search -i --info -l --list -g --groups -o --owns -q --quiet': '',
      '-e --explicit -d --deps -t --unrequired -m --foreign -n --native -k --check -c -u --help --version': '',
      '-R --remove -U --upgrade -D --database -y --refresh': 'system',
    },
  },
  brew: {
    bare: 'read',
    // The value is an optional formula.
    options: {
      '--prefix --cellar --cache': '<text>',
      '--prefix=*/* --prefix=*.rb --cellar=*/* --cellar=*.rb --cache=*/* --cache=*.rb': '<text> unknown',
    },
    commands: {
      'list, ls, leaves, deps, uses, config, doctor, help, commands, services list, services info': {
        does: LOOKS,
        refine: foreignPackage,
      },
      services: 'read',
      tap: { does: CHANGES, bare: 'read' },
      'info, abv, search, outdated, desc': { does: 'fetch <text>...', refine: foreignPackage },
      'install, reinstall, postinstall, uninstall, remove, rm, upgrade, update, untap, link, unlink, pin, unpin, cleanup, autoremove':
        CHANGES,
      [`bundle, bundle install, ${under('services', 'start stop restart run kill cleanup')}`]: CHANGES,
    },
  },
  nix: {
    does: DOUBTFUL,
    options: { '-c --command': '<command>' },
    refine: ({ operands }) =>
      /^(profile (install|add|remove|upgrade|rollback)|store (gc|delete)|upgrade-nix)\b/.test(operands.join(' '))
        ? CHANGES
        : undefined,
  },
  'nix-shell': {
    does: 'interactive',
    // After `--command`, the shell stays open if the command ends in `return`.
    options: { '--run': `<shell> => ${DOUBTFUL}`, '--command': '<shell>', '-E --expr': '<code>' },
  },
  'nix-env': { does: CHANGES, options: { '-q --query --list-generations': `=> ${DOUBTFUL}`, '--help --version': '' } },
  'yay, paru, add-apt-repository, apt-key, dpkg-reconfigure, softwareupdate, nix-collect-garbage, nixos-rebuild':
    CHANGES,
};
