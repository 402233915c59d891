// Builtins, wrappers, and programs that look at or change the machine. What a wrapper runs is found by `programs/`.
import type { ProgramDetails, Programs, Usage } from '../format.js';

const HARMLESS_VARIABLE =
  /^(?:PATH|HOME|PWD|SHELL|USER|LANG|TERM|TMPDIR|CI|EDITOR|VIRTUAL_ENV|GOPATH|\w+_(?:HOME|ENV))$/;

/** A format can hold a command, and `;` starts another. */
function tmuxQuery(does: Usage): ProgramDetails {
  const options = '-t -s -F -S -E -b -f -n';
  return {
    does,
    options: { [options]: '<text>' },
    refine: ({ operands, values }) =>
      [...operands, ...values(...options.split(' '))].some((text) => /#\(|;$|\0/.test(text)) ? '<code>...' : undefined,
  };
}

export const SHELL: Programs = {
  ':, true, false, echo, printf, test, [, pwd, exit, return, break, continue, shift, wait, sleep, read, mapfile, readarray, unset, let, getopts, shopt, hash, trap, alias, unalias, type, which, where, whereis, command, builtin, dirs, popd, disown, times, ulimit, umask, clear, tput, deactivate':
    'read <text>...',
  jobs: { does: 'read <text>...', options: { '-x': '<command>' } },
  'cd, chdir, pushd': 'read <folder>',
  // Without an operand, these print every variable.
  set: {
    does: 'read <text>...',
    bare: 'secret',
    options: { '-a -b -C -e -E -f -h -m -n -o -u -v -x': '=> read <text>...' },
  },
  'export, declare, typeset, readonly, local': { does: 'secret <text>...', options: { '-f -F': '=> read <text>...' } },
  'env, genv': {
    options: { '-u --unset -C --chdir': '<text>', '-S --split-string': '<text> => read <text>...' },
    does: 'secret <text>...',
  },
  printenv: {
    does: 'secret <text>...',
    refine: ({ operands }) =>
      operands.length > 0 && operands.every((name) => HARMLESS_VARIABLE.test(name)) ? 'read <text>...' : undefined,
  },
  history: 'secret <text>...',

  'sh, bash, dash, ash, zsh, ksh, mksh, rbash, eval, source, ., exec, noglob, nocorrect, timeout, gtimeout, nice, stdbuf, nohup, watch, setsid, caffeinate, unbuffer, chronic, busybox, toybox, taskset, parallel':
    'read <text>...',
  ionice: { does: 'read <text>...', options: { '-p -P -u': 'system' } },
  time: { does: 'read <text>...', options: { '-o --output': '<write>' } },
  'xargs, gxargs': {
    does: 'read <text>...',
    options: { '-a --arg-file': '<read>', '-p --interactive -o': 'interactive' },
  },
  flock: { does: 'write <write>', options: { '-w --timeout --wait -E': '<text>' } },
  'strace, ltrace': {
    does: 'run <text>...',
    options: { '-o': '<write>', '-o=|* -o=!*': '<code>', '-p -u': '<text> system', '-e -s -P': '<text>' },
  },
  'sshpass, torsocks, proxychains, proxychains4, fakeroot, script': 'unknown',
  'xvfb-run': {
    does: '<command>',
    options: { '-a --auto-servernum': '', '-s --server-args -n --server-num': '<text>' },
  },
  hyperfine: {
    does: 'run <shell> <shell> <shell> <code>...',
    options: {
      '-w --warmup -r --runs -m --min-runs -M --max-runs -n --command-name': '<text>',
      '-p --prepare -s --setup -c --cleanup': '<shell>',
      '--export-json --export-markdown --export-csv': '<write>',
      '-N -i --ignore-failure --show-output': '',
    },
    strict: true,
  },

  'whoami, id, groups, uname, arch, nproc, uptime, free, vm_stat, sw_vers, lscpu, lsb_release, getconf, locale, tty, who, cal, uuidgen, pgrep, pidof, pstree, netstat, lsblk':
    'read <text>...',
  hostname: { does: 'system <text>', bare: 'read', options: { '-F --file -b --boot': 'system' } },
  date: {
    does: 'read <text>...',
    options: {
      '-d --date -v': '<text>',
      '-I': '<text?>',
      '-f --file': '<read>',
      '-r --reference': '<list>',
      '-s --set': '<text> system',
    },
    refine: ({ has, operands }) => (operands.every((text) => text.startsWith('+')) || has('-j') ? undefined : 'system'),
  },
  ps: {
    does: 'read <text>...',
    options: { '-o -O -p -u -U -C -g -G -t --format --sort --pid --ppid': '<text>', '-E': 'secret' },
    // BSD's `ps e` adds each process's environment.
    refine: ({ operands, values }) => {
      const shows = operands.some((word, at) => /^[a-z]*e[a-z]*$/.test(word) && !/[oU]$/.test(operands[at - 1] ?? ''));
      return shows || /environ/.test([...operands, ...values('-o', '-O', '--format')].join())
        ? 'secret <text>...'
        : undefined;
    },
  },
  lsof: 'read <text>...',
  ss: { does: 'read <text>...', options: { '-K --kill': 'system', '-D --diag': '<write>', '-F --filter': '<read>' } },
  fuser: { does: 'read <text>...', options: { '-k --kill': 'system' } },
  top: { does: 'interactive', options: { '-b -l': '=> read <text>...' } },
  sysctl: {
    does: 'read <text>...',
    options: { '-w --write -p --load -f --system': 'system' },
    refine: ({ operands }) => (operands.some((text) => text.includes('=')) ? 'system' : undefined),
  },
  kill: {
    does: 'system <text>...',
    options: { '-0 -l -L': '=> read <text>...', '-s -n': '<text>' },
    // A job is a process that this shell started.
    refine: ({ operands }) =>
      operands.length > 0 && operands.every((job) => /^%/.test(job)) ? 'run <text>...' : undefined,
  },
  'pkill, killall, taskkill, stop-process, renice, chrt': 'system <text>...',
  'sudo, doas, su, runuser, pkexec, gosu, su-exec, chroot, nsenter, unshare, at, batch, mount, umount, swapon, swapoff, mkfs, mkfs.*, mkswap, fdisk, parted, wipefs, diskutil, shutdown, reboot, halt, poweroff, useradd, userdel, usermod, groupadd, passwd, visudo, iptables, nft, ufw, modprobe, insmod, setcap, chattr':
    'system',
  'open, xdg-open, start': { does: 'unknown', options: { '-a -b': '<text> system' } },
  // Only the developer reads the clipboard.
  pbcopy: 'unknown',
  'pbpaste, get-clipboard': 'secret',

  'vi, vim, nvim, view, ex, ed, nano, pico, emacs, less, more, most, man, info, htop, btop, tig, lazygit, screen, fish, csh, tcsh, nu, pwsh, powershell, cmd, wsl':
    'interactive',
  'perl, lua, luajit, rscript, r, julia, osascript, tclsh, expect, groovy, scala, ghci, guile': {
    does: '<program>',
    bare: 'interactive',
    options: {
      '-e -E -c --eval': '<code> => <arg>...',
      '-i': '<text?> edits unknown',
      '-d': 'interactive',
      '-w -n -p -l -0': '',
      '--project': '<arg?>',
      '-I -L --load': '<module>',
      '-M*;* -m*;*': '<code>',
    },
  },
  tmux: {
    bare: 'interactive',
    own_options: { '-L': '<text>', '-V': '=> read' },
    commands: {
      'ls, list-sessions, list-windows, lsw, list-panes, lsp, list-clients, has-session, has, display-message, display':
        tmuxQuery('read <text>...'),
      // Another terminal may show anything.
      'capture-pane, capturep': tmuxQuery('read unknown <text>...'),
      'kill-server, kill-session, kill-window, kill-pane': 'system <text>...',
      'attach, attach-session, a': 'interactive <text>...',
      '*': { does: '<code>...', bare: 'interactive' },
    },
  },

  // PowerShell's own commands for looking round.
  'get-content': 'read <read>...',
  'get-childitem, gci, get-item, test-path, resolve-path': 'read <list>...',
  'select-string, findstr': 'read <arg>...',
  'select-object, measure-object, sort-object, format-table, format-list, out-string, out-null, write-output, write-host, get-location, get-date, get-command':
    'read <text>...',
  'remove-item, clear-content': 'discard <delete>...',
  'invoke-expression, start-process, invoke-command': '<code>...',
};
