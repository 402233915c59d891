const LOG_FILE = /^(\d{16})\.jsonl$/;
const TORN_FILE = /^(\d{16})-[0-9a-f]{8}\.torn$/;

// Sixteen digits hold every safe integer, so names sort as their numbers do.
function padded(seq: number): string {
  return String(seq).padStart(16, '0');
}

function seqIn(pattern: RegExp, name: string): number | undefined {
  const digits = pattern.exec(name)?.[1];
  return digits === undefined ? undefined : Number(digits);
}

export function logFileName(firstSeq: number): string {
  return `${padded(firstSeq)}.jsonl`;
}

/** The `seq` that a log file starts with. Undefined for any other file. */
export function firstSeqOf(name: string): number | undefined {
  return seqIn(LOG_FILE, name);
}

export function tornFileName(seq: number, sha256: string): string {
  return `${padded(seq)}-${sha256.slice(0, 8)}.torn`;
}

/** The `seq` that a torn line would have had. Undefined for any other file. */
export function tornSeqOf(name: string): number | undefined {
  return seqIn(TORN_FILE, name);
}
