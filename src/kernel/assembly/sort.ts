// Sorts terms by their keys. A record is eight bytes of the key as a number, the term, and a mark for a tie.
import { firstBytes } from "./memory";
import { entryOf, keyLength, keyStart } from "./terms";

export const RECORD_SIZE: usize = 16;
const TIE_OFFSET: usize = 12;

export function writeRecord(record: usize, term: u32): void {
  store<u64>(record, bswap<u64>(i64x2.extract_lane(entryOf(term).head, 0)));
  store<u32>(record, term, 8);
}

export function termOfRecord(record: usize): u32 {
  return load<u32>(record, 8);
}

function mergeRows(start: usize, middle: usize, end: usize, target: usize): void {
  let left = start;
  let right = middle;
  let out = target;
  for (; left < middle && right < end; out += RECORD_SIZE) {
    const takeLeft = load<u64>(left) <= load<u64>(right);
    v128.store(out, v128.load(select<usize>(left, right, takeLeft)));
    left += <usize>takeLeft * RECORD_SIZE;
    right += <usize>!takeLeft * RECORD_SIZE;
  }
  for (; left < middle; left += RECORD_SIZE, out += RECORD_SIZE) v128.store(out, v128.load(left));
  for (; right < end; right += RECORD_SIZE, out += RECORD_SIZE) v128.store(out, v128.load(right));
}

/** A merge sort by the numbers alone, which no input can make quadratic. */
function sortByNumber(records: usize, size: usize, room: usize): void {
  let source = records;
  let target = room;
  for (let width = RECORD_SIZE; width < size; width *= 2) {
    for (let offset: usize = 0; offset < size; offset += width * 2) {
      const middle = min(offset + width, size);
      mergeRows(source + offset, source + middle, source + min(middle + width, size), target + offset);
    }
    const sorted = target;
    target = source;
    source = sorted;
  }
  if (source !== records) memory.copy(records, source, size);
}

/** Gives each record the eight bytes of its key from `depth`. Returns whether any key is that long. */
function readDeeper(start: usize, end: usize, depth: u32): bool {
  let goesOn = false;
  for (let record = start; record < end; record += RECORD_SIZE) {
    const term = termOfRecord(record);
    const left = keyLength(term) > depth ? min<u32>(keyLength(term) - depth, 8) : 0;
    store<u64>(
      record,
      left ? bswap<u64>(i64x2.extract_lane(firstBytes(v128.load(keyStart(term) + depth), left), 0)) : 0,
    );
    if (left) goesOn = true;
  }
  return goesOn;
}

/**
 * Sorts in place, and needs as much room again after the records. Records that tie are then sorted by their next eight
 * bytes, so that no comparison has to fetch a key.
 */
export function sortRecords(records: usize, count: u32): void {
  const end = records + <usize>count * RECORD_SIZE;
  sortByNumber(records, end - records, end);
  markTies(records, end, 8);
  for (let start = records; start < end; ) {
    const depth = load<u32>(start, TIE_OFFSET);
    let next = start + RECORD_SIZE;
    if (!depth) {
      start = next;
      continue;
    }
    while (load<u32>(next, TIE_OFFSET)) next += RECORD_SIZE;
    next += RECORD_SIZE;
    const goesOn = readDeeper(start, next, depth);
    sortByNumber(start, next - start, end);
    if (goesOn) markTies(start, next, depth + 8);
    else start = next;
  }
}

/** Notes, in each record that ties with the next, how many bytes they are known to share. */
function markTies(start: usize, end: usize, depth: u32): void {
  for (let record = start; record < end; record += RECORD_SIZE) {
    const ties = record + RECORD_SIZE < end && load<u64>(record) === load<u64>(record + RECORD_SIZE);
    store<u32>(record, ties ? depth : 0, TIE_OFFSET);
  }
}
