// `toolgate/client`. It needs only fetch, and loads nothing of the server.
export { ApprovalPendingError, ResultWithheldError, ToolDeniedError, ToolgateError } from './errors.js';
export type { ToolgateOptions, ToolResult } from './service-client.js';
export { Toolgate } from './toolgate.js';
export type * from './types.js';
