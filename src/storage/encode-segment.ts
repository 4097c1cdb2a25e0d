import type { Schema } from "../config/schema.js";
import type { SegmentContents } from "./segment-contents.js";
import { ByteWriter } from "./write/byte-writer.js";
import { SegmentEncoder } from "./write/segment-encoder.js";

const ROOM_FOR_THE_NEXT = 1.25;

/**
 * The bytes of a segment, in an ArrayBuffer of their own, so that they can move between threads. That is `spare` if
 * it is large enough: fresh memory takes as long to get as to fill.
 */
export function encodeSegment({ documents, terms }: SegmentContents, schema: Schema, spare?: ArrayBuffer): Uint8Array {
  const { count, occurrenceOffsets } = terms;
  const occurrenceCount = count === 0 ? 0 : occurrenceOffsets[count] - occurrenceOffsets[0];
  // Too high an estimate costs nothing: memory that is never written is never taken. Node shares small buffers.
  const estimate = Buffer.poolSize + 6 * occurrenceCount + 24 * count + 256 * documents.length;
  const room = spare && spare.byteLength > estimate ? spare : Math.ceil(estimate * ROOM_FOR_THE_NEXT);
  const encoder = new SegmentEncoder(schema, new ByteWriter(room));
  for (const document of documents) encoder.addDocument(document);
  encoder.addTerms(terms);
  return encoder.finish();
}
