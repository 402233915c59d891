// Work that is gathered during a turn of the event loop and done at its end, in steps. What one step leaves for a later
// one is done in the same turn, which `setImmediate` alone would put off to the next. So the requests that arrive
// together stay together, and share a trip to the store and a write to the log.

const STEPS = ['start', 'commit', 'log'] as const;
export type Step = (typeof STEPS)[number];
type Turn = Record<Step, (() => void)[] | undefined>;

/** The turn whose steps have begun, and the one that waits for its own. A step's list is gone once it has begun. */
let running: Turn | undefined;
let next: Turn | undefined;

export function atEndOfTurn(step: Step, work: () => void): void {
  (running?.[step] ?? (next ?? planTurn())[step])?.push(work);
}

function planTurn(): Turn {
  const turn: Turn = { start: [], commit: [], log: [] };
  // An immediate for each step, since Node settles all promises between two of them.
  for (const step of STEPS) setImmediate(runStep, turn, step);
  next = turn;
  return turn;
}

function runStep(turn: Turn, step: Step): void {
  if (next === turn) [running, next] = [turn, undefined];
  const gathered = turn[step] ?? [];
  turn[step] = undefined;
  for (const work of gathered) work();
}
