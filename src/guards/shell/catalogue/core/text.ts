// Programs that print, search and filter text.
import type { Given, Programs, Usage } from '../format.js';

const CONTEXT = '-A -B -m --after-context --before-context --max-count';
const PATTERNS = { '-e --regexp': '<text> => read <read>...', '-f --file': '<read> => read <read>...' };

/** These filters can print the environment, or open other files. */
function queryUsage({ operands: [filter = ''], has }: Given): Usage | undefined {
  if (/(?<![.\w"])(?:env|strenv|envsubst)\b(?!\s*:)|\$\s*ENV\b/.test(filter)) return 'secret <text> <read>...';
  const opensFiles = /(?<![.\w"])(?:load\w*|eval|system)\s*\(|^\s*(?:import|include)\s|\0/.test(filter);
  return opensFiles && !has('-f', '--from-file') ? '<code> <read>...' : undefined;
}

export const TEXT: Programs = {
  'cat, tac, rev, zcat, bzcat, xzcat, strings, cmp, comm, sum, cksum, md5, md5sum, sha1sum, sha256sum, sha512sum, shasum, b2sum, expand, unexpand, tsort':
    'read <read>...',
  'bat, batcat': {
    does: 'read <read>...',
    options: {
      '--pager': '<shell>',
      '-l --language -r --line-range --style': '<text>',
      '--generate-config-file': 'system',
    },
    commands: { cache: 'system' },
  },
  'head, tail': { does: 'read <read>...', options: { '-n -c --lines --bytes': '<text>' } },
  wc: { does: 'read <read>...', options: { '--files0-from': '<read>' } },
  nl: { does: 'read <read>...', options: { '-b -n -s -v -w -i': '<text>' } },
  'od, hexdump': { does: 'read <read>...', options: { '-A -N -j -t -n -e': '<text>' } },
  xxd: { does: 'read <read> <write>', options: { '-l -s -c -g -o -n': '<text>', '-p -r -i -u -b': '' } },
  'base64, base32': { does: 'read <read>...', options: { '-w --wrap': '<text>', '-o --output': '<write>' } },
  cut: {
    does: 'read <read>...',
    options: { '-d -f -c -b --delimiter --fields --characters --output-delimiter': '<text>' },
  },
  paste: { does: 'read <read>...', options: { '-d --delimiters': '<text>' } },
  join: { does: 'read <read>...', options: { '-t -1 -2 -j -o -a -e -v': '<text>' } },
  column: { does: 'read <read>...', options: { '-s -o -c -N --separator': '<text>' } },
  'fold, fmt': { does: 'read <read>...', options: { '-w --width': '<text>' } },
  iconv: { does: 'read <read>...', options: { '-f -t --from-code --to-code': '<text>', '-o --output': '<write>' } },
  'tr, seq, expr, yes, numfmt, factor': 'read <text>...',
  'xcpretty, xcbeautify': {
    does: 'read',
    options: {
      '-o --output --report-path --junit-report-filename': '<write>',
      '-f --formatter -r --report': '<text> unknown',
    },
  },
  bc: 'read <read>...',
  shuf: { does: 'read <arg>...', options: { '-n -i': '<text>', '-o --output': '<write>' } },
  sort: {
    does: 'read <read>...',
    options: {
      '-t -k -S --field-separator --key': '<text>',
      '-o --output -T --temporary-directory': '<write>',
      '--compress-program': '<shell>',
      '--files0-from': '<read> unknown',
    },
  },
  uniq: { does: 'read <read> <write>', options: { '-f -s -w': '<text>', '-c -d -u -i': '' } },
  'diff, colordiff, diff3': {
    does: 'read <read>...',
    options: { '-x --exclude -I --label -W': '<text>', '--diff-program': '<shell>' },
  },
  'dos2unix, unix2dos': 'write <write>...',
  cloc: {
    does: 'read <list>...',
    strict: true,
    options: {
      '--out --report-file': '<write>',
      '--extract-with --vcs': '<shell>',
      '--vcs=git --exclude-dir --exclude-ext --include-lang --exclude-lang': '<text>',
      '--by-file --json --md --csv --quiet': '',
    },
  },
  xmllint: {
    does: 'read <read>...',
    options: { '--xpath': '<text>', '-o --output': '<write>', '--shell': 'interactive' },
  },

  'grep, egrep, fgrep, zgrep, ggrep': {
    does: 'read <text> <read>...',
    options: {
      ...PATTERNS,
      [`${CONTEXT} -C -d -D --exclude --exclude-dir --label`]: '<text>',
      '--context --color --colour': '<text?>',
      '--include': '<glob>',
      '--exclude-from': '<read>',
      '-a -b -c -E -F -G -H -h -I -i -L -l -n -o -P -q -R -r -s -v -w -x -Z -z --line-buffered --recursive --ignore-case --line-number':
        '',
    },
  },
  rg: {
    does: 'read <text> <read>...',
    options: {
      ...PATTERNS,
      [`${CONTEXT} -C --context -t -T --type --type-not -r --replace -j -M --max-columns -d --max-depth --color --colors --sort --sortr -E --encoding --max-filesize`]:
        '<text>',
      '-g --glob --iglob': '<glob>',
      '--type-add': '<arg>',
      '--ignore-file': '<read>',
      '--pre --hostname-bin': '<code>',
      '--files': '=> read <list>...',
      '-a -c -F -H -I -i -L -l -N -n -o -P -p -q -S -s -U -u -v -w -x -0 --hidden --no-ignore --no-heading --heading --line-number --fixed-strings --ignore-case --smart-case --files-with-matches --count --json --multiline --pcre2 --no-messages':
        '',
    },
  },
  'ag, ack': {
    does: 'read <text> <read>...',
    options: { [`${CONTEXT} --ignore --ignore-dir`]: '<text>', '--pager --output': '<code>', '-G': '<arg>' },
  },
  'sed, gsed': {
    does: 'read <text> <read>...',
    options: {
      '-e --expression': '<text> => read <read>...',
      '-f --file': '<read> unknown => read <read>...',
      '-i -I --in-place': '<suffix?> edits',
      '-l --line-length': '<text>',
      '-n -E -r -s -u -z --quiet --silent --regexp-extended': '',
    },
    // After BSD's `-i ''`, the program is the second operand.
    refine: ({ has, operands }) => (has('-i') && operands[0] === '' ? 'read <text> <text> <read>...' : undefined),
  },
  'awk, gawk, mawk, nawk': {
    does: 'read <text> <read>...',
    strict: true,
    options: {
      '-F -v --field-separator --assign': '<text>',
      '-e --source': '<text> => read <read>...',
      '-f --file -E --exec': '<read> unknown => read <read>...',
      '-i --include -l --load': '<text> unknown edits',
    },
  },
  'jq, gojq, jaq': {
    does: 'read <text> <read>...',
    refine: queryUsage,
    options: {
      '--arg --argjson': '<text> <text>',
      '--rawfile --slurpfile': '<text> <read>',
      '--indent': '<text>',
      '-L': '<read>',
      '-f --from-file': 'unknown => read <read>...',
      '-i --in-place': 'edits',
      '-r -c -s -e -n -j -a -S -C -M -R --raw-output --compact-output --slurp --null-input --sort-keys --tab': '',
    },
  },
  yq: {
    does: 'read <arg> <read>...',
    refine: (given) => given.operands.map((filter) => queryUsage({ ...given, operands: [filter] })).find(Boolean),
    options: { '-i --inplace --in-place': 'edits', '-o -p -I': '<text>', '-s --split-exp --from-file': 'unknown' },
  },
};
