// The calls of a batch mostly check the same keys and charge the same limits, so one transaction can do for all.
import type { Charge, Precondition, Store, Transaction, TransactionResult, Usage, Write } from '../../store/store.js';

/** Checks, charges and writes. This is well within the keys that one Redis script may name. */
const MOST_PARTS = 1000;

type Committed = Extract<TransactionResult, { status: 'committed' }>;

/**
 * Commits one partition's transactions as one, and gives the results that they would have had in order, except that
 * charges to one window share a receipt. Undefined, with nothing changed, unless all of them can commit that way.
 */
export async function commitMerged(
  store: Store,
  transactions: readonly Transaction[],
): Promise<TransactionResult[] | undefined> {
  const merged = merge(transactions);
  const outcome = merged && (await store.transact(merged));
  return merged && outcome?.status === 'committed' ? split(transactions, merged.charges, outcome) : undefined;
}

function merge(transactions: readonly Transaction[]): (Transaction & { charges: Charge[] }) | undefined {
  const [first, second] = transactions;
  if (first === undefined || second === undefined) return undefined;
  const checks: Precondition[] = [];
  const charges: Charge[] = [];
  const writes: Write[] = [];
  const written = new Map<string, Write['op']>();
  for (const transaction of transactions) {
    if (transaction.dryRun) return undefined;
    for (const check of transaction.checks ?? []) {
      // It would be judged before the earlier write, and not after it.
      if (written.has(check.key)) return undefined;
      if (!checks.some((other) => isSameSize(check, other))) checks.push(check);
    }
    for (const charge of transaction.charges ?? []) {
      const sum = charges.find((other) => isSameWindow(charge, other));
      if (sum === undefined) charges.push({ ...charge });
      else {
        sum.amount += charge.amount;
        if (sum.max !== charge.max || sum.soft !== charge.soft || sum.amount > sum.max) return undefined;
      }
    }
    for (const write of transaction.writes ?? []) {
      if (write.op !== 'delete' || written.get(write.key) !== 'delete') writes.push(write);
      written.set(write.key, write.op);
    }
    if (checks.length + charges.length + writes.length > MOST_PARTS) return undefined;
  }
  return { partition: first.partition, checks, charges, writes, dryRun: false };
}

function split(transactions: readonly Transaction[], sums: Charge[], { now, usage }: Committed): TransactionResult[] {
  const totals = usage.map(({ total }, index) => total - (sums[index] as Charge).amount);
  const usageOf = (charge: Charge): Usage => {
    const index = sums.findIndex((sum) => isSameWindow(charge, sum));
    totals[index] = (totals[index] as bigint) + charge.amount;
    return { total: totals[index], receipt: (usage[index] as Usage).receipt };
  };
  return transactions.map(({ charges = [] }) => ({ status: 'committed', now, usage: charges.map(usageOf) }));
}

function isSameWindow(a: Charge, b: Charge): boolean {
  return a.key === b.key && a.partition === b.partition;
}

function isSameSize(a: Precondition, b: Precondition): boolean {
  return a.op === 'size' && b.op === 'size' && a.key === b.key && a.atMost === b.atMost;
}
