// Walks the syntax tree of a command line to all that would run, be set or be opened.

import {
  type AndOr,
  type Assignment,
  type Command,
  type For,
  forEachChild,
  type ParsedScript,
  parse,
  type Redirect,
  type Select,
  type SyntaxNode,
  type Word,
} from 'unbash';
import { shorten } from '../../../base/text/shorten.js';
import { charge } from '../../../base/work-budget.js';
import { type Inspection, STEPS_PER_NODE } from '../inspection.js';
import { judgeCommand } from '../judge-command.js';
import { judgeNode, sourceOf } from '../judge-node.js';
import { type Argument, HOLE, hasHole, written } from './argument.js';
import { expandText, expandWord, hereDocumentText } from './expand-word.js';
import { either } from './folders.js';
import { type KnownValues, unchanged } from './known-values.js';
import { LONGEST, setAside } from './long-script.js';
import { foundBy } from './printed-values.js';
import { judgeRedirect } from './redirects.js';
import { holdsSecret } from './variable-names.js';
import { judgeArithmetic, judgeSetting, noteNumber, noteValue } from './variables.js';

/** After these, a number that was assigned inside them may not have been. */
const KEEPS_NUMBERS = new Set(['Statement', 'Command', 'Word', 'ArithmeticCommand']);
/** It means itself, apart from the quotes round it. */
const PLAIN_WORD = /^(?:[\w./:=,@%+-]+|'[^']*'|"[^"$`\\]*")$/;
const MOST_FILTERS = 8;
/** A loop over more words than this is judged once, for a value that is not known. */
const MOST_ROUNDS = 32;

