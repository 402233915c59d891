import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { compileHostGuard } from '../../../src/guards/network/host-guard.js';
import { outcomeTable, words } from '../outcome-table.js';

const guard = compileHostGuard({
  type: 'host',
  allow: ['*.dev.test', 'deploy@prod.test:22', 'ops@10.1.0.0/16', 'fd00::1', 'web-*'],
  deny: ['root@*', 'db.dev.test'],
  otherwise: 'escalate',
});

outcomeTable('destinations', (value) => guard(value, {}), {
  allow: words(`a.dev.test u@A.DEV.test.:2222 ssh://u@a.dev.test:22/repo git@a.dev.test:org/repo.git deploy@prod.test
    ops@10.1.2.3 fd00::1 u@[fd00::1]:22 web-1`),
  escalate:
    words(`dev.test prod.test Deploy@prod.test deploy@prod.test:23 a.dev.test@b.test a@b@a.dev.test a.dev.test;id
    $(id)@a.dev.test b.test:x@a.dev.test a.dev.test:70000 a.dev.test,b.test http://a.dev.test web-1.b.test
    ssh://b.test#@a.dev.test ssh://a.dev.test/@b.test %72oot@a.dev.test`).concat('', 'a.dev.test -p 1', 'a.dev.test\n'),
  deny: words(`-oProxyCommand=x -x.dev.test u@-x.dev.test ssh://-x@a.dev.test root@a.dev.test ROOT@b.test ssh://DB.dev.test.
    10.1.2.3 ops@10.2.0.1 localhost 127.1:22 ::1 fe80::1%eth0 ssh://0x7f000001`),
});

describe('the host guard', () => {
  it('denies other types, and keeps a password out of its message', () => {
    expect(guard(22, {}).outcome).toBe('deny');
    expect(guard('ssh://u:secret@db.dev.test', {}).why).toBe(
      '"ssh://u@db.dev.test" matches the deny pattern "db.dev.test"',
    );
  });

  it('never throws, and allows nothing that a shell would split or expand', () => {
    const open = compileHostGuard({ type: 'host', otherwise: 'allow' });
    const piece = fc.oneof(
      fc.constantFrom(...words('ssh:// a.test @ : 22 - / [ ] :: %')),
      fc.string({ maxLength: 2 }),
      fc.string({ unit: 'binary', maxLength: 1 }),
    );
    const safe = (pieces: string[]) =>
      open(pieces.join(''), {}).outcome !== 'allow' || !/^-|[\s;|&$`'"()<>\\]/.test(pieces.join(''));
    fc.assert(fc.property(fc.array(piece, { maxLength: 6 }), safe), { seed: 3, numRuns: 5000 });
  });
});
