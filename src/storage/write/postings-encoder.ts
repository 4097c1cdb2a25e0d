// Moves terms into the WebAssembly encoder a stretch at a time, few enough to stay in the processor's cache.
import { compileModule, instantiate } from "../../model/web-assembly.js";
import { SKIP_BYTES, SKIP_INTERVAL } from "../format/layout.js";
import * as flags from "../format/posting-flags.js";
import type { InvertedTerms } from "../segment-contents.js";
import { MAX_VARINT_BYTES } from "./byte-writer.js";

/** See assembly/postings.ts. */
interface Exports {
  readonly memory: { readonly buffer: ArrayBuffer; grow(pages: number): number };
  encode(
    count: number,
    offsets: number,
    occurrences: number,
    postings: number,
    skips: number,
    entries: number,
    output: number,
  ): number;
}

/** Valid until the next stretch is encoded. */
export interface EncodedStretch {
  readonly count: number;
  readonly bytes: Uint8Array;
  /** Three numbers for each term: the length of its bytes, its documents, and the dictionary's detail. */
  readonly entries: Uint32Array;
}

const STRETCH_TERMS = 2048;
const STRETCH_OCCURRENCES = 1 << 14;
/** A delta, a head, a length, a mask and five counts. */
const MAX_POSTING_BYTES = 9 * MAX_VARINT_BYTES;
/** A delta and a structure. */
const MAX_POSITION_BYTES = MAX_VARINT_BYTES + 1;
/** Stores may reach this far past the end of their data. */
const PADDING = 16;
const WASM_PAGE_BYTES = 1 << 16;
/** Memory never shrinks, so an encoder that a huge term has stretched beyond this is let go. */
const MOST_KEPT_BYTES = 16 << 20;

const OFFSETS = 0;
const ENTRIES = OFFSETS + 4 * (STRETCH_TERMS + 1);
const OCCURRENCES = ENTRIES + 12 * STRETCH_TERMS;

let kept: Exports | undefined;

function endOfStretch({ count, occurrenceOffsets }: InvertedTerms, first: number): number {
  const last = Math.min(count, first + STRETCH_TERMS);
  const limit = occurrenceOffsets[first] + STRETCH_OCCURRENCES;
  let end = first + 1;
  while (end < last && occurrenceOffsets[end + 1] <= limit) end++;
  return end;
}

/** Encodes the term `first`, and some of those after it. */
export function encodeStretch(terms: InvertedTerms, first: number): EncodedStretch {
  const end = endOfStretch(terms, first);
  const count = end - first;
  const offsets = terms.occurrenceOffsets.subarray(first, end + 1);
  const occurrences = terms.occurrences.subarray(2 * offsets[0], 2 * offsets[count]);
  const occurrenceCount = occurrences.length / 2;
  const lastDocument = occurrences[occurrences.length - 2] >>> 8;
  const mostPostings = count > 1 ? occurrenceCount : Math.min(occurrenceCount, lastDocument + 1);
  const postingBytes = mostPostings * MAX_POSTING_BYTES + PADDING;
  const skipBytes = Math.ceil(mostPostings / SKIP_INTERVAL) * SKIP_BYTES + PADDING;
  const postings = OCCURRENCES + occurrences.byteLength;
  const skips = postings + postingBytes;
  const output = skips + skipBytes;
  const size = output + occurrenceCount * MAX_POSITION_BYTES + postingBytes + skipBytes;

  const encoder =
    kept ?? instantiate<Exports>(compileModule("postings"), { format: { ...flags, SKIP_BYTES, SKIP_INTERVAL } });
  const missing = size - encoder.memory.buffer.byteLength;
  if (missing > 0) encoder.memory.grow(Math.ceil(missing / WASM_PAGE_BYTES));
  kept = size <= MOST_KEPT_BYTES ? encoder : undefined;
  const { buffer } = encoder.memory;
  const words = new Uint32Array(buffer);
  words.set(offsets, OFFSETS / 4);
  words.set(occurrences, OCCURRENCES / 4);
  const outputEnd = encoder.encode(count, OFFSETS, OCCURRENCES, postings, skips, ENTRIES, output) >>> 0;
  return { count, bytes: new Uint8Array(buffer, output, outputEnd - output), entries: words.subarray(ENTRIES / 4) };
}
