import fc from 'fast-check';
import { expect, it } from 'vitest';
import { commitMerged } from '../../../src/gate/authorize/merge-commits.js';
import { createMemoryStore } from '../../../src/store/embedded/memory-store.js';

const some = (item) => fc.array(item, { maxLength: 2 });
const valueKey = fc.constantFrom('v1', 'v2', 'v3', 'v4');
const charge = fc.record({
  partition: fc.constantFrom('p', 'shared'),
  key: fc.constantFrom('w1', 'w2'),
  amount: fc.bigInt(0n, 3n),
  max: fc.constantFrom(8n, 8n, 8n, 8n, 5n),
  windowMs: fc.constant(1000),
  slides: fc.constant(true),
  soft: fc.constantFrom(false, false, false, false, true),
});
const transaction = fc.record({
  partition: fc.constant('p'),
  checks: some(
    fc.oneof(
      fc.record({ op: fc.constant('value'), key: valueKey, equals: fc.constantFrom(null, null, null, 'x') }),
      fc.record({ op: fc.constant('size'), key: fc.constant('m'), atMost: fc.nat(1) }),
    ),
  ),
  charges: fc.uniqueArray(charge, { maxLength: 2, selector: ({ partition, key }) => partition + key }),
  writes: some(
    fc.oneof(
      valueKey.map((key) => ({ op: 'set', key, value: 'x', ttl: 1000 })),
      valueKey.map((key) => ({ op: 'delete', key })),
      fc.constantFrom('a', 'b').map((field) => ({ op: 'put', key: 'm', fields: [[field, '1']], ttl: 1000 })),
    ),
  ),
  dryRun: fc.constantFrom(...Array(9).fill(false), true),
});

const brief = ({ status, usage }) => ({ status, totals: usage?.map(({ total }) => total) });
async function stateOf(store) {
  const reads = [...['v1', 'v2', 'v3', 'v4'].map((key) => ({ op: 'value', key })), { op: 'map', key: 'm' }];
  const charges = ['p', 'shared'].flatMap((partition) =>
    ['w1', 'w2'].map((key) => ({ partition, key, amount: 0n, max: 0n, windowMs: 1000, slides: true, soft: true })),
  );
  return [
    (await store.read('p', reads)).values,
    brief(await store.transact({ partition: 'p', charges, dryRun: true })),
  ];
}

it('gives what the transactions give in order, or changes nothing', async () => {
  let merges = 0;
  const same = async (earlier, transactions) => {
    const [merged, inOrder] = [createMemoryStore(() => 0), createMemoryStore(() => 0)];
    for (const store of [merged, inOrder]) await store.transact(earlier);
    const results = await commitMerged(merged, transactions);
    if (results) {
      merges++;
      expect(results.map(brief)).toEqual((await Promise.all(inOrder.transactInOrder(transactions))).map(brief));
    }
    expect(await stateOf(merged)).toEqual(await stateOf(inOrder));
  };
  const transactions = fc.array(transaction, { minLength: 2, maxLength: 4 });
  await fc.assert(fc.asyncProperty(transaction, transactions, same), { seed: 7, numRuns: 1000 });
  expect(merges).toBeGreaterThan(100);
});
