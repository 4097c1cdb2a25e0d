// Searches in ascending arrays of documents. They use masks for branches, which would be guessed wrong half of the time.
import { BLOCK_SIZE, END } from "../format/constants";
import { firstAtLeast } from "./simd";

/** In a list this many times as long as another, searching beats walking. */
export const FAR_MORE: u32 = 16;

/** What `findShared` found, as u32. */
export const placesInOne = memory.data(4 * (BLOCK_SIZE + 1), 16);
export const placesInOther = memory.data(4 * (BLOCK_SIZE + 1), 16);

/** The first place from `start` up to `end` whose document is at least `target`, or `end`. */
export function firstFrom(docs: usize, start: u32, end: u32, target: i32): u32 {
  if (start === end || load<i32>(docs + 4 * start) >= target) return start;
  let place = start;
  for (let count = end - start; count > 1; count -= count >> 1) {
    place += ((load<i32>(docs + 4 * (place + (count >> 1))) - target) >> 31) & (count >> 1);
  }
  return place + 1;
}

/** The last document of each sixteen. */
const pivots = memory.data(32, 16);

/**
 * Counts the documents that two arrays share, and notes their places. The other has `BLOCK_SIZE` at most, and up to
 * fifteen items past its end are read.
 */
export function findShared(one: usize, oneSize: u32, other: usize, otherSize: u32): u32 {
  let found: u32 = 0;
  if (oneSize / FAR_MORE > otherSize) {
    for (let index: u32 = 0, place: u32 = 0; index < otherSize; index++) {
      const doc = load<i32>(other + 4 * index);
      place = firstFrom(one, place, oneSize, doc);
      store<u32>(placesInOne + 4 * found, place);
      store<u32>(placesInOther + 4 * found, index);
      found += <u32>(place < oneSize && load<i32>(one + 4 * place) === doc);
    }
    return found;
  }
  if (ASC_FEATURE_SIMD) {
    if (oneSize > 2) {
      for (let group: u32 = 0; group < 8; group++) {
        store<i32>(pivots + 4 * group, group * 16 + 16 < otherSize ? load<i32>(other + 64 * group, 60) : END);
      }
      const lowPivots = v128.load(pivots);
      const highPivots = v128.load(pivots, 16);
      for (let index: u32 = 0; index < oneSize; index++) {
        const doc = v128.load32_splat(one + 4 * index);
        const passed = i16x8.narrow_i32x4_s(i32x4.gt_s(doc, lowPivots), i32x4.gt_s(doc, highPivots));
        const start: u32 = 8 * popcnt(i8x16.bitmask(passed));
        const group = other + 4 * start;
        const low = i16x8.narrow_i32x4_s(i32x4.eq(v128.load(group), doc), i32x4.eq(v128.load(group, 16), doc));
        const high = i16x8.narrow_i32x4_s(i32x4.eq(v128.load(group, 32), doc), i32x4.eq(v128.load(group, 48), doc));
        const equal = i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
        const place = start + ctz(equal);
        store<u32>(placesInOne + 4 * found, index);
        store<u32>(placesInOther + 4 * found, place);
        found += <u32>(equal !== 0) & <u32>(place < otherSize);
      }
      return found;
    }
  }
  for (let index: u32 = 0, place: u32 = 0; index < oneSize; index++) {
    const doc = load<i32>(one + 4 * index);
    if (doc > load<i32>(other + 4 * (otherSize - 1))) break;
    place = firstAtLeast(other, place, doc);
    store<u32>(placesInOne + 4 * found, index);
    store<u32>(placesInOther + 4 * found, place);
    found += <u32>(load<i32>(other + 4 * place) === doc);
  }
  return found;
}