export function judgeScript(inspection: Inspection, script: Argument, posix: boolean): void {
  if (hasHole(script)) inspection.notUnderstood(script.source, 'is a command line that is known only at run time');
  // What is known of it may still be denied.
  const whole = hasHole(script) ? script.text.replaceAll(HOLE, '${_}') : script.text;
  charge(whole.length);
  let short = whole.length > LONGEST ? setAside(whole) : { source: whole, passages: [] };
  const tooLong = (): void => inspection.reportFirst(`the command is longer than ${LONGEST} characters`);
  if (short.source.length > LONGEST) {
    tooLong();
    // The commands round its here-documents may still be denied.
    short = setAside(whole, false);
    if (short.source.length > LONGEST) return;
  }
  const { source, passages } = short;
  const outer = inspection.script;
  inspection.script = { source, posix, passages, scope: {} };
  inspection.hasInput ||= /[|<]|>\(/.test(source);
  inspection.spend(costOfParsing(source));
  walk(inspection, parse(source));
  if (passages.some(({ confirmed }) => !confirmed)) tooLong();
  inspection.script = outer;
}

function walk(inspection: Inspection, node: SyntaxNode, input?: Argument): void {
  const { numbers, values, isFed } = inspection;
  const isRedirected = redirectsInput(node);
  inspection.isFed ||= isRedirected;
  if (node.type === 'Word') inspection.spend(costOfParsing(node.text));
  else if (node.type === 'HereDocBody') inspection.spend(node.text.length);
  inspection.descend(() => (node.type === 'Command' ? visitCommand(inspection, node, input) : visit(inspection, node)));
  // `exec < file` lasts for the rest of the line.
  if (isRedirected && !(node.type === 'Command' && node.name?.text === 'exec')) inspection.isFed = isFed;
  if (inspection.numbers === numbers && inspection.values === values) return;
  const isBackground = node.type === 'Statement' && node.background;
  if (KEEPS_NUMBERS.has(node.type) && !isBackground) return;
  inspection.numbers = numbers;
  if (node.type !== 'AndOr') keepOnly(inspection, values);
}

function redirectsInput(node: SyntaxNode): boolean {
  if (node.type === 'ProcessSubstitution') return node.text.startsWith('>');
  if (node.type === 'Redirected') return node.redirects.some(isInput);
  return node.type === 'Command' && (node.prefix.some(isInput) || node.suffix.some(isInput));
}

function isInput(item: SyntaxNode): boolean {
  return (
    item.type === 'HereDoc' || item.type === 'HereString' || (item.type === 'Redirect' && item.operator.startsWith('<'))
  );
}

/** Forgets the values that were set since `sure`, by commands that may not have run in this shell. */
function keepOnly(inspection: Inspection, sure: KnownValues | undefined): void {
  inspection.values &&= sure && unchanged(sure, inspection.values);
}

/** The parser reads a text again for each substitution that is open in it. */
function costOfParsing(text: string): number {
  if (text.length < 1000) return text.length;
  const open = text.split(/\$[({[]/).length - text.split(/[)}\]]/).length;
  return text.length * Math.max(1, open);
}

function walkChildren(inspection: Inspection, node: SyntaxNode): void {
  forEachChild(node, (child) => walk(inspection, child));
}

function visit(inspection: Inspection, node: SyntaxNode): void {
  switch (node.type) {
    case 'Script':
      visitScript(inspection, node);
      return;
    case 'Statement':
      walk(inspection, node.command);
      return;
    case 'AndOr':
      visitChain(inspection, node);
      return;
    case 'Pipeline': {
      const { numbers, values, isFed } = inspection;
      for (const [at, command] of node.commands.entries()) {
        inspection.isFed = isFed || at > 0;
        const takesNames = values && at < MOST_FILTERS && command.type === 'Command' && command.name?.text === 'xargs';
        const found = takesNames ? foundBy(node.commands.slice(0, at)) : undefined;
        walk(inspection, command, found && written(HOLE, '(found paths)', { found, neverOption: true }));
        keepOnly(inspection, values);
        inspection.numbers = numbers;
      }
      inspection.isFed = isFed;
      return;
    }
    case 'Redirected':
      for (const redirect of node.redirects) walk(inspection, redirect);
      walk(inspection, node.command);
      return;
    case 'For':
    case 'Select':
      visitFor(inspection, node);
      return;
    case 'ArithmeticFor':
      for (const part of sourceOf(inspection, node.pos + 'for'.length, node.body.pos)
        .trimEnd()
        .replace(/(?<=[\s;)])(?:do|\{)$/, '')
        .split(';')) {
        const { numbers } = inspection;
        judgeArithmetic(inspection, part);
        // Only the first part surely runs before the body.
        if (!part.trimStart().startsWith('((') || !node.initialize) inspection.numbers = numbers;
      }
      repeat(inspection, () => walkChildren(inspection, node));
      return;
    case 'While':
      repeat(inspection, () => walkChildren(inspection, node));
      return;
    case 'Subshell':
    case 'ProcessSubstitution':
      inspection.apart(inspection.folders, () => walkChildren(inspection, node));
      break;
    case 'CommandExpansion':
      // `${ command; }` runs in this shell.
      if (node.text.startsWith('${')) walkChildren(inspection, node);
      else inspection.apart(inspection.folders, () => walkChildren(inspection, node));
      break;
    default:
      walkChildren(inspection, node);
  }
  judgeNode(inspection, node);
}

function visitScript(inspection: Inspection, script: ParsedScript): void {
  const outer = inspection.script;
  if (script.source !== undefined) inspection.script = { ...outer, source: script.source, passages: [] };
  for (const statement of script.commands) walk(inspection, statement);
  const error = script.errors?.[0];
  if (error)
    inspection.notUnderstood(sourceOf(inspection, script.pos, script.end), `does not parse: ${shorten(error.message)}`);
  inspection.script = outer;
}

function visitCommand(inspection: Inspection, command: Command, piped: Argument | undefined): void {
  const { name, prefix, suffix } = command;
  const words: Argument[] = [];
  let input = piped;
  let afterBoth = false;
  for (const item of name ? [...prefix, name, ...suffix] : prefix) {
    if (item.type === 'Word') {
      addWord(inspection, item, words);
      // To sh, `a &>file b` is two commands.
      if (afterBoth && inspection.script.posix)
        inspection.notUnderstood('&>', 'means something else to sh than to Bash');
    } else if (item.type === 'Assignment') {
      const value = assignedValue(inspection, item);
      if (words.length > 0) words.push(written(`${item.name}=${value.text}`, item.text, { plain: value.plain }));
      // `IFS= read` changes how that one line is split, and no more.
      else if (item.name !== 'IFS' || name?.text !== 'read')
        judgeAssignment(inspection, item, value, name !== undefined);
    } else if (item.type === 'Redirect') {
      if (item.descriptor?.type === 'FileDescriptorVariable' || !PLAIN_WORD.test(item.target?.text ?? ''))
        walkChildren(inspection, item);
      else passWord(inspection, item.target?.text ?? '');
      judgeRedirect(inspection, item, name === undefined);
      afterBoth ||= item.operator.startsWith('&');
      if (item.operator.startsWith('<') || item.descriptor) input = isOutputOnly(item) ? input : undefined;
    } else {
      walk(inspection, item);
      const text =
        item.type === 'HereDoc'
          ? hereDocumentText(item, inspection.script.passages)
          : item.target && expandText(inspection, item.target);
      input = item.descriptor ? undefined : text;
    }
  }
  judgeCommand(inspection, words, input);
}

/** Most words hold nothing to visit or expand, and only cost their reading. */
function addWord(inspection: Inspection, word: Word, words: Argument[]): void {
  const { text } = word;
  const plain = PLAIN_WORD.test(text);
  if (plain || (word.parts === undefined && !/[`$]/.test(text))) passWord(inspection, text);
  else walk(inspection, word);
  if (plain) words.push(written(text[0] === '"' || text[0] === "'" ? text.slice(1, -1) : text, text));
  else words.push(...expandWord(inspection, word));
}

function passWord(inspection: Inspection, text: string): void {
  inspection.spend(costOfParsing(text));
  charge(STEPS_PER_NODE);
}

function isOutputOnly({ descriptor }: Redirect): boolean {
  return descriptor?.type === 'FileDescriptor' && descriptor.value !== 0;
}

function assignedValue(inspection: Inspection, assignment: Assignment): Argument {
  const { index, value, text } = assignment;
  const { numbers } = inspection;
  walkChildren(inspection, assignment);
  if (index) judgeArithmetic(inspection, index.text);
  inspection.numbers = numbers;
  if (value.type === 'Word') return expandText(inspection, value);
  const keyed = value.elements.find((element) => element.text.startsWith('['));
  if (keyed) inspection.notUnderstood(keyed.text, 'is a subscript that is evaluated at run time');
  return written(HOLE, text);
}

function judgeAssignment(inspection: Inspection, assignment: Assignment, value: Argument, exported: boolean): void {
  const { name, append, index } = assignment;
  const isNumber = !append && !index && assignment.value.type === 'Word' && isNumberWord(assignment.value);
  judgeSetting(inspection, { name, value, exported, isNumber });
  if (isNumber && !exported) noteNumber(inspection, name);
  if (!exported && !append && !index) noteValue(inspection, name, value);
}

function isNumberWord({ text, parts }: Word): boolean {
  return (
    /^(?:-?\d+|\$[?#]|\{\d+\.\.\d+\})$/.test(text) || (parts?.length === 1 && parts[0]?.type === 'ArithmeticExpansion')
  );
}

/** After `cd x &&` the shell is surely in `x`. After `cd x;` or `cd x ||` it may be in either folder. */
function visitChain(inspection: Inspection, { commands, operators }: AndOr): void {
  const { numbers } = inspection;
  let all = inspection.folders;
  let sure = inspection.values;
  for (const [at, command] of commands.entries()) {
    const isAlternative = operators[at - 1] === '||';
    if (isAlternative) {
      inspection.folders = all;
      inspection.numbers = numbers;
      keepOnly(inspection, sure);
    }
    walk(inspection, command);
    if (at === 0) sure = inspection.values;
    else if (isAlternative) keepOnly(inspection, sure);
    all = either(all, inspection.folders);
    if (isAlternative) inspection.numbers = numbers;
    else if (command.type === 'Command' && inspection.arrival) inspection.folders = inspection.arrival.folders;
  }
  inspection.folders = all;
  keepOnly(inspection, sure);
}

function visitFor(inspection: Inspection, { type, name, wordlist, body }: For | Select): void {
  for (const word of wordlist ?? []) walk(inspection, word);
  const isNumber = type === 'For' && wordlist?.every(isNumberWord) === true;
  const words = inspection.values && type === 'For' ? wordlist?.flatMap((word) => expandWord(inspection, word)) : [];
  judgeSetting(inspection, { name: name.text, isNumber, value: words?.find(holdsSecret) });
  if (isNumber) noteNumber(inspection, name.text);
  const isShort = words?.length && words.length <= MOST_ROUNDS && !words.some(({ splits }) => splits);
  const rounds = isShort ? words : [isNumber ? written(HOLE, name.text, { plain: true }) : undefined];
  repeat(inspection, () => {
    for (const value of rounds) {
      const { values } = inspection;
      if (value) noteValue(inspection, name.text, value);
      walk(inspection, body);
      keepOnly(inspection, values);
    }
  });
}

/** A loop that changes the folder starts its next round from anywhere, and one that sets a variable from any value. */
function repeat(inspection: Inspection, round: () => void): void {
  const { folders, rules, values } = inspection;
  round();
  keepOnly(inspection, values);
  if (inspection.folders === folders && inspection.values === values) return;
  if (inspection.folders !== folders) inspection.folders = undefined;
  if (rules.paths || rules.redirects || rules.effects) round();
}
