// Tells a sed or awk program that only filters text from one that may run a command or open a file.

import { type Argument, isKnown, literal } from '../syntax/argument.js';
import { SYNTAX } from './program-syntax.js';
import { type Reading, scriptOperand } from './read-arguments.js';

const [SED, AWK] = [SYNTAX.get('sed'), SYNTAX.get('awk')];
// Each piece can match a text in one way only, so that a failing match does not backtrack far.
const BRACKETS = String.raw`\[(?:\^|(?!\^))(?:\]|(?!\]))(?:\[:\w+:\]|[^[\]\n])*\]`;
const expression = (delimiter: string): string => String.raw`(?:\\.|${BRACKETS}|(?!${delimiter})[^\\[\n])*`;
const ADDRESS = String.raw`(?:[\d$+~]+|/${expression('/')}/[IM]*)`;
const SED_COMMANDS = [
  '[{}]',
  String.raw`[pPdDnNgGhHxlqQz=]\d*(?=[\s;}]|$)`,
  String.raw`[:btT] *\w*(?=[;\n]|$)`,
  String.raw`[aic]\\\n(?:\\[^]|[^\\\n])*`,
  String.raw`[aic][ \\][^\n]*`,
  String.raw`s([^\w\s\\[])${expression('\\1')}\1(?:\\.|(?!\1)[^\\\n])*\1[gpiImM\d]*(?= *(?:[;}\n]|$))`,
  String.raw`y(?:/(?:\\.|[^\\/\n])*){2}/`,
];
const PLAIN_SED_COMMAND = new RegExp(
  String.raw`[\s;]*(?:$|(?:${ADDRESS}(?:, *${ADDRESS})?[ !]*)?(?:${SED_COMMANDS.join('|')}))`,
  'y',
);

const INTERPRETERS = new Set([...SYNTAX].flatMap(([name, syntax]) => (syntax === SED || syntax === AWK ? [name] : [])));

export function takesInlineProgram(program: string): boolean {
  return INTERPRETERS.has(program);
}

/** The program given to sed or awk, if it may do more than filter text. */
export function powerfulProgram(reading: Reading): Argument | undefined {
  const isSed = reading.syntax === SED;
  if (!isSed && reading.syntax !== AWK) return undefined;
  const given = reading.values.filter(({ option }) => /^(?:-e|--e|--so)/.test(option)).map(({ argument }) => argument);
  const operand = scriptOperand(reading);
  // After BSD's `-i ''` or `-l 5`, the program is the second operand.
  const shifted = operand && /^\d*$/.test(operand.text) && reading.operands[0]?.maybeValue;
  const program = shifted ? reading.operands[1]?.argument : operand;
  if (program) given.push(program);
  const abbreviated = [...reading.options].find(
    (option) => /^--(?:e|so)/.test(option) && !reading.syntax.text.has(option),
  );
  if (abbreviated) return literal(abbreviated);
  return given.find((each) => !isKnown(each) || !(isSed ? isPlainSed : isPlainAwk)(each.text));
}

function isPlainSed(program: string): boolean {
  PLAIN_SED_COMMAND.lastIndex = 0;
  while (PLAIN_SED_COMMAND.lastIndex < program.length) if (!PLAIN_SED_COMMAND.test(program)) return false;
  return true;
}

/** A string, or a regular expression where a slash cannot divide. Awks differ on a slash in brackets. */
const AWK_LITERAL =
  /"(?:\\.|[^"\\\n])*"|(?<=(?:^|[(,{};!~&|]) ?)\/(?:\\.|\[\^?(?:\[:\w+:\]|[^[\]/\\\n^])+\]|[^/\\[\n])+\//g;

/** A literal that is never closed is read again from each quote in it. */
const LONGEST_AWK = 2000;

function isPlainAwk(program: string): boolean {
  const bare = program.length > LONGEST_AWK ? program : program.replace(AWK_LITERAL, '_');
  // After any other slash, or a comment, it is not certain where the strings and statements are.
  const isCertain = !/["/#\\]/.test(bare);
  const code = isCertain ? bare : program;
  if (/system|getline|ARGV|SYMTAB|ENVIRON|@/.test(code)) return false;
  return (isCertain ? code.split(/[;}]/) : [code]).every((statement) => {
    const print = statement.indexOf('print');
    return print < 0 || !/[>|]/.test(statement.slice(print).replaceAll('||', ''));
  });
}
