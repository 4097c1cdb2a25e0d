import type { Schema } from "../config/schema.js";
import type { SegmentContents } from "./segment-contents.js";
import { SegmentEncoder } from "./write/segment-encoder.js";

/** The bytes of a segment, in an ArrayBuffer of their own, so that they can move between threads. */
export function encodeSegment({ documents, terms }: SegmentContents, schema: Schema): Uint8Array {
  const { count, keys, keyOffsets, occurrences, occurrenceOffsets } = terms;
  const occurrenceCount = count === 0 ? 0 : occurrenceOffsets[count] - occurrenceOffsets[0];
  const encoder = new SegmentEncoder(schema, 6 * occurrenceCount + 24 * count + 256 * documents.length + 4096);
  for (const document of documents) encoder.addDocument(document);
  for (let term = 0; term < count; term++) {
    const start = 2 * occurrenceOffsets[term];
    encoder.terms.add(
      keys,
      keyOffsets[term],
      keyOffsets[term + 1],
      occurrences,
      start,
      2 * occurrenceOffsets[term + 1],
    );
  }
  return encoder.finish();
}
