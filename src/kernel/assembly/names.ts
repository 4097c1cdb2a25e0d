// Remembers what the host said of each tag name and character reference.
import { allocate, firstBytes, hashVector } from "./memory";

export const MAX_NAME_LENGTH: u32 = 15;
const SLOT_COUNT: u32 = 1 << 11;

@unmanaged
export class NameSlot {
  /** The name, zeros, and in the last byte its length and dialect. */
  key: v128;
  known: bool;
  answer: i32;
}

const slots = allocate(SLOT_COUNT << 5);
let filled: u32 = 0;
let dialect: u32 = 0;

/** A number below 16 for the rules in force: the same name may mean something else in another. */
export function setDialect(number: u32): void {
  dialect = number;
}

export function forgetNames(): void {
  memory.fill(slots, 0, SLOT_COUNT << 5);
  filled = 0;
}

export function slotForName(bytes: v128, length: u32): NameSlot {
  const key = i8x16.replace_lane(firstBytes(bytes, length), 15, <i8>((dialect << 4) | length));
  let index = <u32>(hashVector(key, 0) >> 53);
  while (true) {
    const slot = changetype<NameSlot>(slots + (index << 5));
    if (!v128.any_true(v128.xor(slot.key, key))) return slot;
    if (!v128.any_true(slot.key)) {
      if (++filled > SLOT_COUNT / 2) forgetNames();
      slot.key = key;
      return slot;
    }
    index = (index + 1) & (SLOT_COUNT - 1);
  }
}
