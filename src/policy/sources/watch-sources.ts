import { listSources } from './list-sources.js';

const POLL_MS = 250;
const STILL_POLLS = 2;

/**
 * Calls `onChange` once the policy files have changed and then been still for half a second. It polls, because file
 * events are lost on replaced folders, swapped links and network mounts. Start it before the first read.
 */
export function watchPolicySources(paths: readonly string[], onChange: () => void): { close(): void } {
  let last = listSources(paths, 'policy').signature;
  let stillFor = STILL_POLLS;
  const timer = setInterval(() => {
    const { signature } = listSources(paths, 'policy');
    stillFor = signature === last ? stillFor + 1 : 0;
    last = signature;
    if (stillFor === STILL_POLLS) onChange();
  }, POLL_MS);
  timer.unref();
  return { close: () => clearInterval(timer) };
}
