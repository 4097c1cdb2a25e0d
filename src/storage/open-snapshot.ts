import { SwishError } from "../model/errors.js";
import { isServerLocation, shownLocation } from "../model/location.js";
import { type SegmentsSnapshot, snapshotOf } from "./read/commit.js";
import { hasMovedOn, type IndexFile, openIndexFile } from "./read/index-file.js";
import { isSliceFolder, listPath, openSliceFolder } from "./slices/slice-folder.js";

const CACHE_BYTES = 32 << 20;

export interface FileSnapshot extends SegmentsSnapshot {
  /** The index file; or the list of slices, and then each slice. */
  readonly files: readonly IndexFile[];
}

/** `path` is that of the first file, which every commit changes. */
function snapshotOfFiles(files: readonly IndexFile[], path: string, bytes: number): FileSnapshot {
  const segments = files.flatMap((file) => file.segments);
  return {
    ...snapshotOf(files[0].commit, segments, bytes),
    files,
    hasChanged: () => hasMovedOn(files[0], path),
    close(): void {
      for (const { source } of files) source.close();
    },
  };
}

/** Opens the latest commit of an index file, or of a folder of slices. It takes no lock, and reads a few pages. */
export function openSnapshot(location: string, cacheBytes = CACHE_BYTES): FileSnapshot {
  if (!isSliceFolder(location)) {
    const file = openIndexFile(location, "read", cacheBytes);
    return snapshotOfFiles([file], location, file.end);
  }
  const { listFile, slices } = openSliceFolder(location, cacheBytes);
  const bytes = slices.reduce((sum, { end }) => sum + end, 0);
  return snapshotOfFiles([listFile, ...slices], listPath(location), bytes);
}

/** Throws for an index in a server. `done` ends the message "Only an index file can be …". */
export function requireFile(location: string, done: string): void {
  if (!isServerLocation(location)) return;
  throw new SwishError("unsupported", `'${shownLocation(location)}' is in a server. Only an index file can be ${done}`);
}
