// The latest decisions of all replicas. Allows, denies and escalates each have a ring in the store, so that none
// crowds out another. One head numbers them all, so a cursor from one replica holds on the others.

import { randomUUID } from 'node:crypto';
import type { ActivityQuery, RecentDecision } from '../../api/activity.js';
import { DECISIONS, type Verdict } from '../../api/vocabulary.js';
import { isoTime } from '../../base/text/iso-time.js';
import { shorten } from '../../base/text/shorten.js';
import type { SwitchSubject } from '../../policy/clauses/kill-switch.js';
import { ACTIVITY_PARTITION, HEAD_KEY, recentKey } from '../../store/keys.js';
import type { Store, Write } from '../../store/store.js';
import { CONFLICT, retryOnConflict } from '../state/retry-on-conflict.js';
import { type Counts, MOST_NAME_CHARACTERS } from './tally.js';

const RING_SIZE = 400;
const SAMPLE_SIZE = 100;
const MOST_SHOWN = 200;
const MOST_MESSAGE_CHARACTERS = 300;
const KEPT_MS = 24 * 3_600_000;

/** `order` breaks ties between decisions of one millisecond. */
export type Sighting = Omit<RecentDecision, 'time' | 'instance'> & { at: number; order: number; caller?: Caller };
/** What else a kill switch can match. It is never listed. */
type Caller = Pick<SwitchSubject, 'issuer' | 'tenant' | 'email' | 'aliases' | 'workflow'>;
type Row = RecentDecision & { position: number; order: number; caller?: Caller };
export type RecentCall = Omit<Row, 'position' | 'order'>;

/** How many of each kind were ever written. A store that lost its data starts a new epoch. */
interface Head extends Counts {
  epoch: string;
}

export class RecentDecisions {
  #unsaved = byDecision<Sighting>();
  #copy = { head: parseHead(null), rows: byDecision<Row>() };

  constructor(
    private readonly store: Store,
    private readonly instance: string,
  ) {}

  add(sighting: Sighting): void {
    const waiting = this.#unsaved[sighting.decision];
    if (waiting.push(sighting) >= 2 * SAMPLE_SIZE) waiting.splice(0, SAMPLE_SIZE);
  }

