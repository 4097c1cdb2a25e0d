// The entry point of postings.wasm, which encodes, decodes and merges terms. ../postings-module.ts has its types.
import { BLOCK_SIZE } from "../format/constants";
import { DictionaryScan } from "./dictionary";
import { newPostings } from "./open-postings";
import { Pages, resetHeap } from "./page-cache";
import { Columns, Segment } from "./postings";
import { ColumnSorter } from "./sort-columns";
import { TermEncoder } from "./term-encoder";
import { TermMerger } from "./term-merger";
import { Vector } from "./vector";

export { claimPage, resetHeap } from "./page-cache";

/** The document and the structure, then the position. */
const OCCURRENCE_BYTES: u32 = 8;

let encoder: TermEncoder = changetype<TermEncoder>(0);
let sorter: ColumnSorter = changetype<ColumnSorter>(0);
let merger: TermMerger = changetype<TermMerger>(0);
let input: Vector<u8> = changetype<Vector<u8>>(0);

/** Makes this instance an encoder, with a cache of so many pages for the inputs of a merge. */
export function startEncoder(cachePages: u32): void {
  resetHeap(cachePages);
  encoder = new TermEncoder();
  sorter = new ColumnSorter();
  input = new Vector<u8>();
}

export function reserveInput(bytes: u32): usize {
  input.length = 0;
  return input.resize(bytes);
}

export function reserveLengths(documents: u32, padding: u32): usize {
  encoder.padding = padding;
  return encoder.lengths.resize(documents);
}

/** Empties the output, and goes on from this state of the dictionary. Gives the address for its last key. */
export function resume(terms: u32, offset: u32, keyLength: u32): usize {
  const dictionary = encoder.dictionary;
  encoder.output.length = 0;
  dictionary.leaves.length = 0;
  dictionary.filled.length = 0;
  dictionary.terms = terms;
  dictionary.offset = offset;
  return dictionary.lastKey.resize(keyLength);
}

const report = memory.data(36, 4);

function reportVector(place: u32, start: usize, length: u32): void {
  store<usize>(report + 8 * place, start);
  store<u32>(report + 8 * place, length, 4);
}

/** The address of nine numbers: the start and length of the terms, leaves, filled leaves and last key; and a count. */
export function encoded(): usize {
  const dictionary = encoder.dictionary;
  reportVector(0, encoder.output.start, encoder.output.length);
  reportVector(1, dictionary.leaves.start, dictionary.leaves.length);
  reportVector(2, dictionary.filled.start, dictionary.filled.length);
  reportVector(3, dictionary.lastKey.start, dictionary.lastKey.length);
  store<u32>(report, dictionary.terms, 32);
  return report;
}

/** Appends some whole documents, and gives the address of the first occurrence that is left. */
function appendOccurrences(columns: Columns, start: usize, termEnd: usize): usize {
  let end = min(termEnd, start + 16 * BLOCK_SIZE * OCCURRENCE_BYTES);
  while (end < termEnd && load<u32>(end) >> 8 === load<u32>(end - OCCURRENCE_BYTES) >> 8) end += OCCURRENCE_BYTES;
  const count = <u32>((end - start) / OCCURRENCE_BYTES);
  const mostDocs = min<u32>(count, 16 * BLOCK_SIZE);
  const docs = columns.docs.room(mostDocs);
  const repeats = columns.repeats.room(mostDocs);
  const distances = columns.distances.room(count);
  const structures = columns.structures.room(count);
  // Whether an occurrence starts a document cannot be guessed, so this loop has no branch.
  let place: u32 = -1;
  for (let index: u32 = 0, doc: u32 = -1, position: u32 = 0, repeat: u32 = 0; index < count; index++) {
    const head = load<u32>(start + index * OCCURRENCE_BYTES);
    const next = load<u32>(start + index * OCCURRENCE_BYTES, 4);
    const same: u32 = 0 - <u32>(head >> 8 === doc);
    doc = head >> 8;
    place += same + 1;
    repeat = (repeat + 1) & same;
    store<u32>(docs + 4 * place, doc);
    store<u32>(repeats + 4 * place, repeat);
    store<u32>(distances + 4 * index, next - (position & same));
    store<u8>(structures + index, head);
    position = next;
  }
  columns.docs.length += place + 1;
  columns.repeats.length += place + 1;
  columns.distances.length += count;
  columns.structures.length += count;
  return end;
}

/** Takes the addresses of some of the arrays of `InvertedTerms`, whose offsets need not start at 0. */
export function encode(
  count: u32,
  keys: usize,
  keyOffsets: usize,
  offsets: usize,
  occurrences: usize,
  sorts: bool,
): void {
  let at = occurrences;
  let key = keys;
  for (let term: u32 = 0; term < count; term++) {
    const keyLength = load<u32>(keyOffsets + 4 * term, 4) - load<u32>(keyOffsets + 4 * term);
    const end = at + (load<u32>(offsets + 4 * term, 4) - load<u32>(offsets + 4 * term)) * OCCURRENCE_BYTES;
    encoder.startTerm(key, keyLength);
    while (at < end) {
      at = appendOccurrences(encoder.columns, at, end);
      if (at < end && !sorts) encoder.flush();
    }
    if (sorts) sorter.sort(encoder.columns);
    encoder.endTerm();
    encoder.addKey();
    key += keyLength;
  }
}

export function startMerge(sorts: bool): void {
  merger = new TermMerger(encoder, sorts ? sorter : null);
}

export function allocate(bytes: u32): usize {
  return heap.alloc(bytes);
}

export function newSegment(firstPage: u32, length: u32, format: u32, documentCount: i32): Segment {
  return new Segment(new Pages(firstPage, length), format, documentCount);
}

/** `numbers` is the address of each document's new number. */
export function addToMerge(segment: Segment, leavesOffset: u32, terms: u32, numbers: usize, readAhead: u32): void {
  segment.pages.readAhead = readAhead;
  merger.add(segment, new DictionaryScan(segment.pages, leavesOffset, terms), numbers);
}

export function stepMerge(bytes: u32, work: u32): bool {
  return merger.step(bytes, work);
}

/** After a step that merged postings alone: the address of the start and length of the terms and of their entries. */
export function encodedStripe(): usize {
  reportVector(0, encoder.output.start, encoder.output.length);
  reportVector(1, merger.entries.start, 4 * merger.entries.length);
  return report;
}

/** Where those entries go, before a step that merges keys alone. */
export function reserveEntries(bytes: u32): usize {
  merger.entries.length = 0;
  return merger.entries.resize(bytes / 4);
}

/**
 * Decodes some postings of a term, among them the first from `target` on if there is one. Gives the address of the
 * start and length of each of their columns. Call `resetHeap` first.
 */
export function decode(segment: Segment, offset: u32, length: u32, docFreq: u32, detail: u32, target: i32): usize {
  const columns = new Columns();
  const postings = newPostings(segment, detail);
  postings.open(offset, length, docFreq, detail);
  postings.appendTo(columns, target);
  reportVector(0, columns.docs.start, columns.docs.length);
  reportVector(1, columns.repeats.start, columns.repeats.length);
  reportVector(2, columns.distances.start, columns.distances.length);
  reportVector(3, columns.structures.start, columns.structures.length);
  return report;
}
