import { isJsonObject } from '../formats/json.js';
import { ToolgateError } from './errors.js';

export interface Connection {
  url: string;
  token: string;
}

const TIMEOUT_MS = 10_000;

/** One JSON request to the service. Anything but a 2xx throws a ToolgateError. */
export async function request<T>({ url, token }: Connection, method: string, path: string, body?: unknown): Promise<T> {
  let response: Response;
  let text: string;
  try {
    response = await fetch(url.replace(/\/$/, '') + path, {
      method,
      headers: { authorization: `Bearer ${token}`, ...(body !== undefined && { 'content-type': 'application/json' }) },
      body: body === undefined ? undefined : JSON.stringify(body),
      redirect: 'error',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
    text = await response.text();
  } catch (error) {
    const { name, cause } = error as Error & { cause?: { code?: string } };
    if (name === 'TimeoutError') throw new ToolgateError('timeout', `Toolgate at ${url} did not answer in time.`);
    throw new ToolgateError('unreachable', `Toolgate at ${url} cannot be reached (${cause?.code ?? name}).`);
  }
  if (response.status === 204) return undefined as T;
  const answer = parse(text);
  if (!isJsonObject(answer)) {
    throw new ToolgateError('bad_response', `${url} answered ${response.status} without JSON.`, response.status);
  }
  if (!response.ok) throw new ToolgateError(String(answer.code), String(answer.detail), response.status);
  return answer as T;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
