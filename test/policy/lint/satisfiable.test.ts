import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileExpression } from '../../../src/policy/conditions/condition.js';
import { isSatisfiable } from '../../../src/policy/lint/satisfiable.js';

it('calls a condition impossible exactly when no value makes it hold', () => {
  const test = fc
    .tuple(fc.constantFrom('==', '!=', '<', '<=', '>', '>='), fc.integer({ min: 1, max: 3 }), fc.boolean())
    .map(([operator, n, flip]) => (flip ? `${n} ${operator} args.n` : `args.n ${operator} ${n}`));
  const join = (part) =>
    fc
      .tuple(fc.constantFrom('', '!'), part, fc.constantFrom('&&', '||'), part)
      .map(([not, ...rest]) => `${not}(${rest.join(' ')})`);
  fc.assert(
    fc.property(join(join(test)), (source) => {
      const { outline, evaluate } = compileExpression(source, ['args']);
      const holds = [0.5, 1, 1.5, 2, 2.5, 3, 3.5].some((n) => evaluate(() => ({ n })));
      expect(isSatisfiable([[outline, true]], () => [])).toBe(holds);
    }),
    { seed: 7, numRuns: 200 },
  );
});
