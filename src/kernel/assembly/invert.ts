// Turns the tokens into the arrays of InvertedTerms, by a counting sort, or into those of ForwardTerms.
import { CONTROL_STEP, STEP_BITS, STRUCTURE_CONTROL } from "../constants";
import { copyBytes, newRegion } from "./memory";
import { RECORD_SIZE, sortRecords, termOfRecord, writeRecord } from "./sort";
import { entryCount, entryOf, keyLength, keyStart } from "./terms";
import { tokenAt } from "./tokens";

/** The key offsets, the occurrence offsets, then the keys. */
export const dictionary = newRegion(0);
/** Serves first as the room for sorting. */
export const occurrences = newRegion(0);

/**
 * By term: its occurrences, and after `layOutTerms` the place of its next one, or its number. Apart from the entries,
 * these fit in the processor's cache.
 */
const counts = newRegion(1 << 23);

function countOf(term: u32): usize {
  return counts.start + ((<usize>term) << 2);
}

export function startCounting(): void {
  counts.reserve((<usize>entryCount()) << 2);
  memory.fill(counts.start, 0, (<usize>entryCount()) << 2);
}

/** Counts one document's tokens. Those that are never counted stay out of the segment. */
export function countOccurrences(first: u32, end: u32): void {
  for (let index = first; index < end; index++) {
    const token = tokenAt(index);
    // Controls count as the term 0, which does not exist.
    const count = countOf(select<u32>(token >> STEP_BITS, 0, (token & CONTROL_STEP) !== CONTROL_STEP));
    store<u32>(count, load<u32>(count) + 1);
  }
}

/** Sorts the terms that occur, writes the dictionary, and returns their number. */
export function layOutTerms(forward: bool): u32 {
  occurrences.reserve(<usize>entryCount() * RECORD_SIZE * 2);
  let count: u32 = 0;
  let keyBytes: usize = 0;
  for (let term: u32 = 1, end = entryCount(); term < end; term++) {
    if (!load<u32>(countOf(term))) continue;
    writeRecord(occurrences.start + <usize>count * RECORD_SIZE, term);
    count++;
    keyBytes += keyLength(term);
  }
  const records = occurrences.start;
  sortRecords(records, count);

  const offsetsSize = (<usize>count + 1) << 2;
  dictionary.reserve(offsetsSize * 2 + keyBytes);
  const keyOffsets = dictionary.start;
  const occurrenceOffsets = keyOffsets + offsetsSize;
  const keys = occurrenceOffsets + offsetsSize;
  let keyOffset: u32 = 0;
  let occurrenceOffset: u32 = 0;
  for (let index: u32 = 0; ; index++) {
    store<u32>(keyOffsets + (index << 2), keyOffset);
    store<u32>(occurrenceOffsets + (index << 2), occurrenceOffset);
    if (index === count) break;
    const term = termOfRecord(records + <usize>index * RECORD_SIZE);
    const entry = entryOf(term);
    if (entry.length <= 16) v128.store(keys + keyOffset, entry.head);
    else copyBytes(keys + keyOffset, keyStart(term), entry.length);
    keyOffset += entry.length;
    const termOccurrences = load<u32>(countOf(term));
    store<u32>(countOf(term), forward ? index : occurrenceOffset);
    occurrenceOffset += termOccurrences;
  }
  if (occurrenceOffset >> 28) unreachable();
  occurrences.reserve((<usize>occurrenceOffset) << 3);
  return count;
}

/** Puts one document's tokens in their places. Call it for each document, in the order of their numbers. */
export function placeOccurrences(document: u32, first: u32, end: u32): void {
  const target = occurrences.start;
  let position: u32 = 0;
  let documentAndStructure = document << 8;
  for (let index = first; index < end; index++) {
    const token = tokenAt(index);
    const step = token & CONTROL_STEP;
    if (step !== CONTROL_STEP) {
      position += step;
      const count = countOf(token >> STEP_BITS);
      const place = load<u32>(count);
      store<u64>(target + ((<usize>place) << 3), ((<u64>position) << 32) | documentAndStructure);
      store<u32>(count, place + 1);
    } else if ((token & 15) === STRUCTURE_CONTROL) {
      documentAndStructure = (document << 8) | (token >> 4);
    } else {
      position += token >> 4;
    }
  }
}

/** In place of `placeOccurrences`: lists one document's tokens from `place` on, and returns the place after them. */
export function listOccurrences(place: u32, first: u32, end: u32): u32 {
  const target = occurrences.start;
  let next = place;
  let position: u32 = 0;
  let structure: u32 = 0;
  for (let index = first; index < end; index++) {
    const token = tokenAt(index);
    const step = token & CONTROL_STEP;
    if (step !== CONTROL_STEP) {
      position += step;
      const term = load<u32>(countOf(token >> STEP_BITS));
      store<u64>(target + ((<usize>next) << 3), ((<u64>position) << 32) | (term << 8) | structure);
      next++;
    } else if ((token & 15) === STRUCTURE_CONTROL) {
      structure = token >> 4;
    } else {
      position += token >> 4;
    }
  }
  return next;
}
