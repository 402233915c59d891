import type { Source } from '../policy/vocabulary.js';
import type { ProvenanceFacts } from './provenance/prove.js';

/** How a source first tainted a session. */
export interface TaintMark {
  time: number;
  tool?: string;
}

export interface MemoryEntry {
  writtenAt: number;
  /** Set when it may be used in one session only: whether that is this one. */
  ownSession?: boolean;
}

/** What is known of the call's session, as far as the tool's policy needs it. */
export interface SessionFacts {
  taint: ReadonlyMap<Source, TaintMark>;
  /** The sources received that do not taint. */
  received: readonly Source[];
  attributed: boolean;
  startedAt?: number;
  /** This tool has been allowed in the session. */
  usedBefore: boolean;
  /** `<order id>:<step id>` of each step that has succeeded since the last write. */
  succeeded: ReadonlySet<string>;
  /** This `call_id` was allowed before, and was itself the last write. */
  retried: boolean;
  provenance?: ProvenanceFacts;
  /** By memory store, then by the digest of the entry's key. */
  memory: ReadonlyMap<string, ReadonlyMap<string, MemoryEntry>>;
}

export const NEW_SESSION: SessionFacts = {
  taint: new Map(),
  received: [],
  attributed: false,
  usedBefore: false,
  succeeded: new Set(),
  retried: false,
  memory: new Map(),
};
