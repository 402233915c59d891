import type { Gate } from '../gate.js';
import { keepRevision } from './revision-store.js';

const INTERVAL_MS = 1000;
/** A store that was emptied gets the revision back within so many intervals. */
const RECHECK_EVERY = 30;

/** Makes an idle replica follow the pin, and keeps its revision in a store that was down when it loaded. */
export function keepCurrent(gate: Gate): { close(): void } {
  let kept: string | undefined;
  let ticks = 0;
  async function tick(): Promise<void> {
    const policy = gate.policyFromFiles;
    if (kept !== policy.revision || ++ticks % RECHECK_EVERY === 0) await keepRevision(gate.store, policy);
    kept = policy.revision;
    await gate.switchboard.current();
  }
  // The store reports its own outages, and /readyz shows them.
  const timer = setInterval(() => tick().catch(() => {}), INTERVAL_MS).unref();
  return { close: () => clearInterval(timer) };
}
