// How edits are laid out in a journal frame: key bytes (2), text bytes or -1 (4), shelf time (8), key, text.

import { FRAME_HEADER, type Journal } from './journal.js';

const HEADER = 14;
const reused = Buffer.allocUnsafeSlow(256 * 1024);

export interface Edit {
  key: string;
  /** Null removes the key. */
  text: string | null;
  /** Above 0, the text stays in the journal until this time and never goes to lmdb. */
  shelvedUntil: number;
  /** Where it starts in its frame's body, once encoded. */
  offset: number;
}

/** The frame is valid until the next call. */
export function encodeFrame(edits: readonly Edit[]): Buffer {
  let most = FRAME_HEADER;
  for (const { key, text } of edits) most += HEADER + 3 * (key.length + (text?.length ?? 0));
  const frame = most <= reused.length ? reused : Buffer.allocUnsafe(most);
  let at = FRAME_HEADER;
  for (const edit of edits) {
    const keyBytes = frame.write(edit.key, at + HEADER);
    const textBytes = edit.text === null ? -1 : frame.write(edit.text, at + HEADER + keyBytes);
    frame.writeUInt16LE(keyBytes, at);
    frame.writeInt32LE(textBytes, at + 2);
    frame.writeDoubleLE(edit.shelvedUntil, at + 6);
    edit.offset = at - FRAME_HEADER;
    at += sizeAt(frame, at);
  }
  return frame.subarray(0, at);
}

export function* decodeFrame(body: Buffer): Iterable<Edit> {
  for (let at = 0; at < body.length; at += sizeAt(body, at)) yield editAt(body, at);
}

export function readEdit(journal: Journal, position: number): Edit | undefined {
  const header = journal.read(position, HEADER);
  const bytes = header && journal.read(position, sizeAt(header, 0));
  return bytes && editAt(bytes, 0);
}

function sizeAt(bytes: Buffer, at: number): number {
  return HEADER + bytes.readUInt16LE(at) + Math.max(0, bytes.readInt32LE(at + 2));
}

function editAt(bytes: Buffer, at: number): Edit {
  const keyEnd = at + HEADER + bytes.readUInt16LE(at);
  const textBytes = bytes.readInt32LE(at + 2);
  return {
    key: bytes.toString('utf8', at + HEADER, keyEnd),
    text: textBytes < 0 ? null : bytes.toString('utf8', keyEnd, keyEnd + textBytes),
    shelvedUntil: bytes.readDoubleLE(at + 6),
    offset: at,
  };
}
