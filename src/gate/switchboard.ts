// The kill switches that operators set, as stored and as each replica holds them.
import { compileSwitch, type KillSwitch, type SwitchDefinition } from '../policy/kill-switch.js';
import type { Store } from '../store/store.js';
import { createLease, type Lease } from './lease.js';
import { CONTROL } from './partitions.js';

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
  /** The store's clock at the read, and this process's monotonic clock when the answer came. */
  storeTime: number;
  receivedAt: number;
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
  return { version: Number(values[0]), switches, storeTime: now, receivedAt: performance.now() };
}

export function leaseSwitchboard(store: Store, leaseMs: number): Lease<Switchboard> {
  return createLease(leaseMs, async (previous) => {
    if (previous === undefined) return readSwitchboard(store);
    const { now, values } = await store.read(CONTROL, [{ op: 'value', key: VERSION_KEY }]);
    if (Number(values[0]) !== previous.version) return readSwitchboard(store);
    return { ...previous, storeTime: now, receivedAt: performance.now() };
  });
}

/** The store's clock, so that replicas whose own clocks disagree still decide alike. */
export function timeOn(board: Switchboard): number {
  return board.storeTime + Math.floor(performance.now() - board.receivedAt);
}

export function isOn({ endsAt }: SwitchRecord, now: number): boolean {
  return endsAt === undefined || now < endsAt;
}
