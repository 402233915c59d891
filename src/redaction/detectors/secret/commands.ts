// Credentials that have no name, and are known by their place in a URL, a header or a command.
import { charge } from '../../../base/work-budget.js';
import { anyOf, eachMatch, matchesAt, type Report } from '../../detector.js';
import { type Signs, signsOf } from '../../signs.js';
import { ANY, type Bar, MIXED } from './names.js';
import { isSecretText } from './values.js';

const WORD = /(?<="(?=[^"\n]{1,256}"))[^"]+|(?<='(?=[^'\n]{1,256}'))[^']+|[^\s"'`]+/.source;
const option = (programs: string, flag: string): RegExp =>
  new RegExp(`\\b(?:${programs}) (?:[^\\n|;&]{0,200}? )?${flag}["']?(?![-$])(${WORD})`, 'g');

/** The first group of each pattern is the secret, and ends the match. A text without the hint is not searched. */
const PLACES: [hint: string, pattern: RegExp, bar?: Bar][] = [
  ['://', /:\/\/[^\s/:"'<>]{0,128}:(?!(?:pass|password|passwd|pwd|pw)@)([^\s/"<>]+)(?=@)/g],
  ['@tcp\\(', /\w:([^\s:"']{1,128})(?=@tcp\()/g],
  ['bearer ', /bearer (?=[\w.~+/-]{20}|[a-z._~+/-]{0,19}\d[\w.~+/-]{3})([\w.~+/-]+=*)/gi],
  ['sig(?:nature)?=', /[?&](?:x-(?:amz|goog)-)?sig(?:nature)?=([^\s"'`&<]+)/gi, MIXED],
  ['identified ', /(?:user \S{1,80}|['`])\s+IDENTIFIED (?:WITH \w+ )?BY ["']([^"'\n]+)/gi],
  ['curl ', / (?:-u|--user)[ =]?["']?[^\s:"']{1,64}:(?!\d{1,5}\b|\/\/|\$)([^\s"']+)/g],
  ['mysql|mariadb', option('(?:mysql|mariadb)[a-z-]{0,8}', '-p')],
  ['sshpass ', option('sshpass', '-p ?(?<=sshpass -p ?)')],
  ['redis-cli ', option('redis-cli', '-a ')],
  [
    ' login |mongo',
    option('(?:docker|podman|az|oc|helm registry) login|mongo(?:sh|dump|restore|export|import)?', '-p '),
  ],
  ['sqlcmd ', option('sqlcmd', '-P ?')],
  ['ldap', option('ldap(?:search|add|modify|delete|whoami)', '-w ')],
  [':5432:', /:5432:[\w*-]{1,64}:[\w*-]{1,64}:(\S+)/g],
  ['\\$(?:2[aby]|[156y]|apr1|argon2id?)\\$', /(\$(?:2[aby]|[156y]|apr1|argon2id?)\$[\w./$=,+]{24,})/g],
];
const SEARCHES = PLACES.map(([hint, pattern, bar = ANY]) => ({ hint: new RegExp(hint, 'gi'), pattern, bar }));
type Search = (typeof SEARCHES)[number];

// Most texts hold no hint, which one regex tells for a group. V8 skips through a text for words, but not with signs
// among them, so those are a group of their own.
const startsWithSign = ({ hint }: Search): boolean => /^[:\\]/.test(hint.source);
const groupOf = (searches: Search[]): { searches: Search[]; hints: RegExp } => ({
  searches,
  hints: anyOf('i', ...searches.map(({ hint }) => hint)),
});
const BY_WORD = groupOf(SEARCHES.filter((search) => !startsWithSign(search)));
const BY_SIGN = groupOf(SEARCHES.filter(startsWithSign));
const FIRST_SIGNS = signsOf(':$');

export function findInCommands(text: string, report: Report, signs: Signs): void {
  const byWord = BY_WORD.hints.test(text);
  const bySign = (signs & FIRST_SIGNS) !== 0 && BY_SIGN.hints.test(text);
  if (byWord || bySign) charge(text.length / 2);
  if (byWord) runSearches(BY_WORD.searches, text, report);
  if (bySign) runSearches(BY_SIGN.searches, text, report);
}

function runSearches(searches: readonly Search[], text: string, report: Report): void {
  for (const { hint, pattern, bar } of searches) {
    let hints = 0;
    for (let at = 0; matchesAt(hint, text, at); at = hint.lastIndex) hints++;
    if (hints === 0) continue;
    charge(text.length / 4 + hints * 60);
    eachMatch(pattern, text, ({ 1: value = '' }, end) => {
      charge(30);
      if (isSecretText(value, bar)) report(end - value.length, end);
    });
  }
}
