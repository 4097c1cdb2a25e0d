import { DESCRIPTION, MODIFIED, PATH, SIZE, TITLE } from "../../model/names.js";
import { usageError } from "../arguments/arguments.js";

/** The properties that belong to a result, and not to its document. */
export const RANK = "swishrank";
export const COUNT = "swishreccount";
export const INDEX_FILE = "swishdbfile";
export const FILE_NUMBER = "swishfilenum";
export const SNIPPET = "swishsnippet";
export const ANCHOR = "swishanchor";
export const HEADING = "swishheading";
export const MATCHED_WORDS = "swishmatchedwords";

export interface PropertyPart {
  /** Lower case. */
  readonly property: string;
  /** For printf, or for strftime if the property is a date. */
  readonly format?: string;
  /** `-p` prints a missing title as nothing, where `-x` prints the file's name. */
  readonly asStored?: boolean;
}

/** How one result is printed: literal text and properties. */
export type ResultFormat = readonly (string | PropertyPart)[];

const MAX_FIELD_WIDTH = 9999;
const SHORTCUTS: Readonly<Record<string, string>> = {
  c: COUNT,
  d: DESCRIPTION,
  D: MODIFIED,
  I: INDEX_FILE,
  l: SIZE,
  p: PATH,
  r: RANK,
  t: TITLE,
};
const ESCAPES: Readonly<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** A run of `\xHH` and `\0NNN` gives bytes: UTF-8 if they can be, and Latin-1 otherwise. */
function decodeByteEscapes(run: string): string {
  const escapes = run.split("\\").slice(1);
  const values = escapes.map((each) => Number.parseInt(`0${each.slice(1).slice(-8)}`, each[0] === "x" ? 16 : 8));
  const bytes = Buffer.from(values);
  return bytes.toString(process.getBuiltinModule("node:buffer").isUtf8(bytes) ? "utf8" : "latin1");
}

/** Where the `fmt=` text that opens at `start` closes. Its first character is its delimiter. */
function closingDelimiter(text: string, start: number): number {
  const closing = /\]\s*>|\[/g;
  closing.lastIndex = start + 1;
  // Swish-e's manual closes `[` with `]`, and its program with another `[`.
  if (text[start] === "[") return closing.exec(text)?.index ?? -1;
  for (let at = start + 1; at < text.length; at++) {
    if (text[at] === text[start] && text[at - 1] !== "\\") return at;
  }
  return -1;
}

/** Reads the `<name fmt="…">` at `start`, and says where it ends. */
function readProperty(text: string, start: number): [PropertyPart, number] {
  const opening = /<\s*([^\s>]*)(\s+fmt=)?/y;
  opening.lastIndex = start;
  const [, name = "", hasFormat] = opening.exec(text) ?? [];
  const formatStart = opening.lastIndex;
  const formatEnd = hasFormat ? closingDelimiter(text, formatStart) : formatStart - 1;
  const end = formatEnd < 0 ? -1 : text.indexOf(">", formatEnd + 1);
  if (end < 0) {
    throw usageError(`Formatstring: the '<' at character ${start + 1} is never closed.  Write \\< to print one.`);
  }
  const property = name.toLowerCase();
  if (!hasFormat) return [{ property }, end + 1];
  const format = text.slice(formatStart + 1, formatEnd);
  for (const [, width, precision] of format.matchAll(/%(?:%|[-+ #0'_^]*(\d*)\.?(\d*))/g)) {
    if (Number(width) > MAX_FIELD_WIDTH || Number(precision) > MAX_FIELD_WIDTH) {
      throw usageError(`Formatstring: a width or precision in <${name}> is over the limit of ${MAX_FIELD_WIDTH}`);
    }
  }
  return [{ property, format }, end + 1];
}

/** Reads the text, escape or `%` shortcut at `start`, and says where it ends. */
function readText(text: string, start: number): [string | PropertyPart, number] {
  const token = /((?:\\x[0-9a-fA-F]*|\\0[0-7]*)+)|\\(.)|%(.?)|.[^\\%<]*/suy;
  token.lastIndex = start;
  const [written = "", bytes, escaped, shortcut] = token.exec(text) ?? [];
  const end = token.lastIndex;
  if (bytes !== undefined) return [decodeByteEscapes(bytes), end];
  if (escaped !== undefined) return [ESCAPES[escaped] ?? escaped, end];
  if (shortcut === undefined) return [written, end];
  if (shortcut === "%") return ["%", end];
  if (!(shortcut in SHORTCUTS)) throw usageError(`Formatstring: unknown abbrev '${written}'`);
  return [{ property: SHORTCUTS[shortcut] }, end];
}

/** Reads the argument of `-x`. */
export function parseResultFormat(text: string): ResultFormat {
  const parts: (string | PropertyPart)[] = [];
  for (let at = 0; at < text.length; ) {
    const [part, end] = text[at] === "<" ? readProperty(text, at) : readText(text, at);
    parts.push(part);
    at = end;
  }
  return parts;
}

function parseDelimiter(text: string): string {
  if (text === "dq") return '"';
  return text.replace(/\\(.?)/gsu, (written, letter: string) => {
    if (letter === "\\") return letter;
    if (/[fnrt]/.test(letter)) return ESCAPES[letter];
    throw usageError(`Unknown escape sequence '${written}'.  Must be one of \\f \\n \\r \\t \\\\`);
  });
}

/** Rank, path, title and size, then the properties of `-p`, set apart as `-d` says. */
export function standardFormat(properties: readonly string[], delimiter: string | undefined): ResultFormat {
  const gap = delimiter === undefined ? " " : parseDelimiter(delimiter);
  const quote = delimiter === undefined ? '"' : "";
  const extras = properties.flatMap((name) => [gap + quote, { property: name.toLowerCase(), asStored: true }, quote]);
  const title = [gap + quote, { property: TITLE }, quote + gap];
  return [{ property: RANK }, gap, { property: PATH }, ...title, { property: SIZE }, ...extras, "\n"];
}
