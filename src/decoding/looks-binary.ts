import { isControl, markedEncoding, unmarkedUtf16, unmarkedUtf32 } from "./wide-text.js";

const SAMPLE_BYTES = 1024;
/** Compressed data has one control byte in ten; text with a stray one must still pass. */
const MOST_CONTROLS = 1 / 32;

/** Formats that may begin with a long stretch of text or padding. */
const SIGNATURES = ["%PDF-", "\x89PNG", "\xff\xd8\xff", "GIF87a", "GIF89a", "PK\x03\x04", "\x1f\x8b"].map((signature) =>
  Buffer.from(signature, "latin1"),
);

const FIRST_BYTES = new Set(SIGNATURES.map(([first]) => first));

export function hasBinarySignature(body: Uint8Array): boolean {
  return FIRST_BYTES.has(body[0]) && SIGNATURES.some((bytes) => bytes.every((byte, index) => body[index] === byte));
}

/** Whether a body is no text in any encoding, judged by its start. */
export function looksBinary(body: Uint8Array): boolean {
  if (markedEncoding(body)) return false;
  if (hasBinarySignature(body)) return true;
  const length = Math.min(body.length, SAMPLE_BYTES);
  let controls = 0;
  for (let index = 0; index < length; index++) {
    if (body[index] < 0x20 && isControl(body[index])) controls++;
  }
  return controls > 1 && controls > length * MOST_CONTROLS && !unmarkedUtf16(body) && !unmarkedUtf32(body);
}
