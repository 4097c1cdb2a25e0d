// A folder of ordinary index files, and a hidden list that says which of them make up the index.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { SwishError } from "../../model/errors.js";
import type { SliceList } from "../format/layout.js";
import { damaged } from "../read/byte-source.js";
import { hasMovedOn, type IndexFile, openIndexFile } from "../read/index-file.js";

/** An index file with no segments, so that it has a lock, checksums and a commit like any other. */
export function listPath(folder: string): string {
  return join(folder, ".slices");
}

export function isSliceFolder(location: string): boolean {
  return location !== "" && existsSync(listPath(location));
}

export interface SliceFolder {
  /** Its commit has the schema and the time of the whole index. */
  readonly listFile: IndexFile;
  readonly list: SliceList;
  /** In the order of `list.files`. */
  readonly slices: readonly IndexFile[];
}

export const STAGING_PREFIX = ".staging-";

function isPlainName(name: unknown): boolean {
  return typeof name === "string" && /^[^/\\\0]+$/.test(name) && name !== "." && name !== "..";
}

/** A writer moves and removes what the list names, so no name may lead out of the folder. */
export function listIn({ commit: { slices }, source }: IndexFile): SliceList {
  const names = slices && [slices.staging, slices.files, slices.dropped].flat();
  if (slices && names?.every(isPlainName) && slices.staging.startsWith(STAGING_PREFIX)) return slices;
  throw damaged(source.name, "not a list of slices");
}

/** A slice moves from its staging folder into place at any moment, and never back. */
function openSlice(folder: string, { staging }: SliceList, name: string, cacheBytes: number): IndexFile {
  try {
    if (existsSync(join(folder, staging))) return openIndexFile(join(folder, staging, name), "read", cacheBytes);
  } catch (error) {
    if (!(error instanceof SwishError && error.code === "index-missing")) throw error;
  }
  return openIndexFile(join(folder, name), "read", cacheBytes);
}

export function closeSliceFolder({ listFile, slices }: Omit<SliceFolder, "list">): void {
  for (const file of [listFile, ...slices]) file.source.close();
}

/** Opens all slices as one commit left them. */
export function openSliceFolder(folder: string, cacheBytes: number): SliceFolder {
  for (;;) {
    const listFile = openIndexFile(listPath(folder), "read", 0);
    const slices: IndexFile[] = [];
    // A commit switches the list before it moves any slice, so under an unchanged list they all belong together.
    const isCurrent = (): boolean => !hasMovedOn(listFile, listPath(folder));
    try {
      const list = listIn(listFile);
      for (const name of list.files) slices.push(openSlice(folder, list, name, cacheBytes / list.files.length));
      if (isCurrent()) return { listFile, list, slices };
    } catch (error) {
      if (isCurrent()) {
        closeSliceFolder({ listFile, slices });
        throw error;
      }
    }
    closeSliceFolder({ listFile, slices });
  }
}
