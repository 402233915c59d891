// The tab's half of an OIDC sign-in: it keeps the state and the PKCE verifier while the person is at the provider.

interface Attempt {
  state: string;
  code_verifier: string;
  /** The `#/...` route to come back to. */
  route: string;
}

const ATTEMPT = 'toolgate.sign-in';
const PARAMETERS = ['code', 'iss', 'error', 'error_description'];

/** Leaves for the provider. Rejects with a message for the person if it cannot. */
export async function startOidcSignIn(): Promise<void> {
  type Started = Omit<Attempt, 'route'> & { url: string; redirect_uri: string };
  const { url, redirect_uri, state, code_verifier } = await post<Started>('start', {});
  // The provider would send the person to an origin that cannot read what is kept here.
  if (new URL(redirect_uri).origin !== location.origin) {
    throw new Error(`Sign-in works only at ${redirect_uri}. Open the console there, or correct public_url.`);
  }
  const route = location.hash.startsWith('#/') ? location.hash : '';
  sessionStorage.setItem(ATTEMPT, JSON.stringify({ state, code_verifier, route } satisfies Attempt));
  location.assign(url);
}

export function isOidcRedirect(): boolean {
  const query = new URLSearchParams(location.search);
  return query.has('code') || query.has('error') || query.has('state');
}

/** Clears the provider's answer from the URL, restores the route, and trades the code for a token. */
export async function finishOidcSignIn(): Promise<string> {
  const query = new URLSearchParams(location.search);
  const attempt = JSON.parse(sessionStorage.getItem(ATTEMPT) ?? 'null') as Attempt | null;
  sessionStorage.removeItem(ATTEMPT);
  history.replaceState(null, '', location.pathname + (attempt?.route ?? ''));
  // Checked first: anyone can write a link with a code of their own, or an error text of their choice.
  if (!attempt || query.get('state') !== attempt.state) {
    throw new Error('This answer does not belong to a sign-in that was started in this tab. Sign in again.');
  }
  const answer = Object.fromEntries([...query].filter(([name]) => PARAMETERS.includes(name)));
  return (await post<{ token: string }>('finish', { ...answer, code_verifier: attempt.code_verifier })).token;
}

async function post<Result>(step: 'start' | 'finish', body: object): Promise<Result> {
  const response = await fetch(`console/sign-in/${step}`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(15_000),
  }).catch(() => {
    throw new Error('Toolgate is not answering. Try again.');
  });
  const result = await response.json().catch(() => undefined);
  if (response.ok && result) return result;
  throw new Error(result?.detail ?? `The sign-in failed with status ${response.status}.`);
}
