import { HEADER_BYTES } from "./format/layout.js";
import type { IndexSnapshot } from "./index-reader.js";
import { liveFieldTotals } from "./read/field-totals.js";
import { isStillAt, openIndexFile } from "./read/index-file.js";
import { countLive, type Segment } from "./read/segment.js";

const CACHE_BYTES = 32 << 20;

export interface FileSnapshot extends IndexSnapshot {
  readonly segments: readonly Segment[];
}

/** Opens the latest commit of an index. It takes no lock, and reads a few pages. */
export function openSnapshot(location: string): FileSnapshot {
  const file = openIndexFile(location, "read", CACHE_BYTES);
  const { source, commit, segments } = file;
  return {
    schema: commit.schema,
    indexedAt: commit.indexedAt,
    documentCount: countLive(segments),
    fieldTotals: liveFieldTotals(segments),
    segments,
    bytes: file.end,
    hasChanged(): boolean {
      try {
        return !isStillAt(file, location) || !source.read(0, HEADER_BYTES).equals(file.header);
      } catch {
        return true;
      }
    },
    close: () => source.close(),
  };
}
