// Turns the tokens into the arrays of InvertedTerms, by a counting sort.
import { CONTROL_STEP, STEP_BITS, STRUCTURE_CONTROL } from "../constants";
import { newRegion } from "./memory";
import { RECORD_SIZE, sortRecords, termOfRecord, writeRecord } from "./sort";
import { entryCount, entryOf, keyLength, keyStart } from "./terms";
import { tokenAt } from "./tokens";

/** The key offsets, the occurrence offsets, then the keys. */
export const dictionary = newRegion(0);
/** Serves first as the room for sorting. */
export const occurrences = newRegion(0);

/** Sorts the terms that occur, writes the dictionary, and returns their number. */
export function layOutTerms(): u32 {
  occurrences.reserve(<usize>entryCount() * RECORD_SIZE * 2);
  let count: u32 = 0;
  let keyBytes: usize = 0;
  for (let term: u32 = 1, end = entryCount(); term < end; term++) {
    if (!entryOf(term).count) continue;
    writeRecord(occurrences.start + <usize>count * RECORD_SIZE, term);
    count++;
    keyBytes += keyLength(term);
  }
  const records = sortRecords(occurrences.start, count);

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
    else memory.copy(keys + keyOffset, keyStart(term), entry.length);
    keyOffset += entry.length;
    const termOccurrences = entry.count;
    entry.count = occurrenceOffset;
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
      const entry = entryOf(token >> STEP_BITS);
      store<u64>(target + ((<usize>entry.count) << 3), ((<u64>position) << 32) | documentAndStructure);
      entry.count++;
    } else if ((token & 15) === STRUCTURE_CONTROL) {
      documentAndStructure = (document << 8) | (token >> 4);
    } else {
      position += token >> 4;
    }
  }
}
