// Programs that list, copy, remove and pack files.
import type { Given, ProgramDetails, Programs, Usage } from '../format.js';

const BACKUP = { '-S --suffix': '<text> unknown' };

const FIND: ProgramDetails = {
  does: 'read <list>...',
  word_options: true,
  options: {
    '-name -iname -path -ipath -wholename -iwholename -regex -iregex -regextype -lname -ilname -type -xtype -perm -size -user -group -uid -gid -mtime -atime -ctime -mmin -amin -cmin -maxdepth -mindepth -printf -newermt -newerct -newerat -links -inum':
      '<text>',
    '-newer -anewer -cnewer -samefile': '<list>',
    '-files0-from': '<read> unknown',
    '-fprint -fprint0 -fls': '<write>',
    '-fprintf': '<write> <text>',
    '-delete': 'recursive => write <delete>...',
    '-ok -okdir': 'interactive',
    '-not -o -or -a -and -print -print0 -prune -empty -exec -execdir -L -H -P': '',
  },
};

/** The first word of `tar czf a.tgz src` holds options too. */
function tarUsage({ has, operands }: Given): Usage {
  const letters = /^[a-zA-Z]+$/.test(operands[0] ?? '') && !has('-f', '--file') ? (operands[0] ?? '') : undefined;
  if (letters !== undefined && /^[zjJv]*t[zjJv]*f$/.test(letters)) return 'read <text> <read> <text>...';
  if (letters !== undefined && /^[zjJv]*c[zjJv]*f$/.test(letters)) return 'write <text> <write> <read>...';
  if (letters !== undefined) return /[IFPC]/.test(letters) ? '<code>...' : 'unpacks <text> <arg>...';
  // With `edits`, the archive is written.
  if (has('-c', '--create') && !has('-x', '--extract', '--get')) return 'edits <read>...';
  return has('-t', '--list') ? 'read <text>...' : 'unpacks <arg>...';
}

