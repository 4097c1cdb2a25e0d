// The search kernel, in WebAssembly: see assembly/exports.ts. A thread has one instance, whose cache of pages serves
// every index. Nothing else in it outlasts a call of `withKernel`, so searches can take turns, and a read may throw.
import { PAGE_BYTES } from "../../storage/format/constants.js";
import { type CacheExports, PageHost, type PageSource } from "../../storage/read/page-host.js";
import type { Segment } from "../../storage/read/segment.js";
import { DELETIONS_PER_PAGE, LENGTHS_PER_PAGE, SHORT_LENGTHS_PER_PAGE } from "./kernel-layout.js";

/** The address of an object or an array in the kernel's memory. */
export type Address = number;

interface SearchExports extends CacheExports {
  begin(
    firstPage: number,
    length: number,
    format: number,
    documents: number,
    deletions: number,
    from: number,
    to: number,
  ): void;
  emphasise(comments: boolean, metaTags: boolean): void;
  setScoring(k1: number, titleWeight: number, proximityWeight: number): void;
  allocate(bytes: number): Address;
  checksumInput(): Address;
  checksum(length: number, start: number): number;

  // These make occurrences.
  word(offset: number, length: number, docFreq: number, detail: number): Address;
  anyWord(terms: Address, count: number): Address;
  inContext(occurrences: Address, structures: number): Address;
  phrase(first: Address): Address;
  addToPhrase(phrase: Address, next: Address, offset: number): void;
  tallied(entries: Address, count: number, source: Address): Address;

  // These make scorers.
  bm25(ceiling: number, damping: number, dampingPerWord: number, lengths: number): Address;
  leaf(id: number, occurrences: Address, bm25: Address, shift: number): Address;
  and(ofLeaves: boolean): Address;
  near(distance: number): Address;
  addOperand(conjunction: Address, operand: Address): void;
  or(one: Address, other: Address): Address;
  not(operand: Address): Address;
  prefer(required: Address, optional: Address): Address;
  listed(documents: Address, count: number): Address;
  pairedLeaf(occurrences: Address, width: number): Address;
  addPair(one: Address, other: Address, bm25: Address): void;
  addClause(
    occurrences: Address,
    bm25: Address,
    repeats: number,
    sureRepeats: number,
    suffices: boolean,
    bit: number,
    partners: number,
  ): void;

  // These collect, and most leave an array of `output`.
  storedOccurrences(word: Address): number;
  countMatches(iterator: Address): number;
  countOutside(rest: Address, isLeaf: boolean, commonest: Address): number;
  listMatches(query: Address): void;
  tally(occurrences: Address): number;
  tallyWords(terms: Address, count: number): number;
  collectBest(
    query: Address,
    within: Address,
    skips: boolean,
    count: number,
    floor: number,
    tableEnds: Address,
  ): number;
  scoreEach(query: Address, documents: Address, count: number): void;
  explain(query: Address): void;
  output(): Address;
  outputCount(): number;
}

/** A long search takes a segment in slices of its documents, with a pause after each. */
export interface Slice {
  readonly from: number;
  readonly to: number;
}

/**
 * An instance that has grown beyond this is dropped. The page cache takes 64 MB at most; wide wildcards take the rest.
 */
const MOST_KEPT_BYTES = 192 << 20;
/** Below this, a loop beats making a view for a native copy. */
const SHORT_COPY = 64;

/** Pages that are not in the file, but are built when the kernel asks for them. */
function virtualPages(segment: Segment, pageCount: number, make: (page: number) => Uint8Array): PageSource {
  return {
    pageCount,
    loadPages: (page, _count, put) => put(page, make(page)),
    malformed: () => segment.pages.malformed(),
  };
}

const lengthPages = new WeakMap<Segment, Map<string, PageSource>>();
const deletionPages = new WeakMap<Segment, PageSource>();

function lengthsOf(segment: Segment, field: string): PageSource {
  const byField = lengthPages.get(segment) ?? new Map<string, PageSource>();
  let pages = byField.get(field);
  if (pages === undefined) {
    const read = (page: number): Uint32Array =>
      segment.readFieldLengths(field, page * LENGTHS_PER_PAGE, LENGTHS_PER_PAGE);
    const { documentCount } = segment;
    const count = Math.ceil(documentCount / LENGTHS_PER_PAGE) + Math.ceil(documentCount / SHORT_LENGTHS_PER_PAGE);
    pages = virtualPages(segment, count, (page) => new Uint8Array(read(page).buffer));
    lengthPages.set(segment, byField.set(field, pages));
  }
  return pages;
}

