/**
 * Runs `work` with a signal that aborts after `ms` or with `outer`, and rejects then even if the work ignores it.
 * AbortSignal.any is avoided: on Node 20 a long-lived signal keeps a trace of every signal made from it.
 */
export async function withDeadline<T>(
  ms: number,
  outer: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  outer.throwIfAborted();
  const inner = new AbortController();
  const aborted = new Promise<never>((_, reject) => {
    inner.signal.addEventListener('abort', () => reject(inner.signal.reason));
  });
  const follow = (): void => inner.abort(outer.reason);
  const timer = setTimeout(() => inner.abort(new Error(`no answer within ${ms / 1000} s`)), ms);
  outer.addEventListener('abort', follow);
  try {
    return await Promise.race([aborted, (async () => work(inner.signal))()]);
  } finally {
    clearTimeout(timer);
    outer.removeEventListener('abort', follow);
  }
}
