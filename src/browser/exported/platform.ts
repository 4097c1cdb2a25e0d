// Takes the place of storage/platform.ts in a browser.

const DECODER = new TextDecoder("utf-8", { ignoreBOM: true });
const STRICT_DECODER = new TextDecoder("utf-8", { fatal: true });
const ENCODER = new TextEncoder();

export function isUtf8(bytes: Uint8Array): boolean {
  try {
    STRICT_DECODER.decode(bytes);
    return true;
  } catch {
    return false;
  }
}

export function forDecoding(bytes: Uint8Array): Uint8Array {
  return bytes;
}

export function decodeText(
  bytes: Uint8Array,
  start = 0,
  end = bytes.length,
  encoding: "utf8" | "utf16le" = "utf8",
): string {
  if (encoding === "utf8") return DECODER.decode(bytes.subarray(start, end));
  // A decoder would replace a lone surrogate, which is the only reason that a string is stored so.
  let text = "";
  for (let at = start; at + 1 < end; at += 2) text += String.fromCharCode(bytes[at] | (bytes[at + 1] << 8));
  return text;
}

export function encodeUtf8(text: string): Uint8Array {
  return ENCODER.encode(text);
}

const CRC_TABLE = new Int32Array(256).map((_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

export function crc32(bytes: Uint8Array, start = 0): number {
  const table = CRC_TABLE;
  let crc = ~start;
  for (let at = 0, end = bytes.length; at < end; at++) crc = table[(crc ^ bytes[at]) & 0xff] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** An export has no compressed blocks: its chunks are unpacked as they arrive. */
export function inflate(): never {
  throw new Error("An export has no compressed blocks");
}
