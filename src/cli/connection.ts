import type { Connection } from '../client/request.js';

export interface ConnectionOptions {
  url?: string;
  token?: string;
}

export function connectionOf(options: ConnectionOptions): Connection {
  const url = options.url ?? (process.env.TOOLGATE_URL || 'http://127.0.0.1:8080');
  const token = (options.token ?? process.env.TOOLGATE_TOKEN)?.trim();
  if (!/^https?:\/\//.test(url) || !URL.canParse(url)) throw new Error('TOOLGATE_URL: must be an http or https URL');
  if (!token) throw new Error('Set TOOLGATE_TOKEN to a JWT. For serve --dev, "toolgate token" makes one.');
  return { url, token };
}