function deletionsOf(segment: Segment, bits: Uint8Array): PageSource {
  let pages = deletionPages.get(segment);
  if (pages === undefined) {
    pages = virtualPages(segment, Math.ceil(segment.documentCount / DELETIONS_PER_PAGE), (page) =>
      bits.subarray(page * PAGE_BYTES, (page + 1) * PAGE_BYTES),
    );
    deletionPages.set(segment, pages);
  }
  return pages;
}

export class Kernel extends PageHost<SearchExports> {
  #integers = new Int32Array(0);
  #doubles = new Float64Array(0);

  /** Makes the field's lengths readable by the kernel, and returns the number of their first page. */
  offerLengths(segment: Segment, field: string): number {
    return this.offer(lengthsOf(segment, field));
  }

  /** Copies whole numbers into the kernel. */
  put(numbers: ArrayLike<number>): Address {
    const address = this.exports.allocate(4 * numbers.length);
    const integers = this.#currentIntegers();
    if (numbers.length >= SHORT_COPY) integers.set(numbers, address >>> 2);
    else for (let place = 0; place < numbers.length; place++) integers[(address >>> 2) + place] = numbers[place];
    return address;
  }

  /** A copy of what the last collector left. */
  takeIntegers(): Int32Array {
    const start = this.exports.output() >>> 2;
    return this.#currentIntegers().slice(start, start + this.exports.outputCount());
  }

  /** A view of the last collector's result, valid until the kernel next runs. */
  viewDoubles(): Float64Array {
    if (this.#doubles.length === 0) this.#doubles = new Float64Array(this.bytes.buffer);
    const start = this.exports.output() >>> 3;
    return this.#doubles.subarray(start, start + this.exports.outputCount());
  }

  #currentIntegers(): Int32Array {
    if (this.#integers.length === 0) this.#integers = new Int32Array(this.bytes.buffer);
    return this.#integers;
  }
}

let shared: Kernel | undefined;

/** Lets `work` build iterators over a slice of a segment, and collect from them. */
export function withKernel<Result>(segment: Segment, { from, to }: Slice, work: (kernel: Kernel) => Result): Result {
  const kernel = shared ?? new Kernel("search");
  const { pages, format, documentCount, deleted } = segment;
  try {
    const firstPage = kernel.offer(pages);
    const deletions = deleted === undefined ? 0 : kernel.offer(deletionsOf(segment, deleted));
    kernel.exports.begin(firstPage, pages.length, format, documentCount, deletions, from, to);
    return work(kernel);
  } catch (error) {
    throw kernel.explain(error);
  } finally {
    kernel.release();
    shared = kernel.isSpent(MOST_KEPT_BYTES) ? undefined : kernel;
  }
}

/** zlib's CRC-32, for a process that would load zlib for nothing else. It may be called while the kernel waits for pages. */
export function checksumInKernel(bytes: Uint8Array, start: number): number {
  shared ??= new Kernel("search");
  shared.bytes.set(bytes, shared.exports.checksumInput());
  return shared.exports.checksum(bytes.length, start) >>> 0;
}

/** The kernel gets through this many bytes of terms in a few milliseconds. */
const BYTES_PER_SLICE = 2 << 20;
/** Each slice opens every term again, which costs about as much as reading this many bytes. */
const BYTES_PER_TERM = 256;
/** Seeking in a list costs so many times what reading on in it does. */
const SEEK_COST = 8;
export const STEPS_PER_SLICE = 20_000;

/** The work of intersecting some lists, given that of the cheapest and of all. */
export function intersectionWork(least: number, sum: number, lists: number): number {
  return Math.min(sum, SEEK_COST * lists * least);
}

/** Divides a segment's documents into equal slices, enough that each takes a few milliseconds to search. */
export function slicesOf({ documentCount }: Segment, terms: number, bytes: number): Slice[] {
  const size = Math.ceil(documentCount / Math.ceil((bytes + 1) / Math.max(BYTES_PER_SLICE, BYTES_PER_TERM * terms)));
  const slices: Slice[] = [];
  for (let from = 0; from < documentCount; from += size)
    slices.push({ from, to: Math.min(from + size, documentCount) });
  return slices;
}
