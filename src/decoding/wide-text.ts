// Recognises UTF-16 and UTF-32, the encodings in which ASCII is not itself.

const SAMPLE_BYTES = 512;

/** The encoding that a byte order mark names. */
export function markedEncoding(body: Uint8Array): string | undefined {
  if (body[0] === 0xef && body[1] === 0xbb && body[2] === 0xbf) return "utf-8";
  if (body[0] === 0xff && body[1] === 0xfe) return body[2] === 0 && body[3] === 0 ? "utf-32le" : "utf-16le";
  if (body[0] === 0xfe && body[1] === 0xff) return "utf-16be";
  return body[0] === 0 && body[1] === 0 && body[2] === 0xfe && body[3] === 0xff ? "utf-32be" : undefined;
}

/** UTF-16 with no mark shows in its ASCII characters: a zero on one side of each, and no control codes. */
export function unmarkedUtf16(body: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const length = Math.min(body.length, SAMPLE_BYTES) & ~1;
  let little = 0;
  let big = 0;
  for (let index = 0; index < length; index += 2) {
    const first = body[index];
    const second = body[index + 1];
    if (first !== 0 && second !== 0) continue;
    if (first === second) return undefined;
    if (isControl(first | second)) continue;
    if (second === 0) little++;
    else big++;
  }
  const most = Math.max(little, big);
  if (most < 2 || most * 20 < length || Math.min(little, big) * 8 > most) return undefined;
  return little > big ? "utf-16le" : "utf-16be";
}

/** UTF-32 with no mark shows in that every four bytes are a character of text. */
export function unmarkedUtf32(body: Uint8Array): "utf-32le" | "utf-32be" | undefined {
  if (body.length % 4 !== 0 || body.length < 16) return undefined;
  const view = new DataView(body.buffer, body.byteOffset, Math.min(body.length, SAMPLE_BYTES));
  const isText = (littleEndian: boolean): boolean => {
    let spaces = 0;
    for (let offset = 0; offset < view.byteLength; offset += 4) {
      const code = view.getUint32(offset, littleEndian);
      if (code > 0x10ffff || isControl(code)) return false;
      if (code <= 0x20) spaces++;
    }
    return spaces > 0;
  };
  return isText(true) ? "utf-32le" : isText(false) ? "utf-32be" : undefined;
}

/** Whether text has no use for this byte. Backspace, tab, line ends, form feed, shifts and escape all have one. */
export function isControl(byte: number): boolean {
  return byte < 0x08 || (byte > 0x0f && byte < 0x20 && byte !== 0x1a && byte !== 0x1b);
}
