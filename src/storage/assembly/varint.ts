// Seven bits a byte, the lowest first.

export const MAX_VARINT_BYTES: u32 = 5;

/** The address of the next byte to read. */
export let cursor: usize = 0;

export function readFrom(address: usize): void {
  cursor = address;
}

export function readByte(): u32 {
  return load<u8>(cursor++);
}

export function readVarint(): u32 {
  const first = readByte();
  return first < 0x80 ? first : readRest(first & 0x7f);
}

function readRest(low: u32): u32 {
  let value = low;
  for (let shift: u32 = 7; shift < 35; shift += 7) {
    const byte = readByte();
    value |= (byte & 0x7f) << shift;
    if (byte < 0x80) break;
  }
  return value;
}

/** Gives the address after it. It may write one byte too many. */
export function putVarint(start: usize, value: u32): usize {
  let at = start;
  let rest = value;
  for (; rest >= 0x4000; rest >>= 7) store<u8>(at++, rest | 0x80);
  // One byte is about as likely as two, so a branch would be guessed wrong.
  const more = <u32>(rest >= 0x80);
  store<u16>(at, (rest & 0x7f) | (more << 7) | ((rest >> 7) << 8));
  return at + 1 + more;
}
