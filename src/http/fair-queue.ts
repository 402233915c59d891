// Lets callers take turns on the event loop. A request starts at once, unless its own caller has started enough in this
// turn or has too many bytes in hand, or the turn is full. Time spent waiting on the store or on evidence holds up no other request.

/** A request costs one unit, and one more for each of these in its body. */
const UNIT_BYTES = 4096;
/** The units that one caller may start in a turn, while it is alone and while it is not. */
const [ALONE, CONTENDED] = [64, 2];
/**
 * The bytes of bodies that all callers together may start in a turn, and the most that one request counts for. Node
 * accepts one connection a turn, and what a long turn makes outlives the cheap garbage collections.
 */
const [TURN_BYTES, MOST_COUNTED] = [6144, 1024];
/** A turn starts at least this part of the callers that wait, so that an overload still shows as long turns. */
const LEAST_PART = 1 / 16;
/** What a request takes up besides its body. */
export const REQUEST_BYTES = 512;
const PERIOD_MS = 1000;
/** So many of a caller's requests may be in hand, however large they are. */
const LEAST_IN_HAND = 4;
/** A turn is long past the first, plus the second for each occasional caller in it. */
const [LONG_TURN_MS, NEWCOMER_MS] = [5, 0.5];
const LONGEST_REST_MS = 1000;

export interface QueueLimits {
  /** For each caller, waiting and started together. */
  inFlight: number;
  /** The bytes of bodies that one caller may have in hand. */
  bytes(): number;
  patienceMs: number;
}

/** One request's place. `start` is called at most once: with false if the line is full or the wait too long. */
export interface Ticket {
  bytes: number;
  start(admitted: boolean): void;
  line?: Line;
  /** What it counts for among the bytes in hand, once started. */
  weight?: number;
  since?: number;
}

/** One caller's requests in hand, and the units that it has asked for lately, as multiples of the average caller's. */
export interface Load {
  inHand: number;
  asked: number;
}

interface Line {
  caller: string;
  waiting: Set<Ticket>;
  started: number;
  weight: number;
  /** Where the units that it has started end, on the queue's clock. */
  due: number;
  /** The size of the request that it started last. */
  lastBytes: number;
  /** Set while it starts nothing, to make up for a long turn. */
  rest?: { until: number; timer: NodeJS.Timeout };
}

const unitsOf = (bytes: number): number => 1 + Math.floor(bytes / UNIT_BYTES);
/** How long the event loop has worked so far. */
const busyMs = (): number => performance.now() - performance.nodeTiming.idleTime;

export class FairQueue {
  readonly #lines = new Map<string, Line>();
  readonly #backlog = new Set<Line>();
  /** The units that each caller asked for, in this period and in the last. */
  #asked = new Map<string, number>();
  #askedBefore = new Map<string, number>();
  #askedTotal = 0;
  #askedTotalBefore = 0;
  #started = 0;
  #clock = 0;
  #quantum = ALONE;
  /** Requests in this turn from callers that had none in flight. */
  #newcomers = 0;
  #turnBytes = TURN_BYTES;
  #turning = false;
  #turnedAt = busyMs();
  readonly #timer = setInterval(() => this.#endPeriod(), PERIOD_MS).unref();

  constructor(private readonly limits: QueueLimits) {}

