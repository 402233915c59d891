/** A number that only rises, and those who wait for it to. */
export class ProgressMark {
  readonly #waiting = new Map<() => void, number>();
  #value: number;

  constructor(value: number) {
    this.#value = value;
  }

  get value(): number {
    return this.#value;
  }

  advance(value: number): void {
    if (value <= this.#value) return;
    this.#value = value;
    for (const [wake, after] of this.#waiting) if (value > after) wake();
  }

  /** Resolves once the value is past `after`, or when `signal` aborts. */
  past(after: number, signal: AbortSignal): Promise<void> {
    if (this.#value > after || signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        this.#waiting.delete(wake);
        signal.removeEventListener('abort', wake);
        resolve();
      };
      this.#waiting.set(wake, after);
      signal.addEventListener('abort', wake);
    });
  }
}
