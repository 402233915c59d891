// What operators have set for all replicas, the kill switches and the pinned policy, as each replica holds it.

import type { Policy } from '../policy/compile-policy.js';
import { compileSwitch, type KillSwitch, type SwitchDefinition } from '../policy/kill-switch.js';
import type { Store } from '../store/store.js';
import { createLease, type Lease } from './lease.js';
import { CONTROL } from './partitions.js';
import { loadPinned, PIN_KEY, type Pin } from './revisions/revision-store.js';

export const SWITCHES_KEY = 'switches';
export const VERSION_KEY = 'switches:version';

export interface SwitchRecord extends SwitchDefinition {
  id: string;
  author: string;
  createdAt: number;
  /** When it expires or was lifted. The record outlives that, so that the tokens it voided stay void. */
  endsAt?: number;
  /** The board's version that added it. A token issued under an earlier version predates it. */
  version: number;
}

export interface Switchboard {
  version: number;
  switches: readonly (SwitchRecord & KillSwitch)[];
  pinned?: Policy;
  /** The store's clock at the read, and this process's monotonic clock when the answer came. */
  storeTime: number;
  receivedAt?: number;
}

export async function readSwitchboard(store: Store): Promise<Switchboard> {
  const { now, values } = await store.read(CONTROL, [
    { op: 'value', key: VERSION_KEY },
    { op: 'map', key: SWITCHES_KEY },
  ]);
  const switches = [...values[1].values()]
    .map((text) => JSON.parse(text) as SwitchRecord)
    .sort((a, b) => a.version - b.version)
    .map((record) => ({ ...record, ...compileSwitch(record.id, record) }));
  return { version: Number(values[0]), switches, storeTime: now };
}

export function leaseSwitchboard(store: Store, leaseMs: number): Lease<Switchboard> {
  return createLease(leaseMs, async (previous) => {
    const { now, values } = await store.read(CONTROL, [
      { op: 'value', key: VERSION_KEY },
      { op: 'value', key: PIN_KEY },
    ]);
    const read = Number(values[0]) === previous?.version ? previous : await readSwitchboard(store);
    // With no lease the store is asked each time, and its clock may be a fake one that real time must not move.
    const board = { ...read, storeTime: now, receivedAt: leaseMs > 0 ? performance.now() : undefined };
    if (values[1] === null) return { ...board, pinned: undefined };
    const { revision } = JSON.parse(values[1]) as Pin;
    return {
      ...board,
      pinned: previous?.pinned?.revision === revision ? previous.pinned : await loadPinned(store, revision),
    };
  });
}

/** The store's clock, so that replicas whose own clocks disagree still decide alike. */
export function timeOn({ storeTime, receivedAt }: Switchboard): number {
  return receivedAt === undefined ? storeTime : storeTime + Math.floor(performance.now() - receivedAt);
}

export function isOn({ endsAt }: SwitchRecord, now: number): boolean {
  return endsAt === undefined || now < endsAt;
}
