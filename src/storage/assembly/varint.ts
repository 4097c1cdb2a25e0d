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
  const both = <u32>load<u16>(cursor, 0, 1);
  if ((both & 0x8080) === 0x8080) return readLong();
  // One byte is about as likely as two, so a branch would be guessed wrong.
  const more = (both >> 7) & 1;
  cursor += more + 1;
  return (both & 0x7f) | ((both >> 1) & 0x3f80 & (0 - more));
}

function readLong(): u32 {
  let value: u32 = 0;
  for (let shift: u32 = 0; shift < 35; shift += 7) {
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
  const more = <u32>(rest >= 0x80);
  store<u16>(at, (rest & 0x7f) | (more << 7) | ((rest >> 7) << 8));
  return at + 1 + more;
}
