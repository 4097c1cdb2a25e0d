import type { Schema } from "../config/schema.js";
import type { SegmentContents } from "./segment-contents.js";
import { ByteWriter } from "./write/byte-writer.js";
import { SegmentEncoder } from "./write/segment-encoder.js";

/**
 * The bytes of a segment, in an ArrayBuffer of their own, so that they can move between threads. Whoever encodes
 * many passes the same `room` each time, which spares megabytes of garbage.
 */
export function encodeSegment(
  { documents, terms }: SegmentContents,
  schema: Schema,
  room = new ByteWriter(),
): Uint8Array {
  const { count, occurrenceOffsets } = terms;
  const occurrenceCount = count === 0 ? 0 : occurrenceOffsets[count] - occurrenceOffsets[0];
  room.length = 0;
  // Too high an estimate costs nothing: memory that is never written is never taken.
  room.reserve(6 * occurrenceCount + 24 * count + 256 * documents.length);
  const encoder = new SegmentEncoder(schema, room);
  for (const document of documents) encoder.addDocument(document);
  encoder.terms.add(terms);
  return encoder.finish();
}
