import type { Exclusion, ParserInput } from "../parsing/document-parser.js";
import type { DocumentRecord, ForwardSegment } from "../storage/segment-contents.js";

/** A document on its way to a segment, its body apart. Plain data, so that it can go to another thread. */
export interface Task extends ParserInput, Pick<DocumentRecord, "sequence" | "size" | "modified" | "fingerprint"> {
  /** The index holds an older version. */
  readonly replaces?: boolean;
}

/** What has come of the tasks since the last such report. */
export interface Findings {
  added: number;
  updated: number;
  bytes: number;
  words: number;
  readonly warnings: string[];
  /** The fields that `auto` made. */
  readonly addedFields: string[];
  readonly excluded: { readonly task: Task; readonly reason: Exclusion }[];
  readonly failed: { readonly task: Task; readonly message: string }[];
  /** The paths of documents that a later one with the same path replaced. */
  readonly repeated: string[];
  /** Encoded, unless the run makes forward ones. */
  readonly segments: (Uint8Array | ForwardSegment)[];
}

export function noFindings(): Findings {
  return {
    added: 0,
    updated: 0,
    bytes: 0,
    words: 0,
    warnings: [],
    addedFields: [],
    excluded: [],
    failed: [],
    repeated: [],
    segments: [],
  };
}

/** The memory of a segment, which moves between threads and is used again. */
export function memoryOf(segment: Uint8Array | ForwardSegment): ArrayBuffer {
  return ("terms" in segment ? segment.terms.occurrences : segment).buffer as ArrayBuffer;
}
