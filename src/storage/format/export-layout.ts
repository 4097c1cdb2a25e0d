// What `export` writes and a browser reads. docs/static-search.md describes the files.
import type { Schema } from "../../config/schema.js";

export const MANIFEST_FILE = "swish-index.json";
/** It changes whenever an older `search.js` could misread an export. */
export const EXPORT_VERSION = 1;
/** A name is hexadecimal, and short enough to stand in a document's record as a number. */
export const NAME_DIGITS = 12;

export function chunkFile(name: string): string {
  return `chunks/${name}.bin`;
}

/** The content of an extent, cut into chunks. */
export interface ChunkList {
  /** The names, end to end. */
  readonly names: string;
  readonly lengths: readonly number[];
  /** Nearly every search reads the bytes from here to the end, so they are fetched at once. */
  readonly preloadFrom: number;
}

export interface Manifest {
  readonly version: number;
  readonly schema: Schema;
  readonly indexedAt: number;
  /** The size of all chunks, unpacked. */
  readonly bytes: number;
  /** A path that starts with `root` is linked as the rest of it, after `base`. That counts from the export's folder. */
  readonly links: { readonly root: string; readonly base: string };
  readonly terms: ChunkList;
  /** A document's fingerprint here is the name of its fragment: a line of JSON with its properties, then its text. */
  readonly table: ChunkList;
}
