// Git.
import type { ProgramDetails, Programs } from '../format.js';
import { checkoutUsage, commitUsage, configUsage, fetchUsage, listsOr, pushUsage, restoreUsage } from './git-usages.js';

const DIFF = {
  '--output': '<write>',
  '-O': '<read>',
  '--ext-diff': 'unknown',
  '-S -G -I --diff-filter --word-diff-regex --src-prefix --dst-prefix': '<text>',
  '--stat --name-only --name-status --cached --staged --oneline --no-patch --shortstat --numstat -p -w': '',
};
const HISTORY = {
  ...DIFF,
  '--grep --author --committer --since --until --after --before -n --max-count --skip --date': '<text>',
  '--format --pretty --decorate': '<text?>',
  '-L': '<arg>',
};
const REFS = { '--format --sort': '<text>', '--contains --no-contains --merged --no-merged --points-at -l --list': '' };
const MESSAGE = { '-m --message': '<text>', '-F --file': '<read>' };
const HOOKS = { '--no-verify': 'unknown' };
const PICKS = { '-p --patch -i --interactive -e --edit': 'interactive' };
const PATHS_FROM_FILE = { '--pathspec-from-file': '<read> unknown' };
const TRANSFER = {
  '--upload-pack': '<code>',
  '--depth --deepen --shallow-since --filter -j --jobs': '<text>',
  '-u --update-head-ok --refmap -P --prune-tags --stdin': 'discard',
  '-f --force -p --prune --multiple --all --tags --no-tags -q --quiet': '',
};
const SEQUENCE = { '-s --strategy -X --strategy-option': '<text>', '-e --edit': 'interactive', '--skip': 'discard' };
const STASH_PUSH: ProgramDetails = {
  does: 'write <arg>...',
  options: { '-m --message': '<text>', '-p --patch': 'interactive' },
};
const APPLY: ProgramDetails = {
  does: 'patches <patch>...',
  options: {
    '--check --stat --numstat --summary': '=> read <read>...',
    '--build-fake-ancestor': '<write>',
    '--apply': '=> patches <patch>...',
    '--unsafe-paths --directory': '<code?> unknown',
    '-p': '<text> unknown',
    '-p=0 -p=1': '<text>',
    '--abort --continue --quit': '=> write',
  },
};

