// Remembers the stems of short words from one segment to the next, which would ask the host for most of them again.
import { stemOf } from "./host";
import { allocate, exchange, firstBytes, hashVector } from "./memory";

@unmanaged
class Stem {
  /** The language's mark, the word, and zeros. */
  key: v128;
  /** The stem, with its length in the last byte. */
  stem: v128;
}

const SLOT_BITS = 16;
const LONGEST: u32 = 15;

/** A word evicts any other with its hash. */
const slots = allocate(32 << SLOT_BITS);

/** As the host's `stemOf`, for a word that follows its language's mark. */
export function rememberedStemOf(marked: usize, length: u32): u32 {
  if (length > LONGEST) return stemOf(marked + 1, length, load<u8>(marked));
  const key = firstBytes(v128.load(marked), length + 1);
  const slot = changetype<Stem>(slots + ((<usize>(hashVector(key, 0) >> (64 - SLOT_BITS))) << 5));
  if (!v128.any_true(v128.xor(slot.key, key))) {
    v128.store(exchange.start, slot.stem);
    return i8x16.extract_lane_u(slot.stem, 15);
  }
  const stemLength = stemOf(marked + 1, length, load<u8>(marked));
  if (stemLength > LONGEST) return stemLength;
  slot.key = key;
  slot.stem = i8x16.replace_lane(v128.load(exchange.start), 15, <i8>stemLength);
  return stemLength;
}
