import type { Schema } from "../config/schema.js";
import type { MergeHelper } from "./merge-helper.js";
import type { DocumentRecord, ForwardSegment } from "./segment-contents.js";

/** Enough of a stored document to tell whether a new version differs. */
export type StoredVersion = Pick<DocumentRecord, "size" | "modified" | "fingerprint">;

export interface CommitResult {
  /** Live documents in the index now. */
  readonly documents: number;
  /** Documents of this run that a later one with the same path replaced. */
  readonly superseded: number;
  /** The size of the index, where the back end can tell. */
  readonly bytes?: number;
  /** The stop words that IgnoreLimit found. */
  readonly frequentWords: readonly string[];
}

/** `rebuild` starts empty and replaces the index at commit; `update` changes it, or creates it. */
export type WriteMode = "rebuild" | "update";

/** A number of slices, to which paths go by a hash, or a function that names the slice of a path. */
export type Slicing = number | ((path: string) => string);

export interface WriterOptions {
  /** Makes the location a folder of index files. A folder that is sliced by number stays so without it. */
  readonly slices?: Slicing;
  /** Leaves the segments of this run unjoined, for a file that will only be read through once. */
  readonly keepsSegments?: boolean;
  /** Another thread, to share the joining of segments with. */
  readonly mergeHelper?: MergeHelper;
  /** Stops a commit that is still merging. */
  readonly signal?: AbortSignal;
}

/** One transaction on an index, which holds the write lock. Nothing shows before `commit`. */
export interface IndexWriter {
  /** The schema of the index under update; unset for a rebuild or a new index. */
  readonly previousSchema?: Schema;
  /** The live documents when the transaction began. `find` and `paths` see these alone. */
  readonly previousCount: number;
  find(path: string): StoredVersion | undefined;
  paths(): Iterable<string>;
  /** A server's `find` knows only the paths that this has fetched. With no path it fetches all, as `paths` needs. */
  fetch?(path?: string): Promise<void> | undefined;
  /** Set if fetching up to a few thousand paths at once is much quicker than fetching each. */
  fetchAhead?(paths: readonly string[]): Promise<void>;
  /**
   * Set if the writer would take `addSegment`'s work apart again. It is called once, before any document, and may give
   * a function that takes the run's segments uninverted, by the same rules.
   */
  forwardSink?(schema: Schema): ((segment: ForwardSegment) => Promise<void>) | undefined;
  /**
   * Takes the output of `encodeSegment`, whose buffer the caller may then reuse. A document replaces any with its path
   * that was in the index before, or that came earlier in this run.
   */
  addSegment(segment: Uint8Array, schema: Schema): Promise<void>;
  /** Removes the path's document if it is older than this run or has a lower sequence, even if it arrives later. */
  remove(path: string, sequence: number): void;
  /** `remove` for every path. */
  clear(sequence: number): void;
  /** Ends the transaction, whole or not at all. */
  commit(schema: Schema): Promise<CommitResult>;
  /** Ends the transaction and leaves no trace. Safe at any time, and more than once. */
  abort(): Promise<void>;
}
