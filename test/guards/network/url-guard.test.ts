import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileUrlGuard, type UrlGuardSettings } from '../../../src/guards/network/url-guard.js';
import { outcomeTable, words } from '../outcome-table.js';

function guard(settings: Omit<UrlGuardSettings, 'type'>) {
  const judge = compileUrlGuard({ type: 'url', ...settings });
  return (value: unknown) => judge(value, {});
}

const site = guard({ allow: ['site.test', '*.cdn.test', 'bücher.test', 'web-*.ops.test'], otherwise: 'escalate' });
outcomeTable('hosts', site, {
  allow: words(`site.test site.test/a site.test:8443 //site.test HTTPS://SITE.TEST./ https://u:p@site.test a.b.cdn.test
    http://xn--bcher-kva.test BÜCHER.test site。test site.test/@a site.test?u=http://b.test web-1.ops.test`).concat(
    ' site.test\n',
    'site.test/?q=a b',
  ),
  escalate: words(String.raw`cdn.test a.site.test xsite.test site.test.b.test https://site.test@b.test b.test#@site.test
    https://site.test\@b.test https://b.test\@site.test https://a@b@site.test https:site.test https:///site.test /site.test
    site%2etest site.test:99999 site.test.. web-1.b.ops.test sіte.test -K@site.test`).concat(
    '',
    'https://si\tte.test',
    'https://b.test @site.test',
    'site.test/\r\nHost: b',
    'site.test/ http://b.test',
    '\u00a0site.test',
  ),
  deny: words('file:///etc/a ftp://site.test javascript:1 data:,a mailto:a@site.test view-source:https://site.test'),
});

const NON_PUBLIC =
  words(`localhost LOCALHOST. a.localhost localhost.localdomain 127.0.0.1 127.1 2130706433 0x7f.1 0177.0.0.1
  0 ①②⑦.0.0.1 %31%32%37.0.0.1 10.0.0.1 172.16.0.1 192.168.1.1. 100.100.100.200 169.254.169.254 168.63.129.16 224.0.0.1 [::] [::1]
  [::ffff:127.0.0.1] [::7f00:1] [64:ff9b::a00:1] [2002:a00:1::] [fd00::1] [fe80::1%25eth0] [fec0::1] metadata
  metadata.google.internal host.docker.internal`).map((host) => `http://${host}:81/`);
outcomeTable('under a star', guard({ allow: ['*', '0.0.0.0/0', '*.internal'], otherwise: 'allow' }), {
  allow: words('a.test 172.32.0.1 http://[2600::1]/ localhost.a.test'),
  escalate: words('http://010.0.0.1 faß.test'),
  deny: NON_PUBLIC,
});

outcomeTable(
  'listed non-public hosts',
  guard({
    allow: ['localhost:3000', '10.0.0.0/8', '[::1]', '192.168.1.*', '*.localhost', '*'],
    escalate: ['fd00::/8'],
    deny: ['10.9.0.0/16'],
  }),
  {
    allow: words('localhost:3000/a 10.1.2.3 0xa.1 [::ffff:10.0.0.1] [0::1]:80 192.168.1.9 a.localhost'),
    escalate: ['[fd00::1]'],
    deny: words('localhost:3001 localhost 127.0.0.1:3000 10.9.0.1 [::ffff:a09:1] 192.168.2.1 [64:ff9b::a00:1]'),
  },
);

outcomeTable(
  'origins and paths',
  guard({
    allow: ['https://a.test/v1/', 'b.test', 'c.test/*/docs/**', 'c.test/é'],
    deny: ['b.test/admin', 'b.test:22', 'http://b.test/login'],
    otherwise: 'escalate',
  }),
  {
    allow:
      words(`a.test/v1 https://a.test:443/v1/a?b a.test/%761/a a.test/v1/a%2Fb a.test/v1/a/../b b.test/admins c.test/x/docs/y
    c.test/%c3%a9 https://b.test/login`),
    escalate:
      words(`a.test/v10 a.test/V1 http://a.test/v1 a.test:444/v1 a.test/v1/../b a.test/v1/%2e%2e/b a.test/v1/..%2fb
    a.test/v1/%252e%252e/b a.test/v1/..;/b a.test/v1//../b a.test/v1%2fa a.test?/v1`),
    deny: words(`b.test/admin/a b.test/ADMIN b.test//admin b.test/%61dmin b.test/a/..%2fadmin b.test/admin;a b.test/a//../admin
    b.test/admin%2fa b.test:022 b.test/login`),
  },
);

outcomeTable('other schemes', guard({ schemes: ['wss', 'redis'], allow: ['*'] }), {
  allow: ['WSS://a.test', 'redis://a.test'],
  deny: ['https://a.test', 'a.test', 'redis://0x7f.1'],
});

describe('the url guard', () => {
  it('names the pattern, and leaves out the password and the query', () => {
    expect(guard({ deny: ['a.test'] })('https://u:secret@A.test/b?key=secret').why).toBe(
      '"https://a.test/b" matches the deny pattern "a.test"',
    );
    expect(site({}).outcome).toBe('deny');
  });

  it.each(words('a.test?b u@a.test a.test:x 10.0.0.0/33 10/8 ftp://a.test a.test/**/b .a.test 1.*.2 010.0.0.1'))(
    'refuses the pattern %s',
    (pattern) => {
      expect(() => guard({ allow: [pattern] })).toThrow(expect.objectContaining({ path: ['allow', 0] }));
    },
  );

  it('never throws, and allows only what WHATWG sends to the listed host', () => {
    const only = guard({ allow: ['site.test'] });
    const piece = fc.oneof(
      {
        weight: 9,
        arbitrary: fc.constantFrom(...words(String.raw`site.test site.test b.test @ / \ : # ? . 80 [ ] %`)),
      },
      { weight: 1, arbitrary: fc.string({ unit: 'binary', maxLength: 2 }) },
    );
    let allowed = 0;
    const agrees = (pieces: string[]) => {
      const url = `https://${pieces.join('')}`;
      if (only(url).outcome !== 'allow') return true;
      allowed++;
      return /^site\.test\.?$/.test(new URL(url).hostname);
    };
    fc.assert(fc.property(fc.array(piece, { maxLength: 6 }), agrees), { seed: 3, numRuns: 5000 });
    expect(allowed).toBeGreaterThan(100);
  });
});
