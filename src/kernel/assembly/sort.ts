// Sorts terms by their keys. A record is the key's first eight bytes as a number, then the term.
import { entryOf, keyLength, keyStart } from "./terms";

export const RECORD_SIZE: usize = 16;

export function writeRecord(record: usize, term: u32): void {
  store<u64>(record, bswap<u64>(i64x2.extract_lane(entryOf(term).head, 0)));
  store<u32>(record, term, 8);
}

export function termOfRecord(record: usize): u32 {
  return load<u32>(record, 8);
}

function keyPrecedes(left: u32, right: u32): bool {
  const order = memory.compare(keyStart(left), keyStart(right), min(keyLength(left), keyLength(right)));
  return order ? order < 0 : keyLength(left) < keyLength(right);
}

function mergeRows(start: usize, middle: usize, end: usize, target: usize): void {
  let left = start;
  let right = middle;
  let out = target;
  for (; left < middle && right < end; out += RECORD_SIZE) {
    const leftPrefix = load<u64>(left);
    const rightPrefix = load<u64>(right);
    let takeLeft = leftPrefix < rightPrefix;
    if (leftPrefix === rightPrefix) takeLeft = keyPrecedes(termOfRecord(left), termOfRecord(right));
    v128.store(out, v128.load(select<usize>(left, right, takeLeft)));
    left += <usize>takeLeft * RECORD_SIZE;
    right += <usize>!takeLeft * RECORD_SIZE;
  }
  for (; left < middle; left += RECORD_SIZE, out += RECORD_SIZE) v128.store(out, v128.load(left));
  for (; right < end; right += RECORD_SIZE, out += RECORD_SIZE) v128.store(out, v128.load(right));
}

/** A merge sort, which no input can make quadratic. Needs as much room again after the records; returns the result. */
export function sortRecords(records: usize, count: u32): usize {
  const size = <usize>count * RECORD_SIZE;
  let source = records;
  let target = records + size;
  for (let width = RECORD_SIZE; width < size; width *= 2) {
    for (let offset: usize = 0; offset < size; offset += width * 2) {
      const middle = min(offset + width, size);
      mergeRows(source + offset, source + middle, source + min(middle + width, size), target + offset);
    }
    const sorted = target;
    target = source;
    source = sorted;
  }
  return source;
}
