/** The service could not be asked, or refused the request. Treat it as a deny. */
export class ToolgateError extends Error {
  override readonly name: string = 'ToolgateError';
  constructor(
    /** The problem's `code`, or `unreachable`, `timeout` or `bad_response`. */
    readonly code: string,
    message: string,
    /** The HTTP status, if there was an answer. */
    readonly status?: number,
  ) {
    super(message);
  }
}
