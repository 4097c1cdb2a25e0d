// The loops that SIMD speeds up. Each that a search needs has a plain twin, for a build without it. Arrays hold u32, and the
// vector loops read and write up to seven items past their ends.

/** The number at `index` among those packed at `bits` each. */
export function unpackOne(packed: usize, bits: u32, index: u32): u32 {
  const bit = index * bits;
  return <u32>((load<u64>(packed + (bit >> 3), 0, 1) >> (bit & 7)) & (((<u64>1) << bits) - 1));
}

/** A number of up to this many bits lies within four bytes, wherever it starts. */
const MAX_VECTOR_BITS: u32 = 25;

/**
 * For each width, and each of eight numbers: which four bytes hold it, and then the factor that takes it to bit 7.
 * WebAssembly cannot shift lanes by different amounts. A width's row is filled when it is first needed.
 */
const lanes = memory.data(64 * (MAX_VECTOR_BITS + 1), 64);

function fillLanes(row: usize, bits: u32): void {
  for (let index: u32 = 0; index < 8; index++) {
    const start = index < 4 ? index * bits : index * bits - 8 * (bits >> 1);
    store<u32>(row + 4 * index, (start >> 3) * 0x01010101 + 0x03020100);
    store<u32>(row + 4 * index, 128 >> (start & 7), 32);
  }
}

export function unpack(packed: usize, bits: u32, count: u32, target: usize): void {
  if (ASC_FEATURE_SIMD) {
    const end = target + 4 * count;
    if (bits === 0) {
      for (let to = target; to < end; to += 32) {
        v128.store(to, i32x4.splat(0));
        v128.store(to, i32x4.splat(0), 16);
      }
      return;
    }
    if (bits <= MAX_VECTOR_BITS) {
      const row = lanes + 64 * bits;
      if (!load<u32>(row)) fillLanes(row, bits);
      const firstBytes = v128.load(row);
      const secondBytes = v128.load(row, 16);
      const firstFactors = v128.load(row, 32);
      const secondFactors = v128.load(row, 48);
      const mask = i32x4.splat((1 << bits) - 1);
      for (
        let from = packed, half = packed + (bits >> 1), to = target;
        to < end;
        from += bits, half += bits, to += 32
      ) {
        const low = i32x4.mul(i8x16.swizzle(v128.load(from), firstBytes), firstFactors);
        const high = i32x4.mul(i8x16.swizzle(v128.load(half), secondBytes), secondFactors);
        v128.store(to, v128.and(i32x4.shr_u(low, 7), mask));
        v128.store(to, v128.and(i32x4.shr_u(high, 7), mask), 16);
      }
      return;
    }
  }
  for (let index: u32 = 0; index < count; index++) store<u32>(target + 4 * index, unpackOne(packed, bits, index));
}

function sumsOfFour(numbers: v128): v128 {
  const pairs = i32x4.add(numbers, i64x2.shl(numbers, 32));
  return i32x4.add(pairs, i32x4.shuffle(i32x4.splat(0), i32x4.shuffle(pairs, pairs, 1, 1, 1, 1), 2, 3, 4, 5));
}

/** Writes running sums, from `base`, of each number plus 1. */
export function sumUp(source: usize, count: u32, base: u32, target: usize): void {
  if (ASC_FEATURE_SIMD) {
    const ones = i32x4.splat(1);
    let carry = i32x4.splat(base);
    for (let from = source, to = target, end = source + 4 * count; from < end; from += 32, to += 32) {
      const low = i32x4.add(inline.always(sumsOfFour(i32x4.add(v128.load(from), ones))), carry);
      const high = i32x4.add(
        inline.always(sumsOfFour(i32x4.add(v128.load(from, 16), ones))),
        i32x4.shuffle(low, low, 3, 3, 3, 3),
      );
      v128.store(to, low);
      v128.store(to, high, 16);
      carry = i32x4.shuffle(high, high, 3, 3, 3, 3);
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
