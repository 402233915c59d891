import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';

const LINE_FEED = 0x0a;
const CHUNK_BYTES = 256 * 1024;

export interface Line {
  /** Without the line feed. */
  bytes: Buffer;
  /** Where in the file the line starts. */
  offset: number;
  /** False for a last line that no line feed ends. */
  whole: boolean;
}

/** A file's lines, a chunk's worth at a time, in the memory of one chunk and one line. */
export async function* readLines(path: string): AsyncGenerator<Line[]> {
  const chunks: AsyncIterable<Buffer> = createReadStream(path, { highWaterMark: CHUNK_BYTES });
  let pieces: Buffer[] = [];
  let offset = 0;
  for await (const chunk of chunks) {
    const lines: Line[] = [];
    let start = 0;
    for (let end = chunk.indexOf(LINE_FEED); end !== -1; end = chunk.indexOf(LINE_FEED, start)) {
      const piece = chunk.subarray(start, end);
      const bytes = pieces.length === 0 ? piece : Buffer.concat([...pieces, piece]);
      lines.push({ bytes, offset, whole: true });
      pieces = [];
      offset += bytes.length + 1;
      start = end + 1;
    }
    if (start < chunk.length) pieces.push(chunk.subarray(start));
    yield lines;
  }
  if (pieces.length > 0) yield [{ bytes: Buffer.concat(pieces), offset, whole: false }];
}

/** A file's lines from the last to the first, reading no further back than the caller goes. */
export async function* readLinesBackwards(path: string): AsyncGenerator<Line> {
  const file = await open(path, 'r');
  try {
    let position = (await file.stat()).size;
    let pieces: Buffer[] = [];
    let whole = false;
    while (position > 0) {
      let chunk = Buffer.alloc(Math.min(CHUNK_BYTES, position));
      position -= chunk.length;
      const { bytesRead } = await file.read(chunk, 0, chunk.length, position);
      if (bytesRead < chunk.length) throw new Error(`${path} changed while it was being read`);
      for (let feed = chunk.lastIndexOf(LINE_FEED); feed !== -1; feed = chunk.lastIndexOf(LINE_FEED)) {
        const bytes = Buffer.concat([chunk.subarray(feed + 1), ...pieces]);
        if (whole || bytes.length > 0) yield { bytes, offset: position + feed + 1, whole };
        pieces = [];
        whole = true;
        chunk = chunk.subarray(0, feed);
      }
      pieces.unshift(chunk);
    }
    const bytes = Buffer.concat(pieces);
    if (whole || bytes.length > 0) yield { bytes, offset: 0, whole };
  } finally {
    await file.close();
  }
}
