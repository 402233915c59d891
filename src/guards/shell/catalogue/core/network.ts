// Programs that contact a host.
import type { Given, Programs, Usage } from '../format.js';

/** An address on this machine. The group is its host and port. */
export const LOOPBACK = /^(?:https?:\/\/)?((?:localhost|127\.0\.0\.1|\[::1\])(?::\d+)?)(?:[/?]|$)/;
const CURL_DATA = '-d --data --data-binary --data-ascii --data-urlencode --json -F --form';
const CURL_TEXT = '--data-raw --form-string';

/** A request that sends something changes the world, unless it stays on this machine. */
function request(sends: boolean, methods: string[], urls: readonly string[]): Usage {
  const changes = sends || methods.some((method) => !/^(?:GET|HEAD|OPTIONS)$/i.test(method));
  if (!changes) return 'network <url>...';
  return `${urls.every((url) => LOOPBACK.test(url)) ? 'run' : 'publish'} network <url>...`;
}

function curlUsage({ has, values, operands }: Given): Usage {
  const hasData = has(...CURL_DATA.split(' '), ...CURL_TEXT.split(' ')) && !has('-G', '--get');
  const sendsFile =
    has('-T', '--upload-file') ||
    values(...CURL_DATA.split(' '), '-H', '--header').some((text) => /^[^=:]*=?@/.test(text));
  return request(hasData || sendsFile, values('-X', '--request'), [...operands, ...values('--url')]);
}

function copyUsage({ operands }: Given): Usage {
  const isRemote = (text: string): boolean => /^[^/]{2,}:|^\w:(?![\\/])|\0/.test(text);
  if (isRemote(operands.at(-1) ?? '')) return 'publish network <read>... <remote>';
  return operands.some(isRemote) ? 'network <remote>... <write>' : 'write <read>... <write>';
}

export const NETWORK: Programs = {
  curl: {
    refine: curlUsage,
    strict: true,
    options: {
      [`${CURL_DATA} -H --header -w --write-out`]: '<data>',
      '-w=*%output{* --write-out=*%output{*': '<code>',
      [`${CURL_TEXT} -X --request -A --user-agent -e --referer -u --user -r --range -m --max-time --connect-timeout --retry --retry-delay --retry-max-time --max-redirs --proto --limit-rate`]:
        '<text>',
      '--url -x --proxy': '<url>',
      '-T --upload-file --cacert -E --cert --key': '<read>',
      '-b --cookie': '<arg>',
      '-o --output -D --dump-header -c --cookie-jar --trace --trace-ascii --stderr': '<write>',
      '-O --remote-name -J --remote-header-name': 'unpacks',
      '--output-dir': '<folder>',
      // These send the request elsewhere than its URL says, or take options from a file.
      '-K --config --resolve --connect-to --unix-socket --abstract-unix-socket --variable': '<code>',
      '-n --netrc': 'secret',
      '-s --silent -S --show-error -f --fail --fail-with-body -L --location -i --include -I --head -v --verbose -G --get -g --globoff -N --no-buffer -4 -6 -# -q --compressed --create-dirs --http1.1 --http2 --no-progress-meter --progress-bar --retry-connrefused --retry-all-errors --tlsv1.2':
        '',
    },
  },
  wget: {
    strict: true,
    refine: ({ has, values, operands }) => {
      const usage = request(
        has('--post-data', '--post-file', '--body-data', '--body-file'),
        values('--method'),
        operands,
      );
      // Otherwise the server chooses the name of the file.
      return has('-O', '--output-document', '--spider') ? usage : `unpacks ${usage}`;
    },
    options: {
      '-O --output-document -o --output-file': '<write>',
      '-P --directory-prefix': '<folder>',
      '--post-file --body-file': '<read>',
      '-i --input-file -e --execute --config --use-askpass': '<code>',
      '--post-data --body-data --method --header -U --user-agent -T --timeout -t --tries': '<text>',
      '-q --quiet -nv -v -S --server-response -c --continue --spider': '',
    },
  },
  'http, https, xh, invoke-webrequest, invoke-restmethod, iwr, irm, grpcurl, websocat, wscat, socat':
    'publish network <arg>...',
  'nc, ncat, netcat': {
    does: 'interactive network <host> <text>...',
    strict: true,
    options: {
      '-z': '=> network <host> <text>...',
      '-w -G': '<text>',
      '-v -n -u -4 -6': '',
      '-e -c --exec --sh-exec': '<code>',
    },
  },
  'telnet, ftp, sftp, lftp, mosh': 'interactive network <text>...',
  'ping, ping6, traceroute, whois, ssh-keyscan': {
    does: 'network <host>...',
    options: { '-c -W -w -i -t -m -p': '<text>' },
  },
  'dig, nslookup, host': { does: 'network <text>...', bare: 'interactive', options: { '-f': '<read>' } },
  // Whatever runs there runs beyond this machine.
  ssh: {
    does: 'publish network <host>',
    options: {
      '-B -b -c -D -e -I -i -J -L -l -m -O -o -p -Q -R -S -W -w -F': '<text>',
      '-E': '<write>',
      '-V': '=> read',
    },
  },
  scp: {
    refine: copyUsage,
    strict: true,
    options: { '-P -i -l': '<text>', '-o -S -F -J': '<code>', '-r -p -q -v -C': '' },
  },
  rsync: {
    refine: copyUsage,
    strict: true,
    options: {
      '--exclude': '<text>',
      '--include': '<glob>',
      '--exclude-from': '<read>',
      '-e --rsh --rsync-path': '<code>',
      '--delete* --remove-source-files': 'discard',
      '-a -v -z -r -h -P -u -c -q -t -p -l -n -i --archive --verbose --recursive --progress --checksum --dry-run': '',
    },
  },
  'ssh-keygen, ssh-add, ssh-copy-id, gpg, gpg2, age, keytool': 'system',
  openssl: {
    word_options: true,
    options: { '-in': '<read>', '-out -keyout -writerand -CAserial': '<write>', '-engine -provider': '<code>' },
    commands: {
      'version, rand': 'read <text>...',
      'dgst, sha1, sha256, md5, base64, x509': 'read',
      's_client, s_server': 'interactive network',
    },
  },
  'mail, mailx, sendmail, mutt': 'publish',
  'ngrok, cloudflared, localtunnel, lt': 'publish <text>...',
};
