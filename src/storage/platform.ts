// All that reading an index needs of Node, the file itself and the WebAssembly apart. A browser's build swaps this file.
import { constants, inflateRawSync } from "node:zlib";

export { isUtf8 } from "node:buffer";
export { crc32 } from "node:zlib";

const MAX_DEFLATE_RATIO = 1032;

/** Raw deflate. Throws unless the result has at most `length` bytes. */
export function inflate(deflated: Uint8Array, length: number): Uint8Array {
  const chunkSize = Math.min(length, MAX_DEFLATE_RATIO * deflated.length) + constants.Z_MIN_CHUNK;
  return inflateRawSync(deflated, { chunkSize, maxOutputLength: length });
}

/** A byte order mark and a lone surrogate of UTF-16 stay as they are. */
export function decodeText(
  bytes: Uint8Array,
  start = 0,
  end = bytes.length,
  encoding: "utf8" | "utf16le" = "utf8",
): string {
  const buffer = bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  return buffer.toString(encoding, start, end);
}

export function encodeUtf8(text: string): Uint8Array {
  return Buffer.from(text);
}
