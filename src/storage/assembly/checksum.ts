// The CRC-32 of zlib, eight bytes at a time.
import { PAGE_BYTES } from "../format/constants";

const POLYNOMIAL: u32 = 0xedb88320;

/** Table `n` has the remainder of each byte that `n` zeros follow. They are filled on first use. */
const tables = memory.data(8 * 1024, 16);
const input = memory.data(PAGE_BYTES, 16);

function fillTables(): void {
  for (let byte: u32 = 0; byte < 256; byte++) {
    let crc = byte;
    for (let bit = 0; bit < 64; bit++) {
      crc = (crc >> 1) ^ (POLYNOMIAL & (0 - (crc & 1)));
      store<u32>(tables + 1024 * (bit >> 3) + 4 * byte, crc);
    }
  }
}

/** Where the bytes for `checksum` go: a page's worth at most. */
export function checksumInput(): usize {
  return input;
}

export function checksum(length: u32, start: u32): u32 {
  if (!load<u32>(tables, 4)) fillTables();
  let crc = ~start;
  let at = input;
  for (const end = input + (length & ~7); at < end; at += 8) {
    const low = load<u32>(at) ^ crc;
    crc =
      load<u32>(tables + 4 * (low & 0xff), 7168) ^
      load<u32>(tables + 4 * ((low >> 8) & 0xff), 6144) ^
      load<u32>(tables + 4 * ((low >> 16) & 0xff), 5120) ^
      load<u32>(tables + 4 * (low >> 24), 4096) ^
      load<u32>(tables + 4 * <u32>load<u8>(at, 4), 3072) ^
      load<u32>(tables + 4 * <u32>load<u8>(at, 5), 2048) ^
      load<u32>(tables + 4 * <u32>load<u8>(at, 6), 1024) ^
      load<u32>(tables + 4 * <u32>load<u8>(at, 7));
  }
  for (; at < input + length; at++) crc = (crc >> 8) ^ load<u32>(tables + 4 * ((crc ^ load<u8>(at)) & 0xff));
  return ~crc;
}
