import type { Schema } from "../config/schema.js";
import type { Committed, Destination } from "./commit/destination.js";
import { bytesOf, type Part, total } from "./commit/merge-policy.js";
import { rewriteSegments } from "./commit/rewrite-segments.js";
import { type SegmentsSnapshot, snapshotOf } from "./read/commit.js";
import { openSegment, type Segment } from "./read/segment.js";

/** A new index that stays in memory. */
export class MemoryDestination implements Destination {
  readonly previous = undefined;
  /** Set by the commit. */
  snapshot: SegmentsSnapshot | undefined;

  async guard<Result>(step: () => Result | Promise<Result>): Promise<Result> {
    return step();
  }

  addSegment(sealed: Uint8Array): Segment {
    // The caller fills its buffer again.
    return openSegment(new Uint8Array(sealed));
  }

  async commit(parts: readonly Part[], schema: Schema): Promise<Committed> {
    const segments = parts.map(({ segment }) => segment);
    if (schema.words.frequentWords?.length) {
      const rewritten = rewriteSegments(segments.splice(0), schema, () => new Promise(setImmediate));
      for await (const sealed of rewritten) segments.push(this.addSegment(sealed));
    }
    const bytes = total(segments, bytesOf);
    this.snapshot = snapshotOf({ schema, indexedAt: Math.floor(Date.now() / 1000) }, segments, bytes);
    return { documents: this.snapshot.documentCount, bytes };
  }

  async end(): Promise<void> {}
}
