/** A request that a use case will not carry out. Unlike a deny, it is no decision about a tool call. */
export class Refusal extends Error {
  override readonly name = 'Refusal';
  constructor(
    readonly code: 'invalid_request' | 'forbidden' | 'not_found' | 'conflict',
    message: string,
    readonly field?: string,
  ) {
    super(message);
  }
}
