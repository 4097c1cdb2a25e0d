// Records an unspaced run as overlapping pairs of characters.
import { allocate } from "./memory";
import { intern } from "./terms";
import { recordWord } from "./tokens";

const SLOT_BITS: u32 = 18;

/**
 * The terms of pairs of three-byte characters, which nearly all are. A slot has the two code points and the term, so
 * a pair costs one read from memory where `intern` costs two. A pair takes the place of any other in its slot.
 */
const slots = allocate(8 << SLOT_BITS);
let isUsed = false;

export function clearPairs(): void {
  if (isUsed) memory.fill(slots, 0, 8 << SLOT_BITS);
  isUsed = false;
}

export function characterLength(leadByte: u32): u32 {
  return leadByte < 0x80 ? 1 : clz(~(leadByte << 24));
}

/** The code point of the character that `bytes` begin with, if it has three bytes. Else 0. */
export function threeByteCharacter(bytes: u32): u32 {
  const codePoint = ((bytes & 0x0f) << 12) | ((bytes >> 2) & 0xfc0) | ((bytes >> 16) & 0x3f);
  return select<u32>(codePoint, 0, (bytes & 0xf0) === 0xe0);
}

/** Each character makes a word with the next, and the last makes one alone. */
export function recordPairs(start: usize, end: usize, structure: u32): void {
  isUsed = true;
  let first = inline.always(threeByteCharacter(load<u32>(start)));
  for (let at = start; at < end; ) {
    const next = at + (first ? 3 : characterLength(load<u8>(at)));
    const second = next < end ? inline.always(threeByteCharacter(load<u32>(next))) : 0;
    const isUsual = first !== 0 && (second !== 0 || next >= end);
    const pair = (first << 16) | second;
    const slot = slots + (((pair * 0x9e3779b1) >> (32 - SLOT_BITS)) << 3);
    let term = load<u32>(slot, 4);
    if (load<u32>(slot) !== pair || !isUsual) {
      term = intern(at, <u32>((next < end ? next + characterLength(load<u8>(next)) : next) - at));
      if (isUsual) store<u64>(slot, ((<u64>term) << 32) | pair);
    }
    inline.always(recordWord(term, 1, structure));
    first = second;
    at = next;
  }
}
