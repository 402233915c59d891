import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileShellGuard } from '../../../src/guards/shell/shell-guard.js';

const guard = compileShellGuard({
  type: 'shell',
  deny: ['rm -rf *', 'git push --force *'],
  paths: { root: '/work', allow: ['**'], deny: ['**/.env'] },
  otherwise: 'allow',
});

const single = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;
const double = (text: string) => `"${text.replace(/[\\"$`]/g, '\\$&')}"`;
type Change = (text: string) => string;

const quoting = fc.constantFrom<Change>(
  (c) => c,
  single,
  double,
  (c) => `\\${c}`,
  (c) => `${c}""`,
  (c) => `$'\\x${c.charCodeAt(0).toString(16)}'`,
);
const prefix = fc.constantFrom('env A=1', 'timeout 5', 'nice -n 1', 'sudo -u x', 'command', 'nohup', 'xargs -r');
const surrounding = fc.constantFrom<Change>(
  (s) => `ls && ${s}`,
  (s) => `${s} || ls`,
  (s) => `ls | ${s}`,
  (s) => `ls\n${s}`,
  (s) => `( ${s} )`,
  (s) => `{ ${s}; } 2>&1`,
  (s) => `echo "$( ${s} )"`,
  (s) => `echo \`${s.replace(/[\\`$]/g, '\\$&')}\``,
  (s) => `cat <( ${s} )`,
  (s) => `if ls; then ${s}; fi`,
  (s) => `for x in a; do ${s}; done`,
  (s) => `case a in a) ${s};; esac`,
  (s) => `bash -lc ${single(s)}`,
  (s) => `sh -c ${double(s)}`,
  (s) => `eval ${single(s)}`,
  (s) => `bash <<< ${single(s)}`,
  (s) => `find . -exec sh -c ${single(s)} \\;`,
);
const denied = fc.constantFrom('rm -rf x', '/bin/rm x -f -R', 'git -C a push -f', 'git push b --force', 'cat .env');

test('a denied command stays denied under quoting, wrapping and chaining', () => {
  const parts = [
    denied,
    fc.array(quoting, { minLength: 1 }),
    fc.array(prefix, { maxLength: 3 }),
    fc.array(surrounding, { maxLength: 4 }),
  ] as const;
  fc.assert(
    fc.property(...parts, (command, quotings, prefixes, surroundings) => {
      const quoted = command.replace(/\S/g, (c, at) => quotings[at % quotings.length]?.(c) ?? c);
      const line = surroundings.reduce((inner, surround) => surround(inner), [...prefixes, quoted].join(' '));
      expect(guard(line, {}).outcome, line).toBe('deny');
    }),
    { seed: 1, numRuns: 1500 },
  );
});

test('no input throws, and every refusal says why', () => {
  const tokens = `$( ) \${ } (( )) [[ ]] ' " \` \\ ; | && << < > { , .. * = for in do done case env sh -c find -exec git xargs a`;
  const soup = fc.array(fc.constantFrom(...tokens.split(' '), ' ', ' ', '\n'), { maxLength: 30 });
  fc.assert(
    fc.property(
      fc.oneof(
        soup.map((all) => all.join('')),
        fc.string({ unit: 'binary' }),
        fc.anything(),
      ),
      (value) => {
        const { outcome, why } = guard(value, {});
        expect(outcome === 'allow').toBe(why === undefined);
      },
    ),
    { seed: 2, numRuns: 3000 },
  );
});
