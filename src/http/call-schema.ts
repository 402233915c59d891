// From the body of a request to the call that the gate decides.

import type { CallBody } from '../api/authorize.js';
import { DEFAULT_SESSION } from '../api/fields.js';
import { MOST_LOGGED_CHARACTERS } from '../gate/audit/audit-fields.js';
import type { AuthorizeRequest } from '../gate/authorize/request-context.js';
import { Refusal } from '../gate/refusal.js';
import { argumentsOf } from './read-request.js';

/** `prefix` is the call's place in the body, for error messages. */
export function callOf(body: CallBody, traceId: string | undefined, prefix = ''): AuthorizeRequest {
  if (body.context && JSON.stringify(body.context).length > MOST_LOGGED_CHARACTERS) {
    const field = `${prefix}context`;
    throw new Refusal('invalid_request', `${field} is longer than ${MOST_LOGGED_CHARACTERS} characters`, field);
  }
  return {
    tool: body.tool,
    arguments: argumentsOf(body.arguments, `${prefix}arguments`),
    sessionId: body.session_id ?? DEFAULT_SESSION,
    workflow: body.workflow,
    context: body.context ?? {},
    callId: body.call_id,
    approvalId: body.approval_id,
    dryRun: body.dry_run,
    redeem: body.redeem,
    attemptId: body.attempt_id,
    honours: body.honours,
    traceId,
    // A batch copies the call to set this. V8 gives a new shape to each copy that gains a field.
    work: undefined,
  };
}
