import { ApiError, messageOf } from './api.js';

const HIDDEN_TAB_MS = 15_000;

export interface FeedState<Value> {
  /** The last good answer, which outlives a failed poll. */
  value?: Value;
  error?: string;
}

export interface Feed<Value> {
  watch(signal: AbortSignal, listener: (state: FeedState<Value>) => void): void;
  /** Asks now, and drops the answer to any earlier request. */
  refresh(): Promise<void>;
}

/** Polls until `signal` aborts. A 400, 403 or 404 ends it: asking again would only fill the audit log. */
export function createFeed<Value>(
  signal: AbortSignal,
  everyMs: number,
  load: (last: Value | undefined) => Promise<Value>,
): Feed<Value> {
  const changes = new EventTarget();
  let state: FeedState<Value> = {};
  let timer: ReturnType<typeof setTimeout> | undefined;
  let latest = 0;

  async function refresh(): Promise<void> {
    clearTimeout(timer);
    if (signal.aborted) return;
    const turn = ++latest;
    let final = false;
    const next = await load(state.value).then(
      (value) => ({ value }),
      (error) => {
        final = error instanceof ApiError && [400, 403, 404].includes(error.status);
        return { value: state.value, error: messageOf(error) };
      },
    );
    if (turn !== latest || signal.aborted) return;
    state = next;
    if (!final) timer = setTimeout(refresh, document.hidden ? HIDDEN_TAB_MS : everyMs);
    changes.dispatchEvent(new Event('change'));
  }

  document.addEventListener('visibilitychange', () => document.hidden || refresh(), { signal });
  void refresh();
  return {
    refresh,
    watch(until, listener) {
      changes.addEventListener('change', () => listener(state), { signal: until });
      listener(state);
    },
  };
}
