// Tells a sed or awk program that only filters text from one that may run a command or open a file.

import { type Argument, isKnown } from './argument.js';
import { SYNTAX } from './program-syntax.js';
import { type Reading, scriptOperand } from './read-arguments.js';

/** Seds disagree on a delimiter inside brackets, so such an expression is not taken for plain. */
const piece = (delimiter: string): string =>
  String.raw`(?:\\.|\[\^?\]?(?:\[:\w+:\]|(?!${delimiter})[^[\]\n])*\]|(?!${delimiter})[^\\[\n])*`;
const ADDRESS = String.raw`(?:[\d$+~]+|/${piece('/')}/[IM]*)`;
const PLAIN_SED_COMMAND = new RegExp(
  String.raw`[\s;]*(?:${ADDRESS}(?:, *${ADDRESS})?[ !]*)?(?:[{}]|[pPdDnNgGhHxlqQz=]\d*(?=[\s;}]|$)|[:btT] *\w*(?=[;\n]|$)|[aic][ \\][^\n]*|[sy]([^\w\s\\[])${piece(String.raw`\1`)}\1(?:\\.|(?!\1)[^\\\n])*\1[gpiImM\d]*(?=[ ]*(?:[;}\n]|$))|$)`,
  'y',
);

/** The program given to sed or awk, if it may do more than filter text. */
export function powerfulProgram(reading: Reading): Argument | undefined {
  const isSed = reading.syntax === SYNTAX.get('sed');
  if (!isSed && reading.syntax !== SYNTAX.get('awk')) return undefined;
  const given = reading.values.filter(({ option }) => /^(?:-e|--e|--so)/.test(option)).map(({ argument }) => argument);
  const operand = scriptOperand(reading);
  // After BSD's `-i ''` or `-l 5`, the program is the second operand.
  const shifted = operand && /^\d*$/.test(operand.text) && reading.operands[0]?.maybeValue;
  const program = shifted ? reading.operands[1]?.argument : operand;
  if (program) given.push(program);
  const abbreviated = [...reading.options].find(
    (option) => /^--(?:e|so)/.test(option) && !reading.syntax.text.has(option),
  );
  if (abbreviated) return { text: abbreviated, source: abbreviated };
  return given.find((each) => !isKnown(each) || !(isSed ? isPlainSed : isPlainAwk)(each.text));
}

function isPlainSed(program: string): boolean {
  PLAIN_SED_COMMAND.lastIndex = 0;
  while (PLAIN_SED_COMMAND.lastIndex < program.length) if (!PLAIN_SED_COMMAND.test(program)) return false;
  return true;
}

function isPlainAwk(program: string): boolean {
  // Without regular expressions and comments, it is certain where the strings are.
  const code = /[/#\\]/.test(program) ? program : program.replace(/"[^"]*"/g, '""');
  if (/system|getline|ARGV|SYMTAB|ENVIRON|@/.test(code)) return false;
  const print = code.indexOf('print');
  return print < 0 || !/[>|]/.test(code.slice(print).replaceAll('||', ''));
}
