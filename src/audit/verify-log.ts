import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { type ChainHead, EMPTY_CHAIN, readLink } from './chain.js';
import { firstSeqOf } from './file-names.js';
import { type Line, readLines } from './read-lines.js';

/** `file` is a path under the given directory. `line` counts from 1, and is 0 when no single line is at fault. */
export type Verification = { ok: true; events: number } | { ok: false; file: string; line: number; problem: string };

function follow(head: ChainHead, line: Line): ChainHead | { problem: string } {
  if (!line.whole) return { problem: 'the line is incomplete: the file was cut, or a write was interrupted' };
  const link = readLink(line.bytes);
  if ('problem' in link) return link;
  if (link.seq !== head.seq + 1) {
    return { problem: `expected seq ${head.seq + 1}, found ${link.seq}: events were removed, inserted or reordered` };
  }
  if (link.prev !== head.hash) return { problem: 'prev is not the hash of the event before: one of them was replaced' };
  return link;
}

/** Follows the chain through every `*.jsonl` file of a directory and names the first fault. */
export async function verifyLog(directory: string): Promise<Verification> {
  let head = EMPTY_CHAIN;
  let file = directory;
  let line = 0;
  const fault = (problem: string): Verification => ({ ok: false, file, line, problem });
  try {
    for (const name of (await readdir(directory)).filter((entry) => entry.endsWith('.jsonl')).sort()) {
      const firstSeq = head.seq + 1;
      file = join(directory, name);
      line = 0;
      for await (const lines of readLines(file)) {
        for (const each of lines) {
          line++;
          const next = follow(head, each);
          if ('problem' in next) return fault(next.problem);
          head = next;
        }
      }
      if ((firstSeqOf(name) ?? firstSeq) !== firstSeq) {
        line = 0;
        return fault(`the file's name does not fit the chain, which goes on with seq ${firstSeq} here`);
      }
    }
  } catch (error) {
    return fault(`cannot be read: ${(error as Error).message}`);
  }
  return head.seq > 0 ? { ok: true, events: head.seq } : fault('holds no audit events');
}
