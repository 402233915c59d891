// Python source as a list of tokens, each with the construct that it stands in.
import type { parser as lezerParser } from '@lezer/python';
import { loadPackage } from '../../base/load-package.js';
import { quote } from '../../base/text/shorten.js';
import { charge } from '../../base/work-budget.js';

export interface Token {
  /** The grammar's name for it, such as `VariableName`, `String` or `(`. */
  kind: string;
  /** A name is normalised as Python normalises it. */
  text: string;
  parent: Construct;
  /** It stands in a class, so a name that it binds may become an attribute. */
  inClassBody: boolean;
}

export interface Construct {
  kind: string;
  parent?: Construct;
}

/** The code cannot be read with certainty. The message continues "the Python code …". */
export class UnclearCode extends Error {}

const STEPS_PER_CHARACTER = 400;
const MOST_DEPTH = 500;
const CODING = /^[ \t]*#.*?coding[:=][ \t]*([-\w.]+)/;
const ODD_CONTROL = /[^\P{Cc}\t\n]/u;
/** The parser lacks floats such as `1.` and `1.e3`. With a digit for the point, every token keeps its place. */
const BARE_POINT = /(?<![\w.\P{ASCII}])\d[\d_]*\.(?=(?:e[-+]?\d+)?j?(?![\w.\P{ASCII}]))/giu;

let parser: typeof lezerParser | undefined;

export function tokenize(source: string): Token[] {
  charge(source.length * STEPS_PER_CHARACTER);
  const code = source.replace(/^\ufeff/, '').replaceAll('\r\n', '\n');
  checkEncoding(code);
  const tokens: Token[] = [];
  const open: (Construct & { inClassBody: boolean })[] = [];
  parse(code).iterate({
    enter({ name: kind, from, to, type, node }) {
      // Python 2's print statement, and any place that the parser repaired.
      if (type.isError || kind === 'PrintStatement') throw notPython(code, from);
      if (open.length > MOST_DEPTH) throw new UnclearCode('is nested too deeply');
      if (kind === 'Comment') return false;
      const parent = open.at(-1) ?? { kind: '', inClassBody: false };
      if (kind === 'FormatString') checkFormatString(code.slice(from, to));
      // Python leaves a format spec at a line's end, where this parser stays in it.
      if (kind === 'FormatSpec' && code.slice(from, to).includes('\n')) throw notPython(code, from);
      if (kind === 'String' || node.firstChild === null) {
        const text = code.slice(from, to);
        if (kind === 'String') checkString(text);
        const isName = kind === 'VariableName' || kind === 'PropertyName';
        tokens.push({ kind, text: isName ? text.normalize('NFKC') : text, parent, inClassBody: parent.inClassBody });
        return false;
      }
      const inMethod = kind === 'Body' && parent.kind === 'FunctionDefinition';
      open.push({ kind, parent, inClassBody: kind === 'ClassDefinition' || (parent.inClassBody && !inMethod) });
      return true;
    },
    leave: () => void open.pop(),
  });
  return tokens;
}

export function isWithin(token: Token | undefined, construct: Construct): boolean {
  for (let within = token?.parent; within; within = within.parent) if (within === construct) return true;
  return false;
}

function parse(code: string): ReturnType<typeof lezerParser.parse> {
  // Strict, since a repaired tree is a guess, and repair is slow.
  parser ??= loadPackage<{ parser: typeof lezerParser }>('@lezer/python').parser.configure({ strict: true });
  try {
    return parser.parse(`${code.replace(BARE_POINT, (number) => number.replace('.', '0'))}\n`);
  } catch (error) {
    throw notPython(code, Number(/\d+$/.exec((error as Error).message)?.[0] ?? 0));
  }
}

function notPython(code: string, position: number): UnclearCode {
  return new UnclearCode(`cannot be read as Python 3 at line ${code.slice(0, position).split('\n').length}`);
}

/** Under another encoding, such as UTF-7, a comment or a string can hold code. */
function checkEncoding(code: string): void {
  if (ODD_CONTROL.test(code)) throw new UnclearCode('holds a control character');
  for (const line of code.split('\n', 2)) {
    const coding = CODING.exec(line.replace(/[\u2028\u2029]/g, ' '))?.[1];
    if (coding && !/^(?:utf[-_]?8|ascii)$/i.test(coding))
      throw new UnclearCode(`declares the encoding ${quote(coding)}`);
  }
}

/** The places where this parser and Python end a string differently. */
function checkString(text: string): void {
  const [, prefix = '', mark = ''] = /^(\w*)(.)/.exec(text) ?? [];
  const plain = text.slice(prefix.length + 1).replace(/\\N\{[\w -]+\}|\\[^N]/g, '_');
  if (!plain.endsWith(mark)) throw new UnclearCode('has a string that is not closed');
  if (!/r/i.test(prefix) && plain.includes('\\N{')) throw new UnclearCode('has a malformed \\N escape');
}

/** This parser takes `\{` for an escape, where Python starts an expression. */
function checkFormatString(text: string): void {
  charge(text.length);
  checkString(text);
  if (text.replaceAll('\\\\', '').includes('\\{'))
    throw new UnclearCode('has a backslash before a brace in an f-string');
}
