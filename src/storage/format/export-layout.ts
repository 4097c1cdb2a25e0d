// What `export` writes and a browser reads. docs/static-search.md describes the files.
import type { Schema } from "../../config/schema.js";
import { crc32 } from "../platform.js";
import { PAGE_CONTENT } from "./constants.js";
import type { SegmentDirectory } from "./layout.js";
import { viewOf } from "./slot.js";

/** It changes whenever an older `search.js` could misread an export. */
export const EXPORT_VERSION = 2;
/** A name is hexadecimal, and short enough to stand in a document's record as a number. */
export const NAME_DIGITS = 12;
/** A pack of postings is cut into chunks of this size, since a search may need only a part of a common word's. */
export const PIECE_BYTES = 4 * PAGE_CONTENT;
export const CHUNK_FOLDER = "chunks";
/** A chunk's file ends in a byte that is 1 if the rest is raw deflate and else 0, and a CRC-32 of all before it. */
export const TRAILER_BYTES = 5;
/** See `BlockList`. */
export const TRACK_BITS = 2;

/** In a list of names that stand end to end. */
export function nameAt(names: string, place: number): string {
  return names.slice(place * NAME_DIGITS, (place + 1) * NAME_DIGITS);
}

export function chunkFile(name: string): string {
  return `${CHUNK_FOLDER}/${name}.bin`;
}

export function isSoundChunk(file: Uint8Array): boolean {
  const end = file.length - 4;
  return end > 0 && crc32(file.subarray(0, end)) === viewOf(file).getUint32(end, true);
}

/** The content of an extent, cut into chunks. */
export interface ChunkList {
  readonly names: string;
  readonly lengths: readonly number[];
  /** The columns that nearly every search reads, and the chunk that has them all once more, each by planes of bytes. */
  readonly preloaded: {
    readonly name: string;
    readonly columns: readonly (readonly [offset: number, count: number, width: number])[];
  };
}

/**
 * The dictionary. The words of the `companions` are filed without their field, among the keys of all other fields, so
 * that one block answers a word's look-ups. A term's track is its field's place among the companions, from 1, or else 0.
 *
 * A block is a run of packs. Each has two varints, its terms and its bytes of postings; the name of each of its pieces,
 * as bytes; and its terms. A term is five varints and the bytes that its key adds. The varints are the bytes that its
 * key shares with the one before, above its track; the bytes that it adds; and the three numbers of its `TermEntry`.
 */
export interface BlockList {
  readonly names: string;
  /** Each is a start of its block's first key that comes after all earlier keys. */
  readonly firstKeys: readonly string[];
  readonly companions: readonly string[];
}

export interface Manifest {
  readonly version: number;
  readonly schema: Schema;
  readonly indexedAt: number;
  /** The size of all chunks. */
  readonly bytes: number;
  /** A path that starts with `root` is linked as the rest of it, after `base`. That counts from the export's folder. */
  readonly links: { readonly root: string; readonly base: string };
  /** The terms of the field `swishlanguage`, the commonest first, which opening an index asks for. */
  readonly languages: readonly { readonly word: string; readonly documents: number }[];
  readonly directory: SegmentDirectory;
  readonly blocks: BlockList;
  /**
   * A document's fingerprint here is the name of its fragment. That is a line of JSON with the entries of its
   * properties, and then its text as a record of a store.
   */
  readonly table: ChunkList;
}