export const FILES: Programs = {
  'ls, dir, eza, exa, lsd': {
    does: 'read <list>...',
    options: { '--ignore --hide --sort --time-style --format --block-size --level --ignore-glob': '<text>' },
  },
  tree: {
    does: 'read <list>...',
    options: {
      '-I -P -L --charset --filelimit': '<text>',
      '-o': '<write>',
      '-R': 'unknown',
      '--fromfile --fromtabfile': '=> read <read>...',
      '--hintro --houtro --infofile --gitfile': '<read>',
    },
  },
  stat: { does: 'read <list>...', options: { '-c --format --printf': '<text>' } },
  df: 'read <text>...',
  'du, dust': {
    does: 'read <list>...',
    options: { '-d --max-depth --exclude -B': '<text>', '--files0-from -X': '<read>' },
  },
  'realpath, readlink': 'read <list>...',
  'basename, dirname, cygpath': 'read <text>...',
  file: { does: 'read <list>...', options: { '-f --files-from -m --magic-file': '<read>', '-C --compile': 'unknown' } },
  'find, gfind': FIND,
  'fd, fdfind': {
    does: 'read <text> <list>...',
    options: {
      '-e --extension -t --type -E --exclude -d --max-depth -S --size --changed-within --changed-before': '<text>',
      '--search-path': '<list>',
      '--base-directory': '<folder>',
      '-x --exec -X --exec-batch': '<command>',
      '-H --hidden -I --no-ignore -u -i -s -g --glob -a -p -F -l -0': '',
    },
  },

  mkdir: { does: 'write <write>...', options: { '-m --mode': '<text>' } },
  touch: { does: 'write <write>...', options: { '-d --date -t': '<text>', '-r --reference': '<list>' } },
  mktemp: { does: 'write <write>', options: { '-p': '<write>', '--tmpdir': '<write?>', '-t --suffix': '<text>' } },
  // To tee, `-` is a file.
  tee: { does: 'read <write>...', refine: ({ operands }) => (operands.includes('-') ? 'write <write>...' : undefined) },
  cp: {
    does: 'write <read>... <write>',
    options: {
      ...BACKUP,
      '-t --target-directory': '<write> => write <read>...',
      '-s --symbolic-link -l --link': 'edits',
      '--parents': 'edits',
      '-a -r -R -f -p -n -v -i -u -L -P --recursive --force': '',
    },
  },
  mv: { does: 'write <write>...', options: { ...BACKUP, '-t --target-directory': '<write>' } },
  // A link can be written through, so what it leads to is judged as written.
  ln: { does: 'write <write>...', options: { ...BACKUP, '-t --target-directory': '<write>' } },
  install: {
    does: 'write <read>... <write>',
    options: {
      '-m --mode': '<text>',
      '-o --owner -g --group': '<text> system',
      '-d --directory': '=> write <write>...',
      '-t --target-directory': '<write> => write <read>...',
      '--strip-program': '<shell>',
    },
  },
  rm: { does: 'write <delete>...', options: { '-r -R --recursive': 'recursive', '--no-preserve-root': 'system' } },
  'rmdir, unlink': 'write <delete>...',
  'trash, rimraf, del-cli': 'write recursive <delete>...',
  'shred, truncate': { does: 'discard <write>...', options: { '-s --size -n --iterations': '<text>' } },
  dd: 'discard <arg>...',
  chmod: {
    does: 'write <text> <write>...',
    options: {
      '-R --recursive': 'unknown',
      '--reference': '<list> => write <write>...',
      '-x -w -r': '=> write <write>...',
    },
    refine: ({ operands: [mode = ''] }) =>
      /s|^[1-7]\d{3}$|^0?\d\d[2367]$|[ao]\+\w*w/.test(mode) ? 'system <text> <write>...' : undefined,
  },
  'chown, chgrp': 'system <text> <write>...',
  'split, csplit': { does: 'write unknown <arg>...', options: { '--filter': '<shell>' } },

  'tar, gtar, bsdtar': {
    refine: tarUsage,
    options: {
      '-f --file': '<arg>',
      '-r --append -u --update -A --delete': 'edits',
      '-C --directory': '<folder>',
      '-T --files-from': '<read> unknown',
      '-X --exclude-from': '<read>',
      '--exclude --strip-components': '<text>',
      '-I --use-compress-program --to-command -F --info-script --new-volume-script --rsh-command --rmt-command':
        '<shell>',
      '--checkpoint-action': '<code>',
      '--remove-files --recursive-unlink': 'discard',
      '-P --absolute-names --transform --xform': 'discard',
      '--index-file -g --listed-incremental --volno-file': '<write>',
      '--one-top-level': '<write?>',
      '--add-file': '<read>',
      '-c --create -x --extract --get -t --list -z -j -J -v': '',
    },
  },
  zip: {
    does: 'write <write> <read>...',
    options: {
      '-m --move': 'discard',
      '-x': '<text>',
      '-TT --unzip-command': '<shell>',
      '-O --out': '<write>',
      '-@': 'unknown',
      '-r -q -j': '',
    },
  },
  unzip: {
    does: 'unpacks <read> <text>...',
    options: { '-l -t -Z -p': '=> read <read> <arg>...', '-d': '<folder>', '-q -o -n -j': '', '-:': '<code?> unknown' },
  },
  zipinfo: 'read <read> <text>...',
  'gzip, gunzip, bzip2, bunzip2, xz, unxz, zstd, unzstd, lzma, unlzma, pigz, unpigz, uncompress': {
    does: 'write decompresses <write>...',
    // To xz, the last mode that is given counts.
    refine: ({ has }) =>
      has('-l', '--list', '-t', '--test') && !has('-d', '--decompress', '--uncompress', '-z', '--compress')
        ? 'read <read>...'
        : undefined,
    options: {
      '-c --stdout': '=> read <read>...',
      '-o': '<write>',
      '--output-dir-flat --output-dir-mirror': '<write> unknown',
      '--files --files0 --filelist': '<code?> unknown',
      '-r --recursive -N --name -S --suffix --rm': 'unknown',
      '-l --list -t --test -d --decompress --uncompress -z --compress -k -f -v': '',
    },
  },
  patch: {
    does: 'patches <write> <patch>',
    strict: true,
    options: {
      '-i --input': '<patch>',
      '-d --directory': '<folder>',
      '-p --strip': '<text> unknown',
      '-p=0 -p=1': '<text>',
      '--dry-run': '=> read <read>...',
      '-R --reverse -N --forward -s --silent -u -l --no-backup-if-mismatch': '',
    },
  },
  'apply_patch, applypatch': 'patches <text>',
};
