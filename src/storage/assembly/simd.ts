// The loops that SIMD speeds up. Each that a search needs has a plain twin, for a build without it. Arrays hold u32, and the
// vector loops read and write up to seven items past their ends.

/** The number at `index` among those packed at `bits` each. */
export function unpackOne(packed: usize, bits: u32, index: u32): u32 {
  const bit = index * bits;
  return <u32>((load<u64>(packed + (bit >> 3), 0, 1) >> (bit & 7)) & (((<u64>1) << bits) - 1));
}

/** A number of up to this many bits lies within four bytes, wherever it starts. */
const MAX_VECTOR_BITS: u32 = 25;

/** Which four bytes hold each of four numbers that start at these bits. */
function bytesOfLanes(starts: v128): v128 {
  return i32x4.add(i32x4.mul(i32x4.shr_u(starts, 3), i32x4.splat(0x01010101)), i32x4.splat(0x03020100));
}

/** WebAssembly cannot shift lanes by different amounts, so a multiplication takes each number to the top of its lane. */
function factorsOfLanes(starts: v128, bits: u32): v128 {
  const powers = i8x16(-128, 64, 32, 16, 8, 4, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0);
  const shifts = v128.or(v128.and(starts, i32x4.splat(7)), i32x4.splat(0x08080800));
  return i32x4.shl(i8x16.swizzle(powers, shifts), MAX_VECTOR_BITS - bits);
}

export function unpack(packed: usize, bits: u32, count: u32, target: usize): void {
  if (ASC_FEATURE_SIMD) {
    if (bits <= MAX_VECTOR_BITS) {
      const first = i32x4.mul(i32x4(0, 1, 2, 3), i32x4.splat(bits));
      const second = i32x4.add(first, i32x4.splat((4 * bits) & 7));
      const firstBytes = bytesOfLanes(first);
      const secondBytes = bytesOfLanes(second);
      const firstFactors = bits ? factorsOfLanes(first, bits) : i32x4.splat(0);
      const secondFactors = bits ? factorsOfLanes(second, bits) : i32x4.splat(0);
      for (let from = packed, to = target, end = target + 4 * count; to < end; from += bits, to += 32) {
        const low = i32x4.mul(i8x16.swizzle(v128.load(from), firstBytes), firstFactors);
        const high = i32x4.mul(i8x16.swizzle(v128.load(from + (bits >> 1)), secondBytes), secondFactors);
        v128.store(to, i32x4.shr_u(low, 32 - bits));
        v128.store(to, i32x4.shr_u(high, 32 - bits), 16);
      }
      return;
    }
  }
  for (let index: u32 = 0; index < count; index++) store<u32>(target + 4 * index, unpackOne(packed, bits, index));
}

/** Writes running sums, from `base`, of each number plus 1. */
export function sumUp(source: usize, count: u32, base: u32, target: usize): void {
  if (ASC_FEATURE_SIMD) {
    const zero = i32x4.splat(0);
    let carry = i32x4.splat(base);
    for (let at: usize = 0; at < 4 * count; at += 16) {
      let sums = v128.load(source + at);
      sums = i32x4.add(sums, i32x4.shuffle(zero, sums, 3, 4, 5, 6));
      sums = i32x4.add(i32x4.add(sums, i32x4.shuffle(zero, sums, 2, 3, 4, 5)), i32x4(1, 2, 3, 4));
      v128.store(target + at, i32x4.add(sums, carry));
      carry = i32x4.add(carry, i32x4.shuffle(sums, sums, 3, 3, 3, 3));
    }
  } else {
    for (let at: usize = 0, sum = base; at < 4 * count; at += 4) {
      sum += load<u32>(source + at) + 1;
      store<u32>(target + at, sum);
    }
  }
}

/** Writes `addend + factor × source` to `target`, on top of what is there if `adds`. */
export function scale(source: usize, count: u32, factor: u32, addend: u32, target: usize, adds: bool): void {
  if (ASC_FEATURE_SIMD) {
    for (let at: usize = 0; at < 4 * count; at += 16) {
      const value = i32x4.add(i32x4.mul(v128.load(source + at), i32x4.splat(factor)), i32x4.splat(addend));
      v128.store(target + at, adds ? i32x4.add(value, v128.load(target + at)) : value);
    }
  } else {
    for (let at: usize = 0; at < 4 * count; at += 4) {
      store<u32>(target + at, load<u32>(source + at) * factor + addend + (adds ? load<u32>(target + at) : 0));
    }
  }
}

/** The first index from `start` whose number is at least `target`. There must be one. */
export function firstAtLeast(numbers: usize, start: u32, target: i32): u32 {
  let index = start;
  if (ASC_FEATURE_SIMD) {
    const below = i32x4.splat(target - 1);
    let found = 0;
    for (; !found; index += 8) {
      const low = i32x4.gt_s(v128.load(numbers + 4 * index), below);
      const high = i32x4.gt_s(v128.load(numbers + 4 * index, 16), below);
      found = i8x16.bitmask(i16x8.narrow_i32x4_s(low, high));
    }
    index += (ctz(found) >> 1) - 8;
  } else {
    while (load<i32>(numbers + 4 * index) < target) index++;
  }
  return index;
}

/** A structure is stored as its difference from the usual one, turned so that the commonest flags are the lowest bits. */
export function encodeStructures(structures: usize, count: u32, usual: u8, codes: usize): void {
  for (let index: u32 = 0; index < count; index += 8) {
    const differences = v128.xor(v128.load8x8_u(structures + index), i16x8.splat(usual));
    const turned = v128.and(v128.or(i16x8.shr_u(differences, 5), i16x8.shl(differences, 3)), i16x8.splat(0xff));
    v128.store(codes + 4 * index, i32x4.extend_low_i16x8_u(turned));
    v128.store(codes + 4 * index, i32x4.extend_high_i16x8_u(turned), 16);
  }
}

export function decodeStructures(codes: usize, count: u32, usual: u8, structures: usize): void {
  if (ASC_FEATURE_SIMD) {
    for (let index: u32 = 0; index < count; index += 8) {
      const turned = i16x8.narrow_i32x4_u(v128.load(codes + 4 * index), v128.load(codes + 4 * index, 16));
      const differences = v128.and(v128.or(i16x8.shl(turned, 5), i16x8.shr_u(turned, 3)), i16x8.splat(0xff));
      const bytes = v128.xor(i8x16.narrow_i16x8_u(differences, differences), i8x16.splat(usual));
      v128.store64_lane(structures + index, bytes, 0);
    }
  } else {
    for (let index: u32 = 0; index < count; index++) {
      store<u8>(structures + index, rotl<u8>(load<u8>(codes + 4 * index), 5) ^ usual);
    }
  }
}
