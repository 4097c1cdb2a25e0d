// A frame holds up to 128 numbers, packed at one width. The few that need more bits are patched with their high parts.
import { PATCHED } from "../format/constants";
import { malformed } from "./host";
import { Pages } from "./page-cache";
import { unpack, unpackOne } from "./simd";

/** Above this many numbers, decoding a whole frame is quicker than picking them out. */
const MOST_PICKED: u32 = 24;

const whole = memory.data(4 * 136, 16);
const highParts = memory.data(4 * 136, 16);

export function bytesFor(bits: u32): u32 {
  return (bits + 7) >> 3;
}

export function lowMask(bits: u32): u64 {
  return bits >= 64 ? <u64>-1 : ((<u64>1) << bits) - 1;
}

/** Reads one frame after another. */
@final
export class Frame {
  /** The offset after the frame. */
  end: u32 = 0;
  /** No number has more bits. */
  bits: u32 = 0;
  private count: u32 = 0;
  private lowBits: u32 = 0;
  private patches: u32 = 0;
  private body: u32 = 0;

  /** Reads the frame's head alone, and gives `end`. */
  open(pages: Pages, offset: u32, count: u32): u32 {
    const head = pages.bytes(offset, 3);
    const isPatched = load<u8>(head) & PATCHED;
    const lowBits = <u32>load<u8>(head) & ~PATCHED;
    const highBits: u32 = isPatched ? load<u8>(head, 1) : 0;
    const patches: u32 = isPatched ? load<u8>(head, 2) : 0;
    if (lowBits + highBits > 32 || patches > count) malformed();
    this.count = count;
    this.lowBits = lowBits;
    this.bits = lowBits + highBits;
    this.patches = patches;
    this.body = offset + (isPatched ? 3 : 1);
    this.end = this.body + min(patches, bytesFor(count)) + bytesFor(count * lowBits) + bytesFor(patches * highBits);
    return this.end;
  }

  decode(pages: Pages, target: usize): void {
    const count = this.count;
    const lowBits = this.lowBits;
    const patches = this.patches;
    const places = pages.bytes(this.body, this.end - this.body);
    const lows = places + min(patches, bytesFor(count));
    unpack(lows, lowBits, count, target);
    if (!patches) return;
    unpack(lows + bytesFor(count * lowBits), this.bits - lowBits, patches, highParts);
    if (patches < bytesFor(count)) {
      for (let patch: u32 = 0; patch < patches; patch++) {
        const at = target + 4 * min<u32>(load<u8>(places + patch), count - 1);
        store<u32>(at, load<u32>(at) | (load<u32>(highParts + 4 * patch) << lowBits));
      }
      return;
    }
    let high = highParts;
    for (let first: u32 = 0; first < count; first += 64) {
      for (let mask = load<u64>(places + (first >> 3), 0, 1) & lowMask(count - first); mask; mask &= mask - 1) {
        const at = target + 4 * (first + <u32>ctz(mask));
        store<u32>(at, load<u32>(at) | (load<u32>(high) << lowBits));
        high += 4;
      }
    }
    if (high !== highParts + 4 * patches) malformed();
  }

  /** Decodes the numbers from `from` up to `to`. */
  decodeSome(pages: Pages, from: u32, to: u32, target: usize): void {
    if (to - from === this.count) {
      this.decode(pages, target);
      return;
    }
    if (to - from > MOST_PICKED) {
      this.decode(pages, whole);
      memory.copy(target, whole + 4 * from, 4 * (to - from));
      return;
    }
    const lowBits = this.lowBits;
    const highBits = this.bits - lowBits;
    const patches = this.patches;
    const places = pages.bytes(this.body, this.end - this.body);
    const lows = places + min(patches, bytesFor(this.count));
    const highs = lows + bytesFor(this.count * lowBits);
    if (patches < bytesFor(this.count)) {
      for (let index = from; index < to; index++)
        store<u32>(target + 4 * (index - from), unpackOne(lows, lowBits, index));
      for (let patch: u32 = 0; patch < patches; patch++) {
        const place = <u32>load<u8>(places + patch) - from;
        if (place >= to - from) continue;
        store<u32>(target + 4 * place, load<u32>(target + 4 * place) | (unpackOne(highs, highBits, patch) << lowBits));
      }
      return;
    }
    let patch = <u32>popcnt(load<u64>(places, 0, 1) & lowMask(from));
    if (from > 64) patch += <u32>popcnt(load<u64>(places, 8, 1) & lowMask(from - 64));
    for (let index = from; index < to; index++) {
      const isPatched = (<u32>load<u8>(places + (index >> 3)) >> (index & 7)) & 1;
      const high = unpackOne(highs, highBits, patch) & (0 - isPatched);
      store<u32>(target + 4 * (index - from), unpackOne(lows, lowBits, index) | (high << lowBits));
      patch += isPatched;
    }
  }

  @inline
  pick(pages: Pages, index: u32): u32 {
    this.decodeSome(pages, index, index + 1, whole);
    return load<u32>(whole);
  }
}