export const GIT: Programs = {
  git: {
    bare: 'read',
    own_options: {
      '-C': '<folder>',
      '-P -v --no-pager --no-optional-locks --literal-pathspecs --no-replace-objects': '',
      '-c': '<text> unknown',
      '-c=color.* -c=user.name=* -c=user.email=* -c=core.quotepath=* -c=core.quotePath=* -c=core.pager=cat -c=core.editor=true -c=advice.* -c=diff.renames=*':
        '<text>',
      '--config-env --exec-path': '<code>',
      '--git-dir --work-tree': '<list> unknown',
      '-p --paginate': 'interactive',
    },
    commands: {
      'status, ls-files, ls-tree, check-ignore, check-attr': {
        does: 'read <list>...',
        options: { '-x --exclude --format': '<text>', '-X --exclude-from': '<read>' },
      },
      'diff, diff-tree, diff-index, diff-files, range-diff': { does: 'read', options: DIFF },
      'log, show, whatchanged, shortlog, rev-list, reflog, reflog show, stash list, stash show': {
        does: 'read <arg>...',
        options: HISTORY,
      },
      'blame, annotate': {
        does: 'read',
        options: { '-L': '<text>', '--contents -S --ignore-revs-file': '<read>', '--output': '<write>' },
      },
      'cat-file, bundle verify, bundle list-heads, verify-pack, verify-commit, verify-tag, patch-id': 'read',
      'rev-parse, merge-base, describe, name-rev, show-ref, show-branch, for-each-ref, cherry, count-objects, version, var, check-ref-format, merge-tree, worktree list, remote get-url, submodule status, submodule summary, notes list, notes show, sparse-checkout list, bisect log, lfs ls-files, lfs status, lfs version, lfs env, check-mailmap, rerere status, rerere diff':
        'read <text>...',
      fsck: { does: 'read <text>...', options: { '--lost-found': 'write' } },
      'hash-object': { does: 'read', options: { '-w': 'write', '--stdin-paths': 'unknown' } },
      'symbolic-ref': { does: 'read <text> <code>', options: { '-d --delete': 'discard' } },
      grep: {
        does: 'read <text> <arg>...',
        options: {
          '-e': '<text> => read <arg>...',
          '-f': '<read> => read <arg>...',
          '-A -B -C -m --max-depth': '<text>',
          '-O --open-files-in-pager': '<text?> interactive',
          '-n -i -l -c -E -F -P -w -I -h -v -o -q --cached': '',
        },
      },
      branch: {
        refine: listsOr('write <text>...'),
        options: {
          ...REFS,
          '-D -M -C -f --force': 'discard',
          '-d --delete -m --move -c --copy --unset-upstream': 'write',
          '-u --set-upstream-to': '<text> write',
          '--edit-description': 'interactive',
        },
      },
      tag: {
        refine: (given) =>
          given.has('-a', '--annotate', '-s', '--sign') && !given.has('-m', '--message', '-F', '--file')
            ? 'interactive <text>...'
            : listsOr('write <text>...')(given),
        options: {
          ...REFS,
          ...MESSAGE,
          '-d --delete -f --force': 'discard',
          '-a --annotate -s --sign': '',
          '-e --edit': 'interactive',
        },
      },
      config: {
        refine: configUsage,
        options: {
          '-f --file': '<read>',
          '--blob': '<arg>',
          '--type --default': '<text>',
          '-e --edit': 'interactive',
          '--get --get-all --get-regexp -l --list --unset --unset-all --remove-section --add --replace-all --global --system --local':
            '',
        },
      },
      'remote, submodule, notes': { does: 'read', options: { '-v --verbose -q --quiet': '' } },

      'add, stage': { does: 'write <arg>...', options: { ...PICKS, ...PATHS_FROM_FILE } },
      commit: {
        refine: commitUsage,
        options: {
          ...MESSAGE,
          ...PATHS_FROM_FILE,
          '-n --no-verify': 'unknown',
          '-p --patch --interactive -e --edit': 'interactive',
          '-C --reuse-message --fixup --squash --author --date --trailer --cleanup': '<text>',
          '-c --reedit-message': '<text> interactive',
          '-t --template': '<read>',
          '-S --gpg-sign -u': '<text?>',
          '-a --all --amend --no-edit --dry-run --allow-empty -s --signoff -q --quiet': '',
        },
      },
      mv: { does: 'write <write>...', options: { '-f --force': 'discard' } },
      rm: {
        does: 'write edits <arg>...',
        options: { ...PATHS_FROM_FILE, '-f --force': 'discard', '--cached': '=> write <list>...', '-r -q': '' },
      },
      checkout: {
        refine: checkoutUsage,
        options: {
          '-b --orphan': '<text>',
          '-B --pathspec-from-file': '<text> discard',
          '-f --force --ours --theirs --overwrite-ignore --conflict': 'discard',
          '-p --patch': 'interactive',
          '-t --track --detach -q --quiet': '',
        },
      },
      switch: {
        does: 'write <text>...',
        options: {
          '-c --create --orphan': '<text>',
          '-C --force-create': '<text> discard',
          '-f --force --discard-changes': 'discard',
        },
      },
      restore: {
        refine: restoreUsage,
        options: { '-s --source': '<text>', '-S --staged -W --worktree': '', '-p --patch': 'interactive' },
      },
      reset: { does: 'write <list>...', options: { '--hard --merge --keep': 'discard', '-p --patch': 'interactive' } },
      clean: {
        does: 'discard <list>...',
        options: {
          '-n --dry-run': '=> read <list>...',
          '-e --exclude': '<text>',
          '-i --interactive': 'interactive',
          '-d -f -x -X': '',
        },
      },
      stash: { ...STASH_PUSH, does: 'write' },
      'stash push': STASH_PUSH,
      'stash save, stash pop, stash apply, stash branch, bisect start, bisect good, bisect bad, bisect skip, bisect reset, bisect old, bisect new, remote rename, remote set-branches, submodule init, submodule sync, worktree prune, worktree lock, worktree unlock, lfs track, stash create, write-tree':
        'write <text>...',
      merge: { does: 'write <text>...', options: { ...MESSAGE, ...HOOKS, ...SEQUENCE } },
      'cherry-pick, revert': {
        does: 'write <text>...',
        options: { ...SEQUENCE, '-m --mainline': '<text>', '--output': '<write>' },
      },
      rebase: {
        does: 'write <text>...',
        options: {
          ...HOOKS,
          ...SEQUENCE,
          '-x --exec': '<shell>',
          '--onto': '<text>',
          '-i --interactive --edit-todo': 'interactive',
        },
      },
      'notes add, notes append': {
        refine: ({ has }) => (has('-m', '--message', '-F', '--file') ? 'write <text>' : 'interactive <text>'),
        options: { ...MESSAGE, '-f --force': 'discard', '-e --edit -c --reedit-message': 'interactive' },
      },
      'update-index': {
        does: 'write <arg>...',
        strict: true,
        options: { '--chmod': '<text>', '--add --refresh -q --no-assume-unchanged --no-skip-worktree': '' },
      },
      'bisect run': 'write <command>',
      'submodule foreach': { does: 'write <shell>...', options: { '--recursive': '' } },
      init: {
        does: 'write <write>',
        options: { '-b --initial-branch': '<text>', '--template --separate-git-dir': '<code>' },
      },
      'worktree add': {
        does: 'write <write> <text>',
        options: { '-b --reason': '<text>', '-B': '<text> discard', '-d --detach -f -q': '' },
      },
      'worktree move': 'write <write>...',
      'worktree remove': { does: 'write <delete>', options: { '-f --force': 'recursive' } },
      'apply, am': APPLY,
      'format-patch': {
        does: 'write',
        options: { ...DIFF, '-o --output-directory': '<write>', '--stdout': '=> read' },
      },
      archive: {
        does: 'read',
        options: { '-o --output': '<write>', '--remote': '<remote> fetch', '--exec': '<code>' },
      },
      gc: { does: 'write', options: { '--prune': 'discard' } },
      'stash drop, stash clear, reflog expire, reflog delete, reflog drop, filter-branch, filter-repo, prune, update-ref, read-tree, checkout-index, replace, remote remove, remote rm, submodule deinit, notes remove, lfs migrate':
        'discard <text>...',

      fetch: { refine: fetchUsage('fetch'), options: TRANSFER },
      pull: {
        refine: fetchUsage('fetch write'),
        options: { ...TRANSFER, ...HOOKS, ...SEQUENCE, '-r --rebase': '<text?>', '--rebase=i*': 'interactive' },
      },
      'ls-remote': {
        does: 'fetch <remote> <text>...',
        options: { '-u --upload-pack --exec': '<code>', '-h --heads -t --tags --refs --exit-code': '' },
      },
      'remote show, remote update, remote prune, remote set-head, lfs pull, lfs fetch': 'fetch <remote> <text>...',
      'submodule update': {
        does: 'fetch write <list>...',
        options: { '-f --force': 'discard', '--depth -j --jobs': '<text>' },
      },
      // A later fetch or push goes there unasked.
      'remote add, remote set-url': { does: 'write unknown <text> <remote>...', options: { '-t -m': '<text>' } },
      'clone, submodule add': {
        does: 'write <remote> <write>',
        options: {
          '-b --branch -o --origin --depth --filter -j --jobs': '<text>',
          '-u --upload-pack -c --config --template --separate-git-dir --bundle-uri': '<code>',
          '-q --quiet --bare --single-branch --recursive --recurse-submodules --no-checkout': '',
        },
      },
      push: {
        refine: pushUsage,
        options: {
          '-f --force --force-with-lease -d --delete --mirror --prune': 'discard',
          '--receive-pack --exec': '<code>',
          '-o --push-option': '<text>',
          '--repo': '<remote>',
          '-u --set-upstream --tags -q': '',
        },
      },
      'send-email, send-pack, http-push, imap-send, daemon, lfs push, subtree push, svn dcommit': 'publish',
      'credential, credential-*': 'secret <text>...',
      'difftool, mergetool, gui, citool, help, shell': 'interactive',
    },
  },
};
