// What a name says of the value that it is given.
import { anyOf } from '../../detector.js';

/** How little a value must look like ordinary words or code to be taken for a secret. */
export const [ANY, MIXED, RANDOM, NEVER] = [0, 1, 2, 3] as const;
export type Bar = 0 | 1 | 2 | 3;

/** Every name that can be a secret's holds one of these. */
export const STEM = /pass|pw|secret|token|key|auth|cred|cookie|cv[vc]|salt|pepper/i;

// A name counts by how it ends, so `db_password` does and `password_policy` or `token_count` does not.
const ALWAYS_SECRET = anyOf(
  '',
  /pass(?:word|wd|phrase|code)|(?:require|store|key|(?:db|smtp|mail|user|admin|root|ssh|ftp)[_.-]?)pass|masterauth/,
  /secret|(?:api|access|auth|refresh|bearer|bot|session|github|gh|npm|slack|vault)[_.-]?token|cv[vc](?<![a-z]cv[vc])/,
  /(?:api|access|secret|private|signing|encryption|master|account|auth|subscription|client|app|licen[cs]e)[ _.-]?key/,
);
/** Code uses these for much else: a lexer's token, a compiler's pass. */
const OFTEN_SECRET = anyOf(
  '',
  /(?:password|secret|(?:api|access|auth|refresh)[_-]?token|(?:api|access|secret|private|signing|encryption)[_-]?key)s/,
  /pass(?<![a-z]pass)|pwd|credentials?|authorization|auth(?<![a-z]auth)|cookie/,
  /token(?<!(?:page|next|continuation|pagination|sync|max|eos|bos|pad|stop|per|public_?key)[_-]?token)/,
);
const FORM = 'value|hash|string|base|b64|base64|hex|data|confirm|confirmation|\\d{1,2}';
const STAGE = 'prod|production|live|staging|stage|dev|development|test|qa|uat|local|old|new|backup|primary|secondary';
const ending = ({ source }: RegExp): RegExp => new RegExp(`(?:${source})(?:[_-]?(?:${FORM})|[_.-](?:${STAGE}))?$`, 'i');
const [ALWAYS, OFTEN] = [ending(ALWAYS_SECRET), ending(OFTEN_SECRET)];

/** `API_KEY_BILLING` and `STRIPE_KEY`, but not the bare `key` of any table. */
const SOMETIMES = /(?:^|_)(?:pass(?:word|wd|phrase)?|pwd?|secrets?|token|creds?|salt|pepper)(?:_|$)|_key(?:_|$)/;
const DESCRIBES = anyOf(
  '',
  /_(?:ids?|name|type|file|path|dir|ur[li]|endpoint|arn|ref|prefix|suffix|header|pattern|regexp?|re|chars|format)$/,
  /_(?:alg|algorithm|version|digest|sha\d*|fingerprint|oid|guid|uuid|address|at|time|expiry|expires)$/,
  /(?:^|_)(?:page|next|continuation|pagination|sync|public|pub|publishable|site|host)_(?:token|key)/,
  /(?:^|_)(?:cache|primary|foreign|partition|sort|row|object|s3|idempotency|routing|storage|gpg|ssh|issue)_key$/,
);

export interface Name {
  readonly text: string;
  readonly bar: Bar;
  /** The name is that of a header, whose value may start with a scheme. */
  readonly isHeader: boolean;
  readonly inCapitals: boolean;
}

const MOST_KNOWN = 2000;
const known = new Map<string, Name>();

/** For a name that holds a stem. */
export function readName(slice: string): Name {
  let name = known.get(slice);
  if (name === undefined) {
    // Cut from a copy, since a slice would keep the whole text that it came from in memory.
    const text = ` ${slice}`.slice(1);
    name = { text, bar: judge(text), isHeader: /auth/i.test(text), inCapitals: /^[A-Z][A-Z\d_]*$/.test(text) };
    if (known.size >= MOST_KNOWN) known.clear();
    known.set(text, name);
  }
  return name;
}

export function barOf(key: string): Bar {
  return STEM.test(key) ? readName(key).bar : NEVER;
}

function judge(name: string): Bar {
  if (!STEM.test(name) || name.includes('node_modules/')) return NEVER;
  if (ALWAYS.test(name)) return ANY;
  if (OFTEN.test(name)) return MIXED;
  const words = name.replace(/(?<=[a-z\d])(?=[A-Z])|[ .-]/g, '_').toLowerCase();
  if (/_pass$/.test(words)) return MIXED;
  return SOMETIMES.test(words) && !DESCRIBES.test(words) ? RANDOM : NEVER;
}
