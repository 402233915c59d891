// Mail libraries disagree on the corners of RFC 5322 (groups, routes, quoted local parts, nested comments), so this
// reads only the forms that all of them read alike.

export interface Address {
  /** ASCII letters in lower case. */
  local: string;
  /** Lower case, in its ASCII (IDNA) form, with no trailing dot. */
  domain: string;
}

const QUOTED = String.raw`"(?:[^"\\\p{Cc}]|\\[^\p{Cc}])*"`;
const TOKEN = new RegExp(
  String.raw`([,;\r\n])|[ \t]+|<([^<>]*)>|(${QUOTED}|\([^()"\\\p{Cc}]*\))|([^\s,;:<>()"\\[\]\p{Cc}]+)`,
  'uy',
);
// Without % and !, which some relays read as a route to another domain, and ?, which begins an encoded word.
const ADDRESS = /^(?!-)([\p{L}\p{N}\p{M}.#$&'*+=^_{}~-]{1,64})@([\p{L}\p{N}\p{M}.-]{1,254})$/u;

/** Every address in a list, or the part of it that could not be read. */
export function readRecipients(text: string): { addresses: Address[] } | { unreadable: string } {
  const found: string[] = [];
  /** Words that are a display name if an address in angle brackets follows, and a local mailbox if not. */
  let name: string | undefined;
  let afterAddress = false;
  TOKEN.lastIndex = 0;
  while (TOKEN.lastIndex < text.length) {
    const start = TOKEN.lastIndex;
    const [whole, separator, angled, aside, word] = TOKEN.exec(text) ?? [];
    if (whole === undefined) return { unreadable: text.slice(start) };
    if (separator !== undefined && name !== undefined) return { unreadable: name };
    // Text that touches an address, or a comment before more of one, is joined to it by some parsers.
    if (afterAddress && (word ?? aside) !== undefined) return { unreadable: text.slice(start) };
    afterAddress = angled !== undefined || word?.includes('@') === true;
    if (angled !== undefined) {
      found.push(angled.trim());
      name = undefined;
    } else if (word?.includes('@')) {
      if (name !== undefined) return { unreadable: `${name} ${word}` };
      found.push(word);
    } else if (word !== undefined || aside?.startsWith('"')) {
      name ??= whole;
    }
    // A sender that splits on commas would deliver to an address inside a display name.
    for (const part of aside?.split(/[\s,;<>()"]/) ?? []) if (part.includes('@') && part !== '@') found.push(part);
  }
  if (name !== undefined) return { unreadable: name };
  const addresses = found.map(readAddress);
  const bad = addresses.indexOf(undefined);
  return bad < 0 ? { addresses: addresses as Address[] } : { unreadable: found[bad] ?? '' };
}

export function readAddress(text: string): Address | undefined {
  const [, local, written] = ADDRESS.exec(text) ?? [];
  const domain = written && asciiDomain(written);
  return local && domain ? { local: lowerAscii(local), domain } : undefined;
}

export function asciiDomain(domain: string): string | undefined {
  const url = `http://${domain.replace(/\.$/, '')}`;
  const host = URL.canParse(url) ? new URL(url).hostname : '';
  return host.split('.').includes('') ? undefined : host;
}

/** toLowerCase alone would turn the Kelvin sign into k, and so one mailbox into another. */
export function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}
