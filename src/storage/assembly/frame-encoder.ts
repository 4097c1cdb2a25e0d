// Writes frames (see frame.ts), at the width that makes each the smallest.
import { BLOCK_SIZE, PATCHED } from "../format/constants";
import { bytesFor, lowMask } from "./frame";

/** Room enough for any frame, and for the stores that overshoot it. */
export const MAX_FRAME_BYTES: u32 = 4 * BLOCK_SIZE + 32;

/** A byte for each number: how many bits it needs. */
const widths = memory.data(BLOCK_SIZE + 16, 16);
const patchMask = memory.data(16, 16);
const highParts = memory.data(4 * (BLOCK_SIZE + 8), 16);

/** The exponent of a number as a float. Rounding may add a bit, which does no harm. */
function widthsOfFour(numbers: usize): v128 {
  return i32x4.shr_u(f32x4.convert_i32x4_s(v128.load(numbers)), 23);
}

/** Fills `widths`, and gives the greatest. */
function measure(numbers: usize, count: u32): u32 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  const bias = i16x8.splat(126);
  let most = i8x16.splat(0);
  for (let index: u32 = 0; index < count; index += 16) {
    const at = numbers + 4 * index;
    const low = i16x8.sub(i16x8.narrow_i32x4_s(widthsOfFour(at), widthsOfFour(at + 16)), bias);
    const high = i16x8.sub(i16x8.narrow_i32x4_s(widthsOfFour(at + 32), widthsOfFour(at + 48)), bias);
    const inside = i8x16.gt_s(i8x16.splat(<i8>min<u32>(count - index, 16)), lanes);
    const bits = v128.and(i8x16.min_u(i8x16.narrow_i16x8_u(low, high), i8x16.splat(32)), inside);
    v128.store(widths + index, bits);
    most = i8x16.max_u(most, bits);
  }
  most = i8x16.max_u(most, i64x2.shuffle(most, most, 1, 0));
  most = i8x16.max_u(most, i64x2.shr_u(most, 32));
  most = i8x16.max_u(most, i64x2.shr_u(most, 16));
  return i8x16.extract_lane_u(i8x16.max_u(most, i64x2.shr_u(most, 8)), 0);
}

/** Fills `patchMask` with the numbers that need more than `bits`, and counts them. */
function findWider(count: u32, bits: u32): u32 {
  const limit = i8x16.splat(<i8>bits);
  let wider: u32 = 0;
  for (let index: u32 = 0; index < count; index += 16) {
    const mask = i8x16.bitmask(i8x16.gt_s(v128.load(widths + index), limit));
    store<u16>(patchMask + (index >> 3), mask);
    wider += popcnt(mask);
  }
  return wider;
}

/** Writes the low `bits` of each number. */
function pack(target: usize, numbers: usize, count: u32, bits: u32): usize {
  if (!bits) return target;
  const mask = lowMask(bits);
  let out = target;
  let pending: u64 = 0;
  let filled: u32 = 0;
  let index: u32 = 0;
  // Four at a time, where they fit beside the seven bits that may be pending.
  for (const end = bits <= 14 ? count & ~3 : 0; index < end; index += 4) {
    const at = numbers + 4 * index;
    const low = (load<u32>(at) & mask) | ((load<u32>(at, 4) & mask) << bits);
    const high = (load<u32>(at, 8) & mask) | ((load<u32>(at, 12) & mask) << bits);
    pending |= (low | (high << (2 * bits))) << filled;
    store<u64>(out, pending);
    filled += 4 * bits;
    out += filled >> 3;
    pending >>= filled & ~7;
    filled &= 7;
  }
  for (; index < count; index++) {
    pending |= (load<u32>(numbers + 4 * index) & mask) << filled;
    store<u64>(out, pending);
    filled += bits;
    out += filled >> 3;
    pending >>= filled & ~7;
    filled &= 7;
  }
  return target + bytesFor(count * bits);
}

/** Gives the address after the frame. Patches slow a reader, so they must save more than `leastSaving` bytes. */
export function putFrame(target: usize, numbers: usize, count: u32, leastSaving: u32): usize {
  const bits = measure(numbers, count);
  let lowBits = bits;
  let best = <i32>(bytesFor(count * bits) - leastSaving);
  for (let tried = <i32>bits - 1; tried >= 0; tried--) {
    const patches = findWider(count, tried);
    const size = <i32>(
      (2 + min(patches, bytesFor(count)) + bytesFor(count * tried) + bytesFor(patches * (bits - tried)))
    );
    if (size < best) {
      best = size;
      lowBits = tried;
    }
    if (patches > count >> 1) break;
  }
  if (lowBits === bits) {
    store<u8>(target, bits);
    return pack(target + 1, numbers, count, bits);
  }
  const patches = findWider(count, lowBits);
  const places = target + 3;
  store<u8>(target, lowBits | PATCHED);
  store<u8>(target, bits - lowBits, 1);
  store<u8>(target, patches, 2);
  let patch: u32 = 0;
  for (let first: u32 = 0; first < count; first += 64) {
    for (let mask = load<u64>(patchMask + (first >> 3)) & lowMask(count - first); mask; mask &= mask - 1, patch++) {
      const index = first + <u32>ctz(mask);
      store<u8>(places + patch, index);
      store<u32>(highParts + 4 * patch, load<u32>(numbers + 4 * index) >> lowBits);
    }
  }
  if (patches >= bytesFor(count)) v128.store(places, v128.load(patchMask));
  const highs = pack(places + min(patches, bytesFor(count)), numbers, count, lowBits);
  return pack(highs, highParts, patches, bits - lowBits);
}
