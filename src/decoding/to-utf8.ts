import { isAscii, isUtf8 } from "node:buffer";
import { decode, encodingOf } from "../model/encodings.js";
import type { Format } from "../model/source-document.js";
import { isMostlyUtf8, repairUtf8, withoutCutCharacter } from "./damaged-utf8.js";
import { declaredCharset } from "./declared-charset.js";
import { detectEncoding, isPlainlyWestern, shiftingEncoding } from "./detect-encoding.js";
import { markedEncoding, unmarkedUtf16, unmarkedUtf32 } from "./wide-text.js";

export interface DecodingOptions {
  readonly format: Format;
  /** The label that came with the document. */
  readonly charset?: string;
  /** For text that names no encoding and is not UTF-8. Without it, the encoding is detected. */
  readonly defaultCharset?: string;
  /** Told of an unknown or wrong label. The caller adds the document's path. */
  warn(message: string): void;
}

/** How far a declaration is sought: as far as browsers do, and much further if the bytes cannot be UTF-8. */
const NEAR = 1024;
const FAR = 64 * 1024;
const SHORT = 512;
const ESCAPE = 0x1b;
const CONTROL_SEQUENCE = new RegExp(`${String.fromCharCode(ESCAPE)}\\[[0-?]*[@-~]`, "g");

/**
 * Valid UTF-8 with no byte order mark: the same memory if `body` is that already. The evidence, in order: a byte order
 * mark, the label, the document's own declaration, being valid UTF-8, and the default or else detection. A label that the bytes
 * disprove is passed over.
 */
export function toUtf8(body: Uint8Array, options: DecodingOptions): Uint8Array {
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  const marked = markedEncoding(bytes);
  if (marked === "utf-8") return withoutMarks(isUtf8(bytes) ? bytes : repairUtf8(withoutCutCharacter(bytes)));
  if (marked) return convert(bytes, marked);

  const labelled = encodingFor(options.charset, options);
  const valid = isUtf8(bytes);
  const hasZeros = bytes.includes(0);
  if (labelled && isWide(labelled) && (hasZeros || !valid)) {
    return convert(bytes, (labelled.startsWith("utf-16") && unmarkedUtf16(bytes)) || labelled);
  }
  const unmarked = hasZeros && (unmarkedUtf16(bytes) ?? unmarkedUtf32(bytes));
  if (unmarked) return convert(bytes, unmarked);
  // ASCII reads the same under every label but ISO-2022-JP, which shifts with escapes.
  if (valid && (labelled === "utf-8" || (isAscii(bytes) && !bytes.includes(ESCAPE)))) return body;

  let converted = labelled && convertIfTrue(bytes, labelled, valid);
  let claimed = labelled;
  if (!converted) {
    const declared = encodingFor(declaredCharset(bytes, options.format, valid ? NEAR : FAR), options);
    converted = declared && convertIfTrue(bytes, declared, valid);
    claimed ??= declared;
  }
  if (converted) return converted === bytes ? body : converted;
  if (!valid) return convertUnlabelled(bytes, claimed === "utf-8", options);
  const shifting = shiftingEncoding(bytes);
  return shifting ? convert(bytes, shifting) : body;
}

/** Whether a body is a little printable ASCII, which needs no decoding. One loop tells that sooner than Node's calls do. */
export function isShortAscii(body: Uint8Array): boolean {
  const { length } = body;
  if (length > SHORT) return false;
  for (let at = 0; at < length; at++) {
    const byte = body[at];
    if (byte >= 0x7f || (byte < 0x20 && byte !== 0x0a && byte !== 0x0d && byte !== 0x09)) return false;
  }
  return true;
}

/** Whether `toUtf8` is likely to load the detector of encodings for this body. */
export function needsDetector(
  body: Uint8Array,
  { format, charset }: Pick<DecodingOptions, "format" | "charset">,
): boolean {
  if (charset !== undefined || isUtf8(body) || markedEncoding(body)) return false;
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.length);
  return !declaredCharset(bytes, format, FAR) && !isPlainlyWestern(bytes.toString("latin1"));
}

function encodingFor(label: string | undefined, options: DecodingOptions): string | undefined {
  if (!label) return undefined;
  const encoding = encodingOf(label);
  if (!encoding) options.warn(`Unknown charset ${JSON.stringify(label.slice(0, 40))} is ignored.`);
  return encoding;
}

function isWide(encoding: string): boolean {
  return encoding.startsWith("utf-16") || encoding.startsWith("utf-32");
}

/** Undefined if the bytes disprove the encoding. The caller has handled real UTF-16 and UTF-32. */
function convertIfTrue(bytes: Buffer, encoding: string, validUtf8: boolean): Uint8Array | undefined {
  if (encoding === "ascii" || isWide(encoding)) return undefined;
  if (encoding === "utf-8") {
    if (validUtf8) return bytes;
    const whole = withoutCutCharacter(bytes);
    if (isUtf8(whole)) return whole;
    return isMostlyUtf8(whole) ? repairUtf8(whole) : undefined;
  }
  const text = decode(bytes, encoding);
  return validUtf8 && text.includes("\ufffd") ? undefined : withoutMarks(Buffer.from(text));
}

function convertUnlabelled(bytes: Buffer, claimedUtf8: boolean, options: DecodingOptions): Uint8Array {
  const whole = withoutCutCharacter(bytes);
  if (isMostlyUtf8(whole)) return repairUtf8(whole);
  const encoding = encodingFor(options.defaultCharset, options);
  const fallback =
    encoding === undefined || encoding === "utf-8" || encoding === "ascii"
      ? detectEncoding(bytes, options.warn)
      : encoding;
  if (claimedUtf8) options.warn(`It is labelled UTF-8 but is not, and was read as ${fallback}.`);
  return convert(bytes, fallback);
}

function convert(bytes: Buffer, encoding: string): Uint8Array {
  return withoutMarks(Buffer.from(decode(bytes, encoding)));
}

function withoutMarks(utf8: Uint8Array): Uint8Array {
  let start = 0;
  while (utf8[start] === 0xef && utf8[start + 1] === 0xbb && utf8[start + 2] === 0xbf) start += 3;
  return utf8.subarray(start);
}

/** Text from inside a converted file: a name, a header or a part of a message. */
export function toText(body: Uint8Array, options: Partial<DecodingOptions> = {}): string {
  const utf8 = toUtf8(body, { format: "text", warn: () => {}, ...options });
  return Buffer.from(utf8.buffer, utf8.byteOffset, utf8.length).toString();
}

/** Logs and a filter's output may hold colour codes, whose letters would join the next word. */
export function withoutTerminalCodes(body: Buffer): Buffer {
  if (!body.includes(ESCAPE)) return body;
  return Buffer.from(body.toString("latin1").replace(CONTROL_SEQUENCE, ""), "latin1");
}
