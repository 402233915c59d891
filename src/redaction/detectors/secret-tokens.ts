// Credentials that are known by their own shape.
import { anyOf, eachMatch, type Report } from '../detector.js';

// These prefixes are distinctive enough to count in the middle of other text.
const ANYWHERE = anyOf(
  '',
  /tgx_[\w-]+/, // Toolgate
  /gh[pousr]_[A-Za-z\d]{20,}|github_pat_\w{20,}/, // GitHub
  /gl(?:pat|dt|rt|ptt|cbt|oas|soat)-[\w-]{16,}(?:\.[\w-]+){0,2}/, // GitLab
  /xox[abeoprs]-[\w-]{10,}|xapp-\d-[\w-]{10,}|hooks\.slack\.com\/(?:services|workflows|triggers)\/[\w/]{16,}/, // Slack
  /sk-(?:ant|proj|svcacct|admin|or-v1)-(?<![a-z]{2}sk-admin-)[\w-]{20,}/, // Anthropic, OpenAI, OpenRouter
  /AIza[\w-]{30,}|ya29\.[\w.-]{20,}|GOCSPX-[\w-]{20,}/, // Google
  /whsec_[\w+/=]{20,}/, // Stripe and Standard Webhooks
);
const AT_WORD_START = anyOf(
  '',
  /(?:AKIA|ASIA|ABIA|ACCA)[A-Z\d]{16}(?![A-Za-z\d])/, // AWS
  /sk-(?=[\w-]{0,24}[A-Z\d])[\w-]{20,}/, // OpenAI and the services that copy it
  /[sr]k_(?:live|test)_[A-Za-z\d]{10,}/, // Stripe
  /(?:hf_|gsk_|r8_|xai-|pplx-|npm_|do[opr]_v1_|shpat_|dapi)[A-Za-z\d]{30,}/, // model hosts, npm, DigitalOcean, Shopify, Databricks
  /(?:pypi-AgE|dckr_pat_|hv[sb]\.|ATATT3|ATBB|nvapi-)[\w=-]{24,}/, // PyPI, Docker, Vault, Atlassian, NVIDIA
  /SG\.[\w-]{22}\.[\w-]{20,}/, // SendGrid
);
const TOKEN = new RegExp(`${ANYWHERE.source}|(?:\\b|(?<=_|\\\\[nrt]))(?:${AT_WORD_START.source})`, 'g');
const HINT = /[_-]|A[KSBCIT]|[a-zG\d]\.[\w-]{16}|dapi|slack\.com/;

// Taken whole and judged afterwards: a regex that failed at the end would start again from each `eyJ` inside.
const BASE64_JSON = /eyJ[\w-]{5,}(?:\.[\w-]+|\.(?=\.\w)){0,4}/g;
// A header that opens with alg, typ, kid, enc, cty, jku, jwk or x5*; a payload after a dot; a signature after a dot.
const JWT_SIGN = /eyJ(?:hbGc|0eXA|raWQ|lbmM|jdHk|qa3U|qd2s|4NX|4NW)|\.(?:eyJ|e30|[\w-]{40})/;

export function findTokens(text: string, report: Report): void {
  if (HINT.test(text)) eachMatch(TOKEN, text, ({ index }, end) => report(index, end));
  if (!text.includes('eyJ')) return;
  eachMatch(BASE64_JSON, text, ({ index, 0: candidate }, end) => {
    if (JWT_SIGN.test(candidate)) report(index, end);
  });
}
