import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compilePathRules } from '../../../src/guards/path/path-guard.js';
import { words } from '../outcome-table.js';

const rules = { escalate: ['$steering', 'docs/*/draft*', '/srv/app/vendor'], deny: ['$secrets', '!a.pem'] };
const quick = compilePathRules({ ...rules, allow: ['**'] });
// It allows the same, in a spelling that takes no short cut.
const thorough = compilePathRules({ ...rules, allow: ['./**'] });

const piece = fc.constantFrom(
  ...words('/ / / . .. a src docs draft vendor .env .ENV .pem .git CLAUDE.md id_rsa - ~ $ %2e \\ c: file: /srv/app'),
  ' ',
);
const cwd = fc.constantFrom('/srv/app', '/srv/app/', '/', '/srv/app/vendor', '/home/kim/.ssh', 'C:\\app', 'app');

test('a path that is told at a glance gets the verdict of a full reading', () => {
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 6 }), cwd, (pieces, cwd) => {
      expect(quick.judge(pieces.join(''), { cwd })).toEqual(thorough.judge(pieces.join(''), { cwd }));
    }),
    { seed: 1, numRuns: 4000 },
  );
});
