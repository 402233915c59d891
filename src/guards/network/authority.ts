// `user@host:port`, in values and in patterns.

export interface Authority {
  user: string | undefined;
  host: string;
  port: string | undefined;
}

/** Splits at the last `@`, as WHATWG and OpenSSH do. An IPv6 address without brackets gets them, and has no port. */
export function splitAuthority(text: string): Authority {
  const at = text.lastIndexOf('@');
  const user = at < 0 ? undefined : text.slice(0, at);
  const rest = text.slice(at + 1);
  const colon = rest.indexOf(':', rest.startsWith('[') ? rest.indexOf(']') : 0);
  if (colon < 0) return { user, host: rest, port: undefined };
  if (!rest.startsWith('[') && rest.includes(':', colon + 1)) return { user, host: `[${rest}]`, port: undefined };
  return { user, host: rest.slice(0, colon), port: rest.slice(colon + 1) };
}

export function isPort(text: string): boolean {
  return /^\d+$/.test(text) && Number(text) <= 65535;
}

/** The port of a pattern: a number, or undefined for any. */
export function patternPort(text: string | undefined): number | undefined {
  if (text === undefined || text === '*') return undefined;
  if (!isPort(text)) throw new Error(`"${text}" is not a port: write a number up to 65535, or *`);
  return Number(text);
}
