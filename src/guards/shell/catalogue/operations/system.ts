// The machine's own service managers and settings.
import type { Given, Programs, Usage } from '../format.js';

const LOOKS = 'read <text>...';
const CHANGES = 'system <text>...';

/** A unit's other properties hold its environment, its credentials and its command line. */
function showingState({ values }: Given): Usage | undefined {
  const names = values('-p', '--property', '-P').flatMap((list) => list.split(','));
  const isState = (name: string): boolean => /^(\w+(State|Timestamp|PID)|Id|Result|NRestarts)$/.test(name);
  return names.length > 0 && names.every(isState) ? LOOKS : undefined;
}

export const SYSTEM: Programs = {
  systemctl: {
    bare: 'read',
    options: {
      '-H --host': '<host>',
      '-t --type --state -p --property -P -n --lines -o --output': '<text>',
      '-M --machine --root --image': '<text> unknown',
      '--user --system --no-pager --no-legend --plain --value -a --all -l --full -q --quiet --failed --now': '',
    },
    commands: {
      'status, is-active, is-enabled, is-failed, is-system-running, list-*, get-default': LOOKS,
      show: { does: 'unknown <text>...', refine: showingState },
      cat: 'unknown <text>...',
      'show-environment': 'secret',
      '*': CHANGES,
    },
  },
  service: {
    does: CHANGES,
    bare: 'read',
    refine: ({ operands }) => (/^[\w@.-]+ status$/.test(operands.join(' ')) ? LOOKS : undefined),
  },
  journalctl: {
    // The machine's log is outside the workspace.
    does: 'unknown <text>...',
    options: {
      '--cursor-file': '<write>',
      '--vacuum-size --vacuum-time --vacuum-files': '<text> system',
      '--rotate --flush --relinquish-var --smart-relinquish-var --setup-keys --update-catalog': 'system',
    },
  },
  launchctl: {
    commands: {
      'list, version, help': LOOKS,
      'getenv, export, procinfo, dumpstate': 'secret <text>',
      'print*': 'unknown <text>',
      '*': CHANGES,
    },
  },
  crontab: { does: 'system', options: { '-l': '=> unknown', '-u': '<text>', '-r -e': 'system' } },
  'update-alternatives': {
    does: CHANGES,
    strict: true,
    options: { '--list --display --query --get-selections': `=> ${LOOKS}` },
  },
  'update-rc.d, systemd-run': CHANGES,
  'xcode-select': {
    does: CHANGES,
    options: { '-p --print-path -v --version': '=> read', '-s --switch -r --reset --install': 'system' },
  },
};