  enter(caller: string, ticket: Ticket): void {
    this.#ask(caller, unitsOf(ticket.bytes));
    let line = this.#lines.get(caller);
    if (line === undefined) {
      line = { caller, waiting: new Set(), started: 0, weight: 0, due: 0, lastBytes: 0, rest: undefined };
      this.#lines.set(caller, line);
      this.#newcomers++;
    }
    if (line.started + line.waiting.size >= this.limits.inFlight) {
      ticket.start(false);
      return;
    }
    ticket.line = line;
    this.#arm();
    const first = line.waiting.size === 0 && this.#turnBytes > 0;
    if (first && this.#hasTurn(line) && this.#hasRoom(line)) this.#start(line, ticket);
    else {
      ticket.since = performance.now();
      line.waiting.add(ticket);
      this.#backlog.add(line);
    }
  }

  /** For a body that did not say how long it was. */
  resize(ticket: Ticket, bytes: number): void {
    const { line, weight } = ticket;
    if (line === undefined || weight === undefined) return;
    const correction = unitsOf(bytes) - unitsOf(ticket.bytes);
    line.due += correction;
    this.#ask(line.caller, correction);
    ticket.bytes = line.lastBytes = bytes;
    ticket.weight = this.#weigh(bytes);
    line.weight += ticket.weight - weight;
    this.#arm();
  }

  /** May be called more than once, and for a ticket that is still waiting. */
  leave(ticket: Ticket): void {
    const { line } = ticket;
    if (line === undefined) return;
    ticket.line = undefined;
    if (!line.waiting.delete(ticket)) {
      line.started--;
      this.#started--;
      line.weight -= ticket.weight ?? 0;
    }
    if (line.waiting.size > 0) this.#arm();
    else if (line.started === 0) this.#lines.delete(line.caller);
  }

  loadOf(caller: string): Load {
    const own = (this.#asked.get(caller) ?? 0) + (this.#askedBefore.get(caller) ?? 0);
    const callers = Math.max(this.#asked.size, this.#askedBefore.size);
    return {
      inHand: ((this.#lines.get(caller)?.started ?? 0) * this.#lines.size) / (this.#started || 1),
      asked: (own * callers) / (this.#askedTotal + this.#askedTotalBefore || 1),
    };
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #ask(caller: string, units: number): void {
    const before = this.#asked.get(caller) ?? 0;
    const after = Math.max(1, before + units);
    this.#asked.set(caller, after);
    this.#askedTotal += after - before;
  }

  #hasTurn(line: Line): boolean {
    return line.due < this.#clock + this.#quantum;
  }

  #hasRoom(line: Line): boolean {
    return line.rest === undefined && (line.started < LEAST_IN_HAND || line.weight < this.limits.bytes());
  }

  /** Capped, so that one slow upload does not hold up the caller's other requests. */
  #weigh(bytes: number): number {
    return bytes < UNIT_BYTES ? bytes : Math.min(bytes, Math.ceil(this.limits.bytes() / LEAST_IN_HAND));
  }

  #start(line: Line, ticket: Ticket): void {
    ticket.weight = this.#weigh(ticket.bytes);
    line.lastBytes = ticket.bytes;
    this.#turnBytes -= Math.min(Math.max(0, ticket.bytes - REQUEST_BYTES), MOST_COUNTED);
    line.started++;
    this.#started++;
    line.weight += ticket.weight;
    line.due = Math.max(line.due, this.#clock) + unitsOf(ticket.bytes);
    ticket.start(true);
  }

  #arm(): void {
    if (this.#turning) return;
    this.#turning = true;
    setImmediate(() => this.#turn());
  }

  #turn(): void {
    this.#turning = false;
    this.#clock += this.#quantum;
    const contended = this.#asked.size > 1 || this.#askedBefore.size > 1;
    // A busy caller, such as an enforcement point, gets as much as all the occasional ones together.
    this.#quantum = contended ? Math.max(CONTENDED, this.#newcomers) : ALONE;
    const [before, usual] = [this.#turnedAt, LONG_TURN_MS + NEWCOMER_MS * this.#newcomers];
    this.#turnedAt = busyMs();
    if (contended && this.#turnedAt - before > usual) this.#restHeaviest(this.#turnedAt - before);
    this.#newcomers = 0;
    this.#turnBytes = Math.max(TURN_BYTES, LEAST_PART * this.#backlog.size * MOST_COUNTED);
    this.#serveBacklog();
  }

  /** A line that is served goes to the back, so that full turns go round the callers. */
  #serveBacklog(): void {
    let unvisited = this.#backlog.size;
    for (const line of this.#backlog) {
      if (unvisited-- === 0 || this.#turnBytes <= 0) break;
      for (const ticket of line.waiting) {
        if (!this.#hasTurn(line) || !this.#hasRoom(line)) break;
        line.waiting.delete(ticket);
        this.#start(line, ticket);
      }
      this.#backlog.delete(line);
      if (line.waiting.size === 0) continue;
      this.#backlog.add(line);
      // A line that lacks room is woken by `leave`, or at the end of its rest.
      if (this.#hasRoom(line)) this.#arm();
    }
    if (this.#turnBytes <= 0) this.#arm();
  }

  /** Leaves the others as much time as a costly request took. The largest one of a caller with more to come is blamed. */
  #restHeaviest(ms: number): void {
    let heaviest: Line | undefined;
    for (const line of this.#backlog) {
      const working = line.rest === undefined || line.started > 0;
      if (working && line.lastBytes > (heaviest?.lastBytes ?? 0)) heaviest = line;
    }
    const line = heaviest;
    if (line === undefined) return;
    const now = performance.now();
    const restMs = Math.min(Math.max(0, (line.rest?.until ?? now) - now) + ms, LONGEST_REST_MS);
    clearTimeout(line.rest?.timer);
    const timer = setTimeout(() => {
      line.rest = undefined;
      this.#arm();
    }, restMs);
    line.rest = { until: now + restMs, timer };
  }

  #endPeriod(): void {
    [this.#askedBefore, this.#asked] = [this.#asked, new Map()];
    [this.#askedTotalBefore, this.#askedTotal] = [this.#askedTotal, 0];
    // A caller that sent its flood all at once is still the heavy one while that is worked off.
    for (const line of this.#lines.values()) {
      const units = unitsOf(line.lastBytes);
      if (units > 1 || line.waiting.size > 0) this.#ask(line.caller, units * (line.started + line.waiting.size));
    }
    const overdue = performance.now() - this.limits.patienceMs;
    for (const line of this.#backlog) {
      for (const ticket of line.waiting) {
        if ((ticket.since ?? 0) > overdue) break;
        this.leave(ticket);
        ticket.start(false);
      }
    }
    if (this.#backlog.size > 0) this.#arm();
  }
}
