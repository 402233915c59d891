import { StoreUnavailableError } from './store.js';

/** Keeps the message alone: a Redis client's errors carry their command, with its password or values. */
export function unavailable(cause: unknown): StoreUnavailableError {
  if (cause instanceof StoreUnavailableError) return cause;
  return new StoreUnavailableError(`The store cannot answer: ${describeFailure(cause)}`);
}

export function describeFailure(cause: unknown): string {
  // Connecting to a name with several addresses fails with an AggregateError that has no message.
  if (cause instanceof AggregateError) return cause.errors.map(describeFailure).join('; ');
  return cause instanceof Error ? cause.message : String(cause);
}
