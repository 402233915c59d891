// Codex's patch format. Its versions differ on where an indented marker counts, so here one counts everywhere.
import { quote } from '../../base/text/shorten.js';
import { charge } from '../../base/work-budget.js';
import type { PatchPaths } from './patch-paths.js';

const BEGIN = '*** Begin Patch';
const END = '*** End Patch';
const FILE_MARKER = /^\*\*\* (?:(?:Add|Delete|Update) File|Move to): ?/;
const HEREDOC = /^<<(['"]?)EOF\1$/;
const STEPS_PER_MARKER = 100;
const SPACE = /\p{White_Space}/u;

export function isCodexPatch(lines: readonly string[]): boolean {
  return lines.some((line) => trim(line) === BEGIN);
}

export function readCodexPatch(lines: readonly string[]): PatchPaths {
  const paths: string[] = [];
  let unclear = isFramed(lines) ? undefined : `the patch does not run from "${BEGIN}" to "${END}"`;
  for (const line of lines) {
    if (!line.includes('***')) continue;
    charge(STEPS_PER_MARKER + line.length * 4);
    const text = trim(line);
    const marker = FILE_MARKER.exec(text)?.[0];
    if (marker !== undefined) paths.push(...pathsIn(text.slice(marker.length)));
    // Some versions keep the spaces that end a move's line.
    if (marker?.includes('Move')) paths.push(line.slice(line.indexOf(marker) + marker.length).replace(/\r$/, ''));
    // Another marker may change what the paths mean, as one that picks another machine does.
    const isMarker = line.startsWith('*') || text.startsWith('*** Environment');
    if (isMarker && !marker?.endsWith(' ') && ![BEGIN, END, '*** End of File'].includes(text)) {
      unclear ??= `the patch has the unknown marker ${quote(text)}`;
    }
  }
  return { paths, unclear };
}

/** Some other tools that take this format end a path at its first colon. */
function pathsIn(text: string): string[] {
  const colon = text.indexOf(':');
  return colon < 2 ? [text] : [text, text.slice(0, colon)];
}

/** Codex also takes a patch that is wrapped in a here-document's first and last lines. */
function isFramed(lines: readonly string[]): boolean {
  const isText = (line: string): boolean => trim(line) !== '';
  const [first, last] = [lines.findIndex(isText), lines.findLastIndex(isText)];
  const at = (index: number): string => trim(lines[index] ?? '');
  const inset = HEREDOC.test(at(first)) && at(last).endsWith('EOF') ? 1 : 0;
  return at(first + inset) === BEGIN && at(last - inset) === END;
}

/** As Rust trims, which unlike JavaScript takes U+0085 for a space and U+FEFF for none. */
function trim(line: string): string {
  let [start, end] = [0, line.length];
  while (start < end && SPACE.test(line.charAt(start))) start++;
  while (end > start && SPACE.test(line.charAt(end - 1))) end--;
  return line.slice(start, end);
}
