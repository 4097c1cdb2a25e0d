import type { Schema } from "../config/schema.js";
import type { DocumentRecord, PropertyValue } from "./segment-contents.js";

export { END } from "./format/constants.js";

/** The live documents of one segment that hold one term, in ascending order. Deleted ones never show. */
export interface Postings {
  /** -1 before the first move, `END` after the last document. */
  readonly document: number;
  /** Occurrences in this document, and how many of them carry each flag of `Structure`. */
  readonly frequency: number;
  readonly inTitle: number;
  readonly inHeading: number;
  readonly inEmphasis: number;
  readonly inComment: number;
  readonly inMeta: number;
  /** After `readPositions`, the first `frequency` entries describe the occurrences. The arrays may be replaced. */
  readonly positions: Uint32Array;
  readonly structures: Uint8Array;
  advance(): number;
  /** Moves to the first document at or after `target`, and never backwards. */
  seek(target: number): number;
  readPositions(): void;
  /** How many documents the whole list yields. Free unless the segment has deletions. Does not move the cursor. */
  liveCount(): number;
}

/** The words of one field, in the order of their UTF-8 bytes. It stands before the first until it is moved. */
export interface TermCursor {
  advance(): boolean;
  /** Moves to the first word at or after this one, in either direction. False if there is none. */
  seek(word: string): boolean;
  word(): string;
  /** Orders the words that two cursors of one kind of index stand on, whatever their fields, with no string made. */
  compareWords(other: this): number;
  /** Deleted documents included, so a word may turn out to have no postings. */
  readonly documentCount: number;
  postings(): Postings;
}

export interface NumberColumn {
  get(document: number): number;
}

export interface SortColumn {
  /** Orders the documents of one table, with no string made. Equal keys rank equal; no value is -Infinity. */
  rank(document: number): number;
  /** Compares across tables with `<`. For a string it is `sortKeyOf` the value. */
  key(document: number): PropertyValue | undefined;
}

/**
 * One immutable segment. Any call may throw `index-damaged`. Document numbers ascend with paths in what
 * `encodeSegment` made; a segment that a commit joined from several has such a run for each of them.
 */
export interface SegmentReader {
  /** Documents are numbered from 0 up to this, deleted ones included. */
  readonly documentCount: number;
  readonly liveCount: number;
  isLive(document: number): boolean;
  /** The fields that have words here. */
  fields(): string[];
  postings(field: string, word: string): Postings | undefined;
  /** The field's words that start with `prefix`. */
  terms(field: string, prefix?: string): TermCursor;
  /** Words in the field; 0 for a document without it. */
  fieldLengths(field: string): NumberColumn;
  path(document: number): string;
  /** The live document with this path. */
  findPath(path: string): number | undefined;
  /** Any property by its own name (not an alias): path, size and time too. */
  property(document: number, name: string): PropertyValue | undefined;
  /** All that was stored, for copying: slower than the calls above. */
  record(document: number): DocumentRecord;
}

/** Over the live documents, so that they do not depend on an index's history. */
export interface FieldTotals {
  readonly words: number;
  /** Documents with at least one word in the field. */
  readonly documents: number;
}

/** An index as one commit left it. Later writes do not show. */
export interface IndexSnapshot {
  readonly schema: Schema;
  /** Seconds since the epoch, at the commit. */
  readonly indexedAt: number;
  /** Live documents. A path is live in one segment at most. */
  readonly documentCount: number;
  readonly fieldTotals: ReadonlyMap<string, FieldTotals>;
  readonly segments: readonly SegmentReader[];
  readonly bytes: number;
  /** Whether opening the location again could give something else. Costs a `stat` and one small read. */
  hasChanged(): boolean;
  close(): void;
}
