import type { About } from "../config/schema.js";
import { openReader } from "../locations/open-reader.js";
import { openWriter } from "../locations/open-writer.js";
import { SwishError } from "../model/errors.js";
import { isServerLocation } from "../model/location.js";
import { FileReader } from "../search/file/file-reader.js";
import type { IndexHeader } from "../search/search-result.js";
import type { Slicing } from "../storage/index-writer.js";
import { mergeInto, type Version } from "../storage/merge-indexes.js";
import { openSnapshot } from "../storage/open-snapshot.js";
import { checkFiles, compactFiles, unusedBytes } from "../storage/upkeep.js";

/** A path that two inputs of a merge have. */
export interface Replacement {
  readonly path: string;
  readonly dropped: { readonly index: string; readonly modified?: Date };
  readonly kept: { readonly index: string; readonly modified?: Date };
}

export interface MergeOptions {
  /** IndexName, IndexDescription, IndexPointer and IndexAdmin. What is left out comes from the first input. */
  readonly about?: Partial<About>;
  /** Makes the output a folder of slices: their number, or a function that names the slice of a path. */
  readonly slices?: Slicing;
  /** Of two equal paths the earlier input's stays, whatever their times. */
  readonly preferFirst?: boolean;
  readonly signal?: AbortSignal;
  readonly onInput?: (index: string, documents: number) => void;
  readonly onReplaced?: (replacement: Replacement) => void;
  readonly onWarning?: (message: string) => void;
}

export interface MergeSummary {
  readonly documents: number;
  /** Documents left out for a newer one with the same path. */
  readonly replaced: number;
  /** The words of all documents, repeats included. */
  readonly words: number;
  /** The size of the output, where the back end can tell. */
  readonly bytes?: number;
}

/** An index's header, and how it is stored. The further facts are unset for an index in a server. */
export interface IndexInfo extends IndexHeader {
  readonly segments?: number;
  /** What earlier commits left behind. `compactIndex` frees it, and so do updates in time. */
  readonly unusedBytes?: number;
  /** The names of the index files, in a folder of slices. */
  readonly slices?: readonly string[];
}

function checkLocations(caller: string, locations: readonly string[]): void {
  if (locations.every((location) => typeof location === "string" && location !== "")) return;
  throw new SwishError("usage", `${caller} needs the location of each index, as a string`);
}

function described({ location, modified }: Version): Replacement["kept"] {
  return { index: location, modified: modified === undefined ? undefined : new Date(modified * 1000) };
}

/**
 * Writes the documents of `inputs` (index files, or folders of slices) to a new index. Of two equal paths the newer
 * stays, and on a tie the earlier input's. Throws `index-exists` if there is an `output`, and `rules-differ` if the
 * inputs were built with different word rules.
 */
export async function mergeIndexes(
  inputs: readonly string[],
  output: string,
  options: MergeOptions = {},
): Promise<MergeSummary> {
  if (!Array.isArray(inputs) || inputs.length === 0) {
    throw new SwishError("usage", "Failed to list any input files for merging");
  }
  checkLocations("mergeIndexes", [...inputs, output]);
  const { onReplaced } = options;
  return mergeInto(output, inputs, {
    ...options,
    openWriter,
    onReplaced:
      onReplaced && ((path, dropped, kept) => onReplaced({ path, dropped: described(dropped), kept: described(kept) })),
  });
}

/** Rewrites an index as small as it can be, without its removed documents. Searches go on meanwhile. */
export async function compactIndex(
  location: string,
  options: { readonly signal?: AbortSignal } = {},
): Promise<{ readonly documents: number; readonly bytes: number; readonly bytesBefore: number }> {
  checkLocations("compactIndex", [location]);
  return compactFiles(location, options.signal);
}

/** Reads all of an index, and throws `index-damaged` if any checksum fails. */
export async function checkIndex(
  location: string,
  options: { readonly signal?: AbortSignal } = {},
): Promise<{ readonly documents: number; readonly bytes: number }> {
  checkLocations("checkIndex", [location]);
  return checkFiles(location, options.signal);
}

/** Describes an index. It counts the distinct words, which reads every dictionary. */
export async function indexInfo(location: string): Promise<IndexInfo> {
  checkLocations("indexInfo", [location]);
  const snapshot = isServerLocation(location) ? undefined : openSnapshot(location);
  const reader = snapshot ? new FileReader(location, snapshot) : await openReader(location);
  try {
    if (!snapshot) return { ...reader.header };
    const slices = snapshot.files[0].commit.slices?.files;
    return { ...reader.header, segments: snapshot.segments.length, unusedBytes: unusedBytes(snapshot), slices };
  } finally {
    await reader.close();
  }
}
