/** Vector loads and stores may reach this far past the end of any data. */
const PADDING: usize = 64;

let top: usize = (__heap_base + 63) & ~63;

/** Nothing is ever freed. A page costs no real memory until it is touched, so regions start generous. */
export function allocate(size: usize): usize {
  const start = top;
  const end: u64 = (<u64>start + <u64>size + PADDING + 63) & ~63;
  const missingPages = <i32>((end + 0xffff) >> 16) - memory.size();
  if (end > u32.MAX_VALUE || (missingPages > 0 && memory.grow(missingPages) < 0)) unreachable();
  top = <usize>end;
  return start;
}

/** A growable stretch of memory. Growing moves it. */
@unmanaged
export class Region {
  start: usize;
  capacity: usize;
  used: usize;

  reserve(size: usize): void {
    if (size > this.capacity) this.grow(size);
  }

  /** Adds `size` bytes at the end, and returns their address. */
  extend(size: usize): usize {
    const used = this.used;
    if (used + size > this.capacity) this.grow(used + size);
    this.used = used + size;
    return this.start + used;
  }

  private grow(size: usize): void {
    this.capacity = max(size, this.capacity * 2);
    const start = allocate(this.capacity);
    memory.copy(start, this.start, this.used);
    this.start = start;
  }
}

export function newRegion(capacity: usize): Region {
  const region = changetype<Region>(allocate(offsetof<Region>()));
  region.reserve(capacity);
  return region;
}

/** The host writes a word or a folded run here. */
export const exchange = newRegion(1 << 16);

/** The first `length` bytes of a vector, and zeros after them. `length` is at most 16. */
export function firstBytes(vector: v128, length: u32): v128 {
  const lanes = i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
  return v128.and(vector, i8x16.gt_s(i8x16.splat(<i8>length), lanes));
}

/** Quicker than `memory.copy` for a few bytes. It may write 15 more. */
export function copyBytes(target: usize, start: usize, length: usize): void {
  for (let done: usize = 0; done < length; done += 16) v128.store(target + done, v128.load(start + done));
}

export function lowerCase(vector: v128): v128 {
  // Adding 63 takes A to Z, and nothing else, to the 26 lowest signed bytes.
  const upper = i8x16.lt_s(i8x16.add(vector, i8x16.splat(63)), i8x16.splat(-102));
  return v128.or(vector, v128.and(upper, i8x16.splat(0x20)));
}

export function hashVector(vector: v128, seed: u64): u64 {
  const low = (<u64>i64x2.extract_lane(vector, 0) ^ seed) * 0x9e3779b97f4a7c15;
  return (low ^ (low >> 32) ^ <u64>i64x2.extract_lane(vector, 1)) * 0xd6e8feb86659fd93;
}

/** The first place from `start` that holds either byte, or at least `end` if there is none. */
export function findEither(start: usize, end: usize, first: u8, second: u8): usize {
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const found = i8x16.bitmask(v128.or(i8x16.eq(bytes, i8x16.splat(first)), i8x16.eq(bytes, i8x16.splat(second))));
    if (found) return at + ctz(found);
  }
  return end;
}
