import { type AuditEntry, AuditUnavailableError } from '../../audit/event.js';
import type { Transaction } from '../../store/store.js';
import type { Gate } from '../gate.js';

/** Asked before a commit, so that a request that is bound to fail changes nothing. */
export function requireAudit(gate: Gate): void {
  if (!gate.audit.writable) throw new AuditUnavailableError('the audit log cannot be written');
}

/** What the log does not hold must not stand: the caller gets an error, and the commit is taken back. */
export async function appendOrUndo(
  gate: Gate,
  entries: readonly AuditEntry[],
  undo?: () => Transaction[],
): Promise<void> {
  try {
    const appends = entries.map((entry) => gate.audit.append(entry));
    // Events that are written together share one promise.
    await (appends.every((append) => append === appends[0]) ? appends[0] : Promise.all(appends));
  } catch (error) {
    await Promise.allSettled((undo?.() ?? []).map((transaction) => gate.store.transact(transaction)));
    throw error;
  }
}
