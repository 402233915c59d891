const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 15_000;

/** The pause after so many failures in a row. Jitter keeps replicas from coming back at a receiver in step. */
export function backOffMs(failures: number, retryAfterMs = 0): number {
  const ceiling = Math.min(FIRST_PAUSE_MS * 2 ** (failures - 1), LONGEST_PAUSE_MS);
  const jittered = ceiling * (0.5 + Math.random() / 2);
  return Math.min(Math.max(jittered, retryAfterMs || 0), LONGEST_PAUSE_MS);
}
