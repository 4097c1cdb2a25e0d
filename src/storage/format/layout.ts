// The constants and shapes that readers and writers share. docs/file-format.md explains them.
import type { Schema } from "../../config/schema.js";
import type { FieldTotals } from "../index-reader.js";
import type { SortRule } from "../sort-key.js";

export const MAGIC = "\x89SWISH\r\n";
export const FORMAT_VERSION = 2;
/** The magic number and the version. */
export const SIGNATURE_BYTES = 12;
/** In sectors of their own, so that one torn write cannot spoil both. */
export const SLOT_OFFSETS = [512, 1024] as const;
export const SLOT_BYTES = 32;
export const HEADER_BYTES = 1536;

export const CHECKSUM_BYTES = 4;
export const SALT_BYTES = 4;

/** An occurrence of `InvertedTerms` has 23 bits for its document. */
export const MAX_SEGMENT_DOCUMENTS = 1 << 23;
export const STRINGS_PER_BLOCK = 16;

/** Checksummed pages somewhere in a file. */
export interface Extent {
  readonly offset: number;
  readonly length: number;
  /** Seeds the checksums, so that a page of another extent or another index never passes for one of these. */
  readonly salt: number;
}

export interface SegmentEntry {
  /** The terms. In a segment of format 1, which has no `tables`, the documents too. */
  readonly pages: Extent;
  readonly tables?: readonly Extent[];
  /** `pages` has a bit for each document, and `fields` is what the deleted ones add to the segment's totals. */
  readonly deletions?: { readonly count: number; readonly pages: Extent; readonly fields: Named<FieldTotals> };
  /** From a full build or a purge: merging it would cost more than it saves. */
  readonly settled: boolean;
}

/** What the list in a folder of slices says. */
export interface SliceList {
  /** The number of slices that paths are hashed to. Unset: a caller's function names them. */
  readonly count?: number;
  readonly files: readonly string[];
  /** The subfolder in which this commit's new slices wait until they are moved into place. */
  readonly staging: string;
  /** The files that this commit left out. */
  readonly dropped: readonly string[];
}

export interface CommitRecord {
  readonly schema: Schema;
  readonly indexedAt: number;
  readonly segments: readonly SegmentEntry[];
  readonly slices?: SliceList;
}

/** Below, offsets count an extent's content: its pages less their checksums. */
export interface ColumnLayout {
  readonly offset: number;
  readonly count: number;
  /** Widths below 8 hold `value - minimum + 1`, and 0 for no value. Width 8 holds a double, and NaN. */
  readonly width: 1 | 2 | 4 | 8;
  readonly minimum: number;
  /** In a sparse column, the row of each value. */
  readonly rows?: ColumnLayout;
}

export interface BlocksLayout {
  readonly offset: number;
  /** Where each block starts, and where the last one ends. */
  readonly starts: ColumnLayout;
}

export interface StoreLayout extends BlocksLayout {
  readonly firstDocuments: ColumnLayout;
}

export interface DictionaryLayout {
  readonly terms: number;
  /** From the leaves up to the root. */
  readonly levelOffsets: readonly number[];
  readonly rootLength: number;
}

export interface SortedStringsLayout extends SortRule {
  readonly keys: BlocksLayout;
  readonly ranks: ColumnLayout;
}

export type Named<Value> = readonly (readonly [name: string, value: Value])[];

export interface FieldLayout extends FieldTotals {
  readonly lengths: ColumnLayout;
}

/** What ends the extent of a segment's terms. */
export interface SegmentDirectory {
  readonly dictionary: DictionaryLayout;
  /** How many documents each table has. */
  readonly tables: readonly number[];
  readonly fields: Named<FieldTotals>;
}

/** What ends a table of documents. */
export interface TableDirectory {
  readonly documents: number;
  readonly fields: Named<FieldLayout>;
  readonly paths: BlocksLayout;
  readonly pathHashesOffset: number;
  readonly sequences: ColumnLayout;
  readonly fingerprints: ColumnLayout;
  /** Size, time, and every property that is a number or a date. */
  readonly numbers: Named<ColumnLayout>;
  readonly sortedStrings: Named<SortedStringsLayout>;
  readonly propertyNames: readonly string[];
  readonly properties: StoreLayout;
  readonly text: StoreLayout;
}