  /** Saves the newest of each kind. What a failed call did not save, the next one does. */
  async save(): Promise<void> {
    const batch = this.#unsaved;
    if (DECISIONS.every((decision) => batch[decision].length === 0)) return;
    this.#unsaved = byDecision();
    try {
      await retryOnConflict(() => this.#append(batch));
    } catch (error) {
      for (const kind of DECISIONS) this.#unsaved[kind] = [...batch[kind], ...this.#unsaved[kind]].slice(-SAMPLE_SIZE);
      throw error;
    }
  }

  async read(filter: ActivityQuery): Promise<{ cursor: string; decisions: RecentDecision[] }> {
    const { head, rows } = await this.#catchUp();
    const after = parseHead(filter.after ?? null);
    const [tool, principal] = [filter.tool?.toLowerCase() ?? '', filter.principal?.toLowerCase() ?? ''];
    const lists = (filter.decision ? [filter.decision] : DECISIONS).map((kind) =>
      distinct(rows[kind])
        .filter((row) => after.epoch !== head.epoch || row.position >= after[kind])
        .filter((row) => row.tool.toLowerCase().includes(tool) && row.principal.toLowerCase().includes(principal)),
    );
    const shown = fairShare(lists).sort(newestFirst);
    return {
      cursor: formatHead(head),
      decisions: shown.map(({ position: _, order: __, caller: ___, ...decision }) => decision),
    };
  }

  /** All that the rings hold. */
  async calls(): Promise<RecentCall[]> {
    return distinct(Object.values((await this.#catchUp()).rows).flat());
  }

  async #append(batch: Record<Verdict, Sighting[]>): Promise<true | typeof CONFLICT> {
    const before = await this.#readHead();
    const head = before === null ? { ...parseHead(null), epoch: randomUUID().slice(0, 8) } : parseHead(before);
    const writes = DECISIONS.map((kind): Write => {
      const rows = batch[kind].slice(-SAMPLE_SIZE).map((sighting) => this.#rowOf(sighting, head[kind]++));
      const fields = rows.map((row) => [slotOf(row.position), JSON.stringify(row)] as const);
      return { op: 'put', key: recentKey(kind), fields, ttl: KEPT_MS };
    });
    writes.push({ op: 'set', key: HEAD_KEY, value: formatHead(head), ttl: KEPT_MS });
    const checks = [{ op: 'value', key: HEAD_KEY, equals: before }] as const;
    const { status } = await this.store.transact({ partition: ACTIVITY_PARTITION, checks, writes });
    return status === 'committed' || CONFLICT;
  }

  /** Fetches only the rows that this replica has not seen. */
  async #catchUp(): Promise<{ head: Head; rows: Record<Verdict, Row[]> }> {
    const earlier = this.#copy;
    const head = parseHead(await this.#readHead());
    if (formatHead(head) === formatHead(earlier.head)) return earlier;
    const continues = head.epoch === earlier.head.epoch && DECISIONS.every((kind) => head[kind] >= earlier.head[kind]);
    const known = continues ? earlier : { head: parseHead(null), rows: byDecision<Row>() };
    const reads = DECISIONS.map((kind) => {
      const length = Math.min(head[kind] - known.head[kind], RING_SIZE);
      const fields = Array.from({ length }, (_, index) => slotOf(head[kind] - length + index));
      return { op: 'map' as const, key: recentKey(kind), fields };
    });
    const { values } = await this.store.read(ACTIVITY_PARTITION, reads);
    const rows = byDecision<Row>();
    for (const [index, kind] of DECISIONS.entries()) {
      const fetched = [...(values[index]?.values() ?? [])].map((text) => JSON.parse(text) as Row);
      // A slot that was overwritten since the head was read belongs to the next poll.
      const fresh = fetched.filter((row) => row.position < head[kind]).sort((a, b) => a.position - b.position);
      rows[kind] = [...known.rows[kind], ...fresh].slice(-RING_SIZE);
    }
    this.#copy = { head, rows };
    return this.#copy;
  }

  async #readHead(): Promise<string | null> {
    return (await this.store.read(ACTIVITY_PARTITION, [{ op: 'value', key: HEAD_KEY }])).values[0];
  }

  #rowOf({ at, ...seen }: Sighting, position: number): Row {
    return {
      position,
      time: isoTime(at),
      instance: this.instance,
      ...seen,
      message: shorten(seen.message, MOST_MESSAGE_CHARACTERS),
      tool: shorten(seen.tool, MOST_NAME_CHARACTERS),
      principal: shorten(seen.principal, MOST_NAME_CHARACTERS),
      agent: seen.agent && shorten(seen.agent, MOST_NAME_CHARACTERS),
      session_id: shorten(seen.session_id, MOST_NAME_CHARACTERS),
    };
  }
}

/** A batch whose reply was lost is written twice. */
function distinct(rows: Row[]): Row[] {
  return [...new Map(rows.toReversed().map((row) => [row.decision_id, row])).values()];
}

/** Each list gets an equal part of the page, and passes on what it does not need. */
function fairShare(lists: Row[][]): Row[] {
  const shown: Row[] = [];
  for (const [index, list] of lists.toSorted((a, b) => a.length - b.length).entries()) {
    shown.push(
      ...list.toSorted(newestFirst).slice(0, Math.floor((MOST_SHOWN - shown.length) / (lists.length - index))),
    );
  }
  return shown;
}

function newestFirst(a: Row, b: Row): number {
  if (a.time === b.time) return b.order - a.order;
  return a.time < b.time ? 1 : -1;
}

function byDecision<T>(): Record<Verdict, T[]> {
  return { allow: [], deny: [], escalate: [] };
}

function slotOf(position: number): string {
  return String(position % RING_SIZE);
}

function formatHead({ epoch, allow, deny, escalate }: Head): string {
  return [epoch, allow, deny, escalate].join('.');
}

function parseHead(text: string | null): Head {
  const [epoch = '0', allow = 0, deny = 0, escalate = 0] = text?.split('.') ?? [];
  return { epoch, allow: Number(allow), deny: Number(deny), escalate: Number(escalate) };
}
