// What `export` writes and a browser reads. docs/static-search.md describes the files.
import type { Schema } from "../../config/schema.js";
import { PAGE_CONTENT } from "./constants.js";
import type { SegmentDirectory } from "./layout.js";

/** It changes whenever an older `search.js` could misread an export. */
export const EXPORT_VERSION = 1;
/** A name is hexadecimal, and short enough to stand in a document's record as a number. */
export const NAME_DIGITS = 12;
/** A pack of postings is cut into chunks of this size, since a search may need only a part of a common word's. */
export const PIECE_BYTES = 4 * PAGE_CONTENT;

/** In a list of names that stand end to end. */
export function nameAt(names: string, place: number): string {
  return names.slice(place * NAME_DIGITS, (place + 1) * NAME_DIGITS);
}

export function chunkFile(name: string): string {
  return `chunks/${name}.bin`;
}

/** The content of an extent, cut into chunks. */
export interface ChunkList {
  readonly names: string;
  readonly lengths: readonly number[];
  /** Where the parts start and end that nearly every search reads, and the chunk that has them all once more. */
  readonly preloaded: { readonly name: string; readonly ranges: readonly (readonly [start: number, end: number])[] };
}

/**
 * The dictionary. A block is a run of packs. Each has two varints, its terms and its bytes of postings; the name of each
 * of its pieces, as bytes; and its terms. A term is five varints (the bytes that its key shares with the one before and
 * adds, and the three numbers of its `TermEntry`) and the added bytes.
 */
export interface BlockList {
  readonly names: string;
  readonly firstKeys: readonly string[];
}

export interface Manifest {
  readonly version: number;
  readonly schema: Schema;
  readonly indexedAt: number;
  /** The size of all chunks, unpacked. */
  readonly bytes: number;
  /** A path that starts with `root` is linked as the rest of it, after `base`. That counts from the export's folder. */
  readonly links: { readonly root: string; readonly base: string };
  /** The terms of the field `swishlanguage`, the commonest first, which opening an index asks for. */
  readonly languages: readonly { readonly word: string; readonly documents: number }[];
  readonly directory: SegmentDirectory;
  readonly blocks: BlockList;
  /** A document's fingerprint here is the name of its fragment: a line of JSON with its path and properties, then its text. */
  readonly table: ChunkList;
}
