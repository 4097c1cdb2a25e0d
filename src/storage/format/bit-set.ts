export function emptyBits(count: number): Uint8Array {
  return new Uint8Array((count + 7) >>> 3);
}

export function hasBit(bits: Uint8Array, index: number): boolean {
  return (bits[index >>> 3] & (1 << (index & 7))) !== 0;
}

export function setBit(bits: Uint8Array, index: number): void {
  bits[index >>> 3] |= 1 << (index & 7);
}

/** How many of the first `count` bits are set. */
export function countBits(bits: Uint8Array, count: number): number {
  let set = 0;
  for (let at = 0; 8 * at < count; at++) {
    const inRange = count - 8 * at >= 8 ? 0xff : (1 << (count & 7)) - 1;
    for (let byte = bits[at] & inRange; byte !== 0; byte &= byte - 1) set++;
  }
  return set;
}
