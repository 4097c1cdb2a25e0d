// The types of postings.wasm, which encodes, decodes and merges terms: see assembly/exports.ts.
import { type CacheExports, PageHost } from "./read/page-host.js";

/** Numbers that stand for an object or an array are addresses in the module's memory. */
interface PostingsExports extends CacheExports {
  resetHeap(cachePages: number): void;
  allocate(bytes: number): number;
  newSegment(firstPage: number, length: number, format: number, documentCount: number): number;
  decode(segment: number, offset: number, length: number, docFreq: number, detail: number, target: number): number;

  startEncoder(cachePages: number): void;
  reserveInput(bytes: number): number;
  reserveLengths(documents: number, padding: number): number;
  resume(terms: number, offset: number, keyLength: number): number;
  encode(count: number, keys: number, keyOffsets: number, offsets: number, occurrences: number, sorts: boolean): void;
  encoded(): number;

  startMerge(sorts: boolean): void;
  addToMerge(segment: number, leavesOffset: number, terms: number, numbers: number, readAhead: number): void;
  stepMerge(bytes: number, work: number): number;
  encodedStripe(): number;
  reserveEntries(bytes: number): number;
}

export type PostingsModule = PageHost<PostingsExports>;

/** An instance that a huge term has stretched beyond this is let go. */
export const MOST_KEPT_BYTES = 24 << 20;

export function newPostingsModule(): PostingsModule {
  return new PageHost("postings");
}
