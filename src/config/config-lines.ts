import { readFileSync } from "node:fs";
import { createRequire } from "node:module";

/** A logical line of a configuration or a word list. */
export interface ConfigLine {
  /** Where it starts, from 1. */
  readonly number: number;
  readonly text: string;
}

function decodeAs(encoding: string, bytes: Buffer): string {
  const iconv: typeof import("iconv-lite") = createRequire(import.meta.url)("iconv-lite");
  return iconv.decode(bytes, encoding);
}

export function isKnownCharset(label: string): boolean {
  try {
    new TextDecoder(label);
    return true;
  } catch {
    const iconv: typeof import("iconv-lite") = createRequire(import.meta.url)("iconv-lite");
    return iconv.encodingExists(label);
  }
}

/** Reads UTF-16 and UTF-8, and takes anything else as Latin-1 in its Windows form. */
export function readTextFile(path: string): string {
  const bytes = readFileSync(path);
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0)) return decodeAs("utf-16le", bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return decodeAs("utf-16be", bytes);
  const text = bytes.toString("utf8");
  return text.includes("\ufffd") && !Buffer.from(text).equals(bytes) ? decodeAs("windows-1252", bytes) : text;
}

/**
 * Splits at spaces and tabs. A quote counts only at the start of a word, and runs to its twin or to the end of the
 * line. A backslash escapes only inside quotes, so an unquoted regular expression stays as it is written.
 */
export function splitWords(line: string, keepEscapes = false): string[] {
  const words = line.matchAll(/"((?:\\.|[^"])*)"?|'((?:\\.|[^'])*)'?|[^ \t\f\v]+/gs);
  const escaped = keepEscapes ? /\\(["'\\])/g : /\\(.)/gs;
  return Array.from(words, ([bare, double, single]) => (double ?? single)?.replace(escaped, "$1") ?? bare);
}

/** The lines that say something, with continued lines joined. */
export function configLines(text: string): ConfigLine[] {
  const physical = text.split(/\r*\n|\r/);
  const lines: ConfigLine[] = [];
  for (let index = 0; index < physical.length; index++) {
    const number = index + 1;
    const parts: string[] = [];
    // Blanks after the backslash are forgiven where it stands alone, and so cannot be the end of a value.
    while (/\\$|[ \t]\\[ \t]+$/.test(physical[index]) && index + 1 < physical.length) {
      parts.push(physical[index++].trimEnd().slice(0, -1));
    }
    // Trimming also takes byte-order marks, which joined files have in mid-text, and DOS ends a file with Ctrl-Z.
    const line = (parts.join("") + physical[index]).replace("\x1a", "").trimStart();
    if (line !== "" && !line.startsWith("#")) lines.push({ number, text: line });
  }
  return lines;
}
