const GRACE_MS = 50;

/**
 * A timeout that does not blame Redis for a stall of this process. After one, Node runs timers before it reads input,
 * so the last stretch is timed afresh and ends only after a read. Gives the function that cancels it.
 */
export function startDeadline(ms: number, expire: () => void): () => void {
  let afterRead: NodeJS.Immediate | undefined;
  const lastStretch = () => {
    timer = setTimeout(() => {
      afterRead = setImmediate(expire);
    }, GRACE_MS);
  };
  let timer = setTimeout(lastStretch, Math.max(1, ms - GRACE_MS));
  return () => {
    clearTimeout(timer);
    clearImmediate(afterRead);
  };
}
