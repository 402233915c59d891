// The syntax that stands between a name and its value.
import { codeAt } from '../../characters.js';
import { matchesAt } from '../../detector.js';
import { ALPHANUMERIC, signAt, signsOf } from '../../signs.js';
import { ANY, type Bar, MIXED, RANDOM } from './names.js';

/**
 * How a value without quotes is to be read. `tight` is `A=b` or a flag, `spaced` is `a = b`, `space` is `a b`, and
 * `element` is where nothing but a value can stand. After `literal`, only a quoted string counts.
 */
export type Form = 'tight' | 'spaced' | 'colon' | 'space' | 'element' | 'literal';

export interface Link {
  form: Form;
  /** The least that the syntax asks of the value, whatever the name. */
  bar: Bar;
  end: number;
}

/** What `grep -n -A`, `cat -n` or a diff puts before a line. */
export const GUTTER = /(?:(?:[\w./-]{1,200}?[:-])?\d{1,7}[:-]| {0,6}\d{1,7}[\t→]|\+)?/.source;

const CLOSE = /(?:\\?["'`])?\]?/.source;
const GAP = /[ \t]{0,40}/.source;
const NEXT_LINE = `${GAP}\\r?\\n${GUTTER}${GAP}`;
const TYPE = /(?:&(?:'\w+ )?)?[\w.]{1,40}(?:[[<][^=\n]{1,60}[\]>])?\??(?: ?\| ?[\w.]{1,20}){0,3}/.source;
const VALUE_FIELD = /["']?(?:[vV]alue|default)["']?[ \t]{0,40}[:=][ \t]{0,4}/.source;
/** What follows a flag in a sentence about it. */
const ABOUT_FLAG = /(?:options?|flags?|arguments?|parameters?)[.,]?(?:\s|"""|$)/.source;

// The first that matches counts. What follows the name is checked before what precedes it, which takes longer.
const LINKS: [source: string, form: Form, bar?: Bar][] = [
  // password: str = "…", var password string = "…", char password[] = "…"
  [`(?:\\??: ?${TYPE}| string| As String|\\[\\w{0,20}\\])(?:${GAP} = ${GAP}|=(?=["']))`, 'spaced'],
  // - name: DB_PASSWORD, and then value: …; <add key="Password" value="…">; Terraform's variable
  [
    `["']?(?: \\{(?:\\s+(?:type|description|sensitive) .{0,200}){0,3})?,?(?:${NEXT_LINE}| {1,4})${VALUE_FIELD}`,
    'element',
  ],
  [`</key>\\s{0,40}<string>`, 'element'],
  [`>(?<=<[\\w:.-]{1,64}>)(?:<!\\[CDATA\\[|\\s{0,40})(?=[^<\\s]{1,4096}\\s{0,40}(?:</|$))`, 'element'],
  [`["']>(?=[^<\\s]{1,4096}</)`, 'element', MIXED],
  // ${DB_PASSWORD:-…}
  [`:(?<=\\$\\{[\\w.-]{1,64}:)[-=]?(?![?+])`, 'space'],
  // A comparison, or the fallback for a variable that is not set
  [`${CLOSE}\\)? ?(?:[=!]==?|\\|\\|=?|\\?\\?=?| or ) ?`, 'literal', MIXED],
  [`${CLOSE}${GAP}(?::=|=>|\\?=|<-|=(?!~))${GAP}(?:\\\\?${NEXT_LINE}(?=["']))?`, 'spaced'],
  [`${CLOSE}(?:\\*\\*)?${GAP}:${NEXT_LINE}(?=[\\w+/="'-]{12,4096}\\r?(?:\\n|$))`, 'space', RANDOM],
  [`${CLOSE}(?:\\*\\*)?${GAP}:(?!:)(?:\\*\\*)?${GAP}(?:(?:!!\\w+|&\\w+) )?`, 'colon'],
  // define("DB_PASSWORD", "…"), setPassword("…")
  [`(?=["'],)(?<=(?:define|[eE]nv|environ\\.\\w{3,10}|put|setProperty)\\( ?["'][\\w.-]{1,64})["'], ?`, 'literal'],
  [
    `(?=["'],)(?<=\\( ?["'][\\w.-]{1,64})["'], ?|(?=\\(["'])(?<=\\b(?:set|with)\\w{1,40}|\\.(?:password|secret|token|apiKey))\\(`,
    'literal',
    MIXED,
  ],
  // --password …, ENV DB_PASSWORD …, and the lines of redis.conf and .netrc
  [
    `(?= [^\\s-])(?! ${ABOUT_FLAG})(?<=(?:^|\\s)--[\\w-]{1,40}|\\bENV \\w{1,64}|\\b(?:requirepass|masterauth)|\\blogin (?!and |or )\\S{1,64}\\s{1,8}password) `,
    'tight',
  ],
  [`(?=[ \\t]{1,40}["'])(?<=(?:#define|WITH|ENCRYPTED|LOGIN) \\w{1,64})[ \\t]+`, 'literal'],
  [`(?<=pass(?:word|phrase|code)) (?:is|was):? (?=["'\`])`, 'literal'],
  [`(?<=[Pp]ass(?:word|phrase|code))(?: (?:is|was):?)? `, 'space', MIXED],
  // A short word does not look random, so most prose ends here.
  [`(?=[ \\t])(?<!#define \\w{1,64})(?: is:?)?[ \\t]{1,40}(?!(?!new )\\w{1,11}(?:\\s|$))`, 'space', RANDOM],
];
const ANY_LINK = new RegExp(LINKS.map(([source]) => `(?:${source})()`).join('|'), 'y');
/** AWS's name for a stored secret, which says nothing of its value. */
const IN_ARN = /secret:(?<=\barn:[\w${}:*-]{1,40}:secretsmanager:[\w${}:*-]{1,80}:secret:)/y;
const TIGHT = /=(?![=>~\s])/y;
const PLAIN_START = ALPHANUMERIC | signsOf('"');

export function linkAt(text: string, nameStart: number, nameEnd: number): Link | undefined {
  if (codeAt(text, nameEnd) === 61 && (signAt(text, nameEnd + 1) & PLAIN_START || matchesAt(TIGHT, text, nameEnd)))
    return { form: 'tight', bar: ANY, end: nameEnd + 1 };
  // In `src/token:12:` the name is that of a file which grep searched.
  if (codeAt(text, nameStart - 1) === 47 && codeAt(text, nameEnd) === 58 && codeAt(text, nameEnd + 1) !== 32)
    return undefined;
  if (codeAt(text, nameStart - 1) === 58 && matchesAt(IN_ARN, text, nameStart)) return undefined;
  ANY_LINK.lastIndex = nameEnd;
  const groups = ANY_LINK.exec(text);
  const link = groups && LINKS[groups.indexOf('', 1) - 1];
  return link ? { form: link[1], bar: link[2] ?? ANY, end: ANY_LINK.lastIndex } : undefined;
}
