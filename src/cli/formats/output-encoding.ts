// 8-bit text, for scripts written for Swish-e. A "byte string" has one character, up to U+00FF, for each byte.
import { decodeName } from "../../model/decode-name.js";
import { type Arguments, usageError } from "../arguments/arguments.js";

export type OutputEncoding = "utf8" | "latin1";

const VARIABLE = "SWISH_STREAM_OUTPUT_ENCODING";
/** One character. The flag `u` would make it several times slower. */
const BEYOND_LATIN_1 = /[\u0100-\uffff][\udc00-\udfff]?/g;
const BEYOND_ASCII = /[\x80-\uffff]/;

/** What browsers show for the bytes from 0x80 to 0x9F of a Latin-1 page. */
const WINDOWS_ROW = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** What the flag, or else the environment, asks for. */
export function outputEncodingOf(args: Arguments): OutputEncoding | undefined {
  const written = args.last("--output-encoding") ?? process.env[VARIABLE];
  if (!written) return undefined;
  if (/^utf-?8$/i.test(written)) return "utf8";
  if (/^(?:latin-?1|iso-?8859-1|windows-1252)$/i.test(written)) return "latin1";
  const source = args.has("--output-encoding") ? "'--output-encoding'" : VARIABLE;
  throw usageError(`${source} must be latin1 or utf8, and not "${written}".`);
}

/** A byte string. A character that Latin-1 lacks becomes `?`. */
export function toBytes(text: string, encoding: OutputEncoding): string {
  if (!BEYOND_ASCII.test(text)) return text;
  if (encoding === "utf8") return Buffer.from(text).toString("latin1");
  return (/[\u0300-\u036f]/.test(text) ? text.normalize() : text).replace(BEYOND_LATIN_1, (character) => {
    const place = WINDOWS_ROW.indexOf(character);
    return place < 0 ? "?" : String.fromCharCode(0x80 + place);
  });
}

/** Reads the control characters of text that was taken for Latin-1 as a browser meant them. */
export function withWindowsRow(text: string): string {
  return text.replace(/[\x80-\x9f]/g, (character) => WINDOWS_ROW[character.charCodeAt(0) - 0x80]);
}

/** The text of a byte string in UTF-8 or Latin-1. A string with wider characters is text already. */
export function textOfBytes(bytes: string): string {
  if (!BEYOND_ASCII.test(bytes) || /[\u0100-\uffff]/.test(bytes)) return bytes;
  return withWindowsRow(decodeName(Buffer.from(bytes, "latin1")));
}
