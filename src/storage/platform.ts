// All that reading an index needs of Node, the file itself and the WebAssembly apart. A browser's build swaps this file.
export { isUtf8 } from "node:buffer";

type Checksum = (bytes: Uint8Array, start: number) => number;

/** It is loaded on first use: with the streams that it brings along, it takes a tenth of a search from the command line. */
function zlib(): typeof import("node:zlib") {
  return process.getBuiltinModule("node:zlib");
}

let checksum: Checksum | undefined;

export function crc32(bytes: Uint8Array, start = 0): number {
  checksum ??= zlib().crc32;
  return checksum(bytes, start);
}

/** For a process that only reads indexes, and so checks a page at most. */
export function useChecksum(other: Checksum): void {
  checksum = other;
}

const MAX_DEFLATE_RATIO = 1032;

/** Raw deflate. Throws unless the result has at most `length` bytes. */
export function inflate(deflated: Uint8Array, length: number): Uint8Array {
  const { constants, inflateRawSync } = zlib();
  const chunkSize = Math.min(length, MAX_DEFLATE_RATIO * deflated.length) + constants.Z_MIN_CHUNK;
  return inflateRawSync(deflated, { chunkSize, maxOutputLength: length });
}

/** The same bytes, in the form that `decodeText` reads quickest. */
export function forDecoding(bytes: Uint8Array): Buffer {
  return bytes instanceof Buffer ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** A byte order mark and a lone surrogate of UTF-16 stay as they are. */
export function decodeText(
  bytes: Uint8Array,
  start = 0,
  end = bytes.length,
  encoding: "utf8" | "utf16le" = "utf8",
): string {
  return forDecoding(bytes).toString(encoding, start, end);
}

export function encodeUtf8(text: string): Uint8Array {
  return Buffer.from(text);
}
