import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { decode, encodingOf } from "../model/encodings.js";

/** A logical line of a configuration or a word list. */
export interface ConfigLine {
  /** Where it starts, from 1. */
  readonly number: number;
  readonly text: string;
}

/**
 * Reads UTF-16 and UTF-8. A line that is neither is in the DefaultCharset that the file names, or else in `charset`:
 * an old file often has a few newer lines.
 */
export function readTextFile(path: string, charset: string): string {
  const bytes = readFileSync(path);
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] > 0 && bytes[1] === 0)) return decode(bytes, "utf-16le");
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] > 0)) return decode(bytes, "utf-16be");
  if (isUtf8(bytes)) return bytes.toString("utf8");
  const raw = bytes.toString("latin1");
  const named = encodingOf(/^[ \t]*DefaultCharset[ \t]+(\S+)/im.exec(raw)?.[1] ?? charset);
  const encoding = named === undefined || /^(?:utf-|ascii)/.test(named) ? "windows-1252" : named;
  return raw.replace(/[^\r\n]+/g, (line) => {
    const lineBytes = Buffer.from(line, "latin1");
    return isUtf8(lineBytes) ? lineBytes.toString("utf8") : decode(lineBytes, encoding);
  });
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
