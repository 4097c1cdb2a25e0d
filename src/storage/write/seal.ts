import { crc32 } from "node:zlib";
import { CHECKSUM_BYTES, PAGE_CONTENT, SALT_BYTES } from "../format/layout.js";
import { ByteWriter } from "./byte-writer.js";

/** Turns what has been written into a salt, and then pages that each end in a checksum. */
export function sealInPlace(output: ByteWriter): Uint8Array {
  const { length } = output;
  const pageCount = Math.ceil(length / PAGE_CONTENT);
  const added = SALT_BYTES + pageCount * CHECKSUM_BYTES;
  const bytes = output.reserve(added);
  const salt = Math.floor(Math.random() * 2 ** 32);
  for (let number = pageCount - 1; number >= 0; number--) {
    const from = number * PAGE_CONTENT;
    const start = SALT_BYTES + number * (PAGE_CONTENT + CHECKSUM_BYTES);
    const size = Math.min(PAGE_CONTENT, length - from);
    bytes.copyWithin(start, from, from + size);
    const page = new Uint8Array(bytes.buffer, bytes.byteOffset + start, size);
    bytes.writeUInt32LE(crc32(page, (salt + number) >>> 0), start + size);
  }
  bytes.writeUInt32LE(salt, 0);
  output.length += added;
  return output.written();
}

export function seal(content: Uint8Array): Uint8Array {
  const output = new ByteWriter();
  output.copy(content);
  return sealInPlace(output);
}
