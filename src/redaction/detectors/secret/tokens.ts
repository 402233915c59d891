// Credentials that are known by their own shape.
import { eachMatch, type Report } from '../../detector.js';
import { CAPITAL, type Signs, signsOf } from '../../signs.js';

type Shape = [prefixes: string, rest: RegExp];

// These prefixes are distinctive enough to count in the middle of other text.
const ANYWHERE: Shape[] = [
  ['tgx_', /[\w-]+/], // Toolgate
  ['gh', /[pousr]_[A-Za-z\d]{20,}/], // GitHub
  ['github_pat_', /\w{20,}/],
  ['gl', /(?:pat|dt|rt|ptt|cbt|oas|soat)-[\w-]{16,}(?:\.[\w-]+){0,2}/], // GitLab
  ['xox', /[abeoprs]-[\w-]{10,}/], // Slack
  ['xapp-', /\d-[\w-]{10,}/],
  ['hooks.slack.com', /\/(?:services|workflows|triggers)\/[\w/]{16,}/],
  ['sk-', /(?:ant|proj|svcacct|or-v1)-[\w-]{20,}/], // Anthropic, OpenAI, OpenRouter
  ['AIza GOCSPX-', /[\w-]{24,}/], // Google
  ['ya29.', /[\w.-]{20,}/],
  ['whsec_', /[\w+/=]{20,}/], // Stripe and Standard Webhooks
];
const AT_WORD_START: Shape[] = [
  ['AKIA ASIA ABIA ACCA', /[A-Z\d]{16}(?![A-Za-z\d])/], // AWS
  ['sk-', /(?:admin-[\w-]{20}|(?:[A-Za-z]{2,8}-)?\w{16})[\w-]*/], // OpenAI and the services that copy it
  ['sk_ rk_', /(?:live|test)_[A-Za-z\d]{10,}/], // Stripe
  ['hf_ gsk_ r8_ xai- pplx-', /[A-Za-z\d]{30,}/], // Hugging Face, Groq, Replicate, xAI, Perplexity
  ['npm_ dop_v1_ shpat_ dapi', /[A-Za-z\d]{30,}/], // npm, DigitalOcean, Shopify, Databricks
  ['pypi-AgE dckr_pat_ hvs. ATATT3 nvapi-', /[\w=-]{24,}/], // PyPI, Docker, Vault, Atlassian, NVIDIA
  ['SG.', /[\w-]{22}\.[\w-]{20,}/], // SendGrid
];

// What stands before a prefix is checked after it, since a regex that opens with literals can skip ahead.
function sources(shapes: Shape[], check: (prefix: string) => string): string[] {
  return shapes.flatMap(([prefixes, rest]) =>
    prefixes.split(' ').map((prefix) => prefix.replaceAll('.', '\\.') + check(prefix) + rest.source),
  );
}

const TOKEN = new RegExp(
  [
    ...sources(ANYWHERE, () => ''),
    ...sources(AT_WORD_START, ({ length }) => `(?<![A-Za-z\\d](?<!\\\\[nrt]).{${length}})`),
  ].join('|'),
  'g',
);

/** Toolgate's own tokens count even when cut shorter than any other. */
const SHORTEST_OF_OTHERS = 15;

// Taken whole and judged afterwards: a regex that failed at the end would start again from each `eyJ` inside.
const BASE64_JSON = /eyJ[\w-]{5,}(?:\.[\w-]+|\.(?=\.\w)){0,4}/g;
// A header that opens with alg, typ, kid, enc, cty, jku, jwk or x5*; a payload after a dot; a signature after a dot.
const JWT_SIGN = /eyJ(?:hbGc|0eXA|raWQ|lbmM|jdHk|qa3U|qd2s|4NX|4NW)|\.(?:eyJ|e30|[\w-]{40})/;
const UNDERSCORE = signsOf('_');

export function findTokens(text: string, report: Report, signs: Signs): void {
  if (text.length >= SHORTEST_OF_OTHERS || (signs & UNDERSCORE && text.includes('tgx_'))) {
    eachMatch(TOKEN, text, ({ index }, end) => report(index, end));
  }
  if (!(signs & CAPITAL && text.includes('eyJ'))) return;
  eachMatch(BASE64_JSON, text, ({ index, 0: candidate }, end) => {
    if (JWT_SIGN.test(candidate)) report(index, end);
  });
}
