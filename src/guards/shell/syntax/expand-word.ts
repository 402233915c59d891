// Turns a parsed word into the arguments that the shell would make of it.

import type { Command, HereDoc, ParsedScript, Word, WordPart } from 'unbash';
import type { Inspection } from '../inspection.js';
import { type Argument, HOLE, hasHole, written } from './argument.js';
import { expandShellBraces } from './braces.js';
import { survivesUnquoted } from './known-values.js';
import { type Passages, restorePassages } from './long-script.js';
import { printedValue } from './printed-values.js';

/** What `<(...)` becomes. */
export const PIPE_FILE = '/dev/fd/63';

const NUMBER = /^\$(?:[?$#!]|RANDOM|\{#.*)$/s;
const FOLDER = /^(?:\$(HOME|PWD)|\$\{(HOME|PWD)\}|\$\(pwd\)|`pwd`)$/;

/** A word in the making. In `text` all that was quoted is escaped, so braces and globs can still be told. */
interface Draft {
  text: string;
  splits: boolean;
  /** `$HOME` or `$PWD` opens the word. */
  folder?: string;
  neverOption?: boolean;
  /** The shell neither splits it nor matches it against files. */
  isText: boolean;
  /** Whether all of its holes so far are plain. */
  plain?: boolean;
  mayBeEmpty?: boolean;
  found?: readonly string[];
}

export function expandWord(inspection: Inspection, word: Word): Argument[] {
  const source = word.text;
  if (word.parts === undefined && !source.includes('{')) return [written(word.value, source)];
  const only = word.parts?.length === 1 ? word.parts[0] : undefined;
  if (only?.type === 'SingleQuoted') return [written(only.value, source)];
  const draft = draftOf(inspection, word, false);
  const texts = draft.text.includes('{') ? expandShellBraces(draft.text, inspection.spend) : [draft.text];
  if (texts === undefined) return [written(HOLE, source, { splits: true })];
  const kept = texts.length > 1 && !/["']/.test(source) ? texts.filter(Boolean) : texts;
  return kept.map((text) => {
    const argument = written(unescaped(text), source, draft);
    if (isGlob(text)) argument.glob = text;
    return argument;
  });
}

/** A word where the shell neither splits nor matches files: the value of an assignment, or a here-string. */
export function expandText(inspection: Inspection, word: Word): Argument {
  const { text, plain, mayBeEmpty, found } = draftOf(inspection, word, true);
  return written(unescaped(text), word.text, { plain, mayBeEmpty, found });
}

export function hereDocumentText(document: HereDoc, passages: Passages): Argument {
  const { body, delimiter, operator } = document;
  const parts = delimiter?.quoted ? undefined : body.parts;
  const marked = parts?.map((part) => (part.type === 'Literal' ? part.text : HOLE)).join('') ?? body.text;
  let text = restorePassages(passages, marked, document);
  if (!delimiter?.quoted) {
    text = text.replace(/\\([$`\\])|\\\n/g, '$1');
  }
  return written(operator === '<<-' ? text.replace(/^\t+/gm, '') : text, passages.length > 0 ? text : body.text);
}

function draftOf(inspection: Inspection, word: Word, isText: boolean): Draft {
  const draft: Draft = {
    text: '',
    splits: false,
    folder: undefined,
    neverOption: undefined,
    isText,
    plain: undefined,
    mayBeEmpty: undefined,
    found: undefined,
  };
  if (word.parts === undefined) draft.text = unquoted(word.text);
  for (const part of word.parts ?? []) add(inspection, draft, part, false);
  if (draft.folder && /^\0(?:\/|$)/.test(draft.text)) draft.text = draft.folder + draft.text.slice(1);
  else if (draft.folder) Object.assign(draft, { splits: true, plain: false });
  if (draft.text !== HOLE) draft.found = undefined;
  // With nothing in them, the holes could leave an option, a home folder or a way up.
  if (draft.mayBeEmpty && /^\0+(?:-|~\/)|\.\0+\.(?:\/|$)/.test(draft.text))
    Object.assign(draft, { plain: false, neverOption: false });
  return draft;
}

function add(inspection: Inspection, draft: Draft, part: WordPart, quoted: boolean): void {
  switch (part.type) {
    case 'Literal':
      draft.text += quoted ? escaped(part.value) : unquoted(part.text);
      return;
    case 'SingleQuoted':
    case 'AnsiCQuoted':
      draft.text += escaped(part.value);
      return;
    case 'DoubleQuoted':
    case 'LocaleString':
      for (const child of part.parts) add(inspection, draft, child, true);
      return;
    case 'Glob':
    case 'BraceExpansion':
      if (part.parts === undefined) {
        draft.text += unquoted(part.text);
        return;
      }
      draft.text += part.text.at(0);
      for (const child of part.parts) add(inspection, draft, child, false);
      draft.text += part.text.at(-1);
      return;
    case 'ProcessSubstitution':
      draft.text += PIPE_FILE;
      return;
    default:
      addExpansion(inspection, draft, part, quoted);
  }
}

function addExpansion(inspection: Inspection, draft: Draft, part: WordPart, quoted: boolean): void {
  const isWhole = quoted || (draft.isText && inspection.values !== undefined);
  const printed =
    isWhole && part.type === 'CommandExpansion' ? printedText(part.script, inspection.script.passages) : undefined;
  if (printed !== undefined) {
    draft.text += escaped(printed);
    return;
  }
  const value = inspection.values && knownValue(inspection, part);
  if (value && (isWhole || survivesUnquoted(value)) && !(draft.isText && value.glob !== undefined)) {
    inspection.spend(value.text.length);
    draft.mayBeEmpty ||= value.mayBeEmpty;
    draft.neverOption ||= draft.text === '' && (value.plain || value.neverOption);
    if (hasHole(value))
      Object.assign(draft, { plain: value.plain === true && draft.plain !== false, found: value.found });
    draft.text += value.glob ?? escaped(value.text);
    return;
  }
  const folder = draft.text === '' ? FOLDER.exec(part.text) : null;
  if (folder) draft.folder = (folder[1] ?? folder[2]) === 'HOME' ? '~' : '.';
  else if (NUMBER.test(part.text)) draft.neverOption ||= draft.text === '';
  else if (!quoted && part.type !== 'ArithmeticExpansion') draft.splits = true;
  else if (part.type !== 'CommandExpansion' && part.text.includes('@')) draft.splits = true;
  if (!folder) Object.assign(draft, { plain: false, found: undefined });
  draft.text += HOLE;
}

function knownValue(inspection: Inspection, part: WordPart): Argument | undefined {
  if (part.type === 'CommandExpansion') return printedValue(part.script, part.text);
  if (NUMBER.test(part.text)) return written(HOLE, part.text, { plain: true, mayBeEmpty: part.text === '$!' });
  const [, bare, braced] = /^\$(?:(\w+)|\{(\w+)\})$/.exec(part.text) ?? [];
  return inspection.lookUp(bare ?? braced ?? '');
}

/** The output of `cat <<EOF`, which is how agents pass a long message. */
function printedText(script: ParsedScript | undefined, passages: Passages): string | undefined {
  const only = script?.commands.length === 1 ? script.commands[0]?.command : undefined;
  if (only?.type !== 'Command' || !isBareCat(only)) return undefined;
  const [input] = only.suffix;
  if (input?.type !== 'HereDoc' || input.descriptor) return undefined;
  const { text } = hereDocumentText(input, passages);
  let end = text.length;
  while (text[end - 1] === '\n') end--;
  return text.slice(0, end);
}

function isBareCat({ name, prefix, suffix }: Command): boolean {
  return name?.text === 'cat' && prefix.length === 0 && suffix.length === 1;
}

function isGlob(text: string): boolean {
  const bare = text.includes('\\') ? text.replace(/\\./gs, '_') : text;
  return /[*?]/.test(bare) || (bare.includes('[') && bare.lastIndexOf(']') > bare.indexOf('['));
}

function escaped(text: string): string {
  return /[\\*?[\]{},]/.test(text) ? text.replace(/[\\*?[\]{},]/g, '\\$&') : text;
}

function unquoted(text: string): string {
  return text.includes('\\')
    ? text.replace(/\\(.?)/gs, (_, next) => (next === '\n' ? '' : escaped(next || '\\')))
    : text;
}

function unescaped(text: string): string {
  return text.includes('\\') ? text.replace(/\\(.)/gs, '$1') : text;
}
