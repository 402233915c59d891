// Exact windows: a queue of charges under a running total. ../redis/transact.lua does the same on Redis.

import type { Charge, Usage } from '../store.js';
import { liveRow, NEVER, type Table, type WindowRow } from './table.js';

/** How many charges a refusal looks at, so that its cost does not grow with the window. */
const RETRY_SCAN = 64;

interface Entry {
  leavesAt: number;
  amount: bigint;
}

/**
 * The window as it stands now. Charges that have left are removed for good, also when the transaction goes on to be
 * refused: no answer changes by it, and each charge is visited only once.
 */
export function currentWindow(table: Table, name: string, now: number): WindowRow | undefined {
  const row = liveRow(table, name, 'window', now);
  if (!row || row.headLeavesAt > now) return row;

  let { head } = row;
  let total = BigInt(row.total);
  let entry = queuedEntry(table, row, head);
  // The row expires with its newest charge, so the queue never runs out here.
  while (entry.leavesAt <= now) {
    table.deleteItem(row.id, String(head));
    total -= entry.amount;
    entry = queuedEntry(table, row, ++head);
  }
  const pruned = { ...row, head, headLeavesAt: entry.leavesAt, total: String(total) };
  table.put(name, pruned);
  return pruned;
}

export function totalWith(row: WindowRow | undefined, charge: Charge): bigint {
  return row ? BigInt(row.total) + charge.amount : charge.amount;
}

export function retryAfter(table: Table, row: WindowRow | undefined, charge: Charge, now: number): number | null {
  if (!row || !charge.slides || charge.amount > charge.max) return null;
  let excess = totalWith(row, charge) - charge.max;
  for (let index = row.head; index < Math.min(row.tail, row.head + RETRY_SCAN); index++) {
    const entry = queuedEntry(table, row, index);
    excess -= entry.amount;
    if (excess <= 0n) return entry.leavesAt - now;
  }
  return row.expiresAt - now;
}

export function addCharge(table: Table, name: string, row: WindowRow | undefined, charge: Charge, now: number): Usage {
  // Never before an earlier charge, so that the queue stays in order when the clock steps back.
  const expiresAt = Math.max(now + Math.ceil(charge.windowMs), row?.expiresAt ?? 0);
  const leavesAt = charge.slides ? expiresAt : NEVER;
  const total = totalWith(row, charge);
  const { id, head, tail, headLeavesAt } = row ?? { id: table.newId(), head: 0, tail: 0, headLeavesAt: leavesAt };
  table.put(name, { kind: 'window', expiresAt, id, head, tail: tail + 1, headLeavesAt, total: String(total) });
  table.putItem(id, String(tail), formatEntry({ leavesAt, amount: charge.amount }));
  return { total, receipt: `${id}:${tail}` };
}

export function settleCharge(table: Table, name: string, receipt: string, amount: bigint, now: number): void {
  const row = liveRow(table, name, 'window', now);
  const [, id, index] = /^(\d+):(\d{1,16})$/.exec(receipt) ?? [];
  if (!row || id !== String(row.id) || index === undefined) return;
  const stored = table.getItem(row.id, index);
  if (stored === undefined) return;
  const entry = parseEntry(stored);
  table.putItem(row.id, index, formatEntry({ leavesAt: entry.leavesAt, amount }));
  table.put(name, { ...row, total: String(BigInt(row.total) - entry.amount + amount) });
}

function queuedEntry(table: Table, row: WindowRow, index: number): Entry {
  const stored = table.getItem(row.id, String(index));
  if (stored === undefined) throw new Error(`Window ${row.id} has lost its charge ${index}`);
  return parseEntry(stored);
}

function formatEntry({ leavesAt, amount }: Entry): string {
  return `${leavesAt} ${amount}`;
}

function parseEntry(stored: string): Entry {
  const space = stored.indexOf(' ');
  return { leavesAt: Number(stored.slice(0, space)), amount: BigInt(stored.slice(space + 1)) };
}
