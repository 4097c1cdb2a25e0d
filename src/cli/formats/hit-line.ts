import { MODIFIED, named, PATH, SIZE, TITLE } from "../../model/names.js";
import { fileNameOf } from "../../model/url-names.js";
import type { Explanation, Hit, IndexHeader, ScorePart, SnippetPart } from "../../search/search-result.js";
import { type OutputEncoding, toBytes } from "./output-encoding.js";
import { printf } from "./printf.js";
import {
  ANCHOR,
  COUNT,
  FILE_NUMBER,
  HEADING,
  INDEX_FILE,
  MATCHED_WORDS,
  type PropertyPart,
  RANK,
  type ResultFormat,
  SNIPPET,
} from "./result-format.js";
import { DEFAULT_DATE_FORMAT, strftime } from "./strftime.js";
import { oneLine } from "./text.js";

type Value = string | number | Date | readonly string[];

const BOLD = "\x1b[1m";
const CYAN = "\x1b[36m";
const YELLOW = "\x1b[1;33m";
const PLAIN = "\x1b[0m";
const COLOURS = new Map([
  [PATH, CYAN],
  [TITLE, BOLD],
]);

const BUILT_IN = new Map<string, (hit: Hit, count: number) => Value | undefined>([
  [RANK, (hit) => hit.rank],
  [COUNT, (_, count) => count],
  [INDEX_FILE, (hit) => hit.index],
  [FILE_NUMBER, (hit) => hit.number],
  [PATH, (hit) => hit.path],
  [TITLE, (hit) => hit.title],
  [SIZE, (hit) => hit.size],
  [MODIFIED, (hit) => hit.modified],
  [SNIPPET, (hit) => snippetText(hit.snippet ?? [], "**", "**")],
  [ANCHOR, (hit) => hit.section && `#${hit.section.anchor}`],
  [HEADING, (hit) => hit.section?.heading],
  [MATCHED_WORDS, (hit) => hit.matchedWords?.join(" ")],
]);

function snippetText(snippet: readonly SnippetPart[], before: string, after: string): string {
  return snippet.map(({ text, match }) => (match ? before + oneLine(text) + after : oneLine(text))).join("");
}

/** Whether every hit carries this property unasked. */
export function isBuiltIn(property: string): boolean {
  return BUILT_IN.has(property);
}

export function definesProperty(header: IndexHeader, property: string): boolean {
  return named(header.properties, property) !== undefined;
}

export function formatValue(value: Value, format?: string): string {
  if (value instanceof Date) {
    return format === "%ld" ? String(value.getTime() / 1000) : strftime(format ?? DEFAULT_DATE_FORMAT, value);
  }
  const safe = typeof value === "number" ? value : oneLine(typeof value === "string" ? value : value.join(", "));
  return format === undefined ? String(safe) : printf(format, safe);
}

/** Prints hits in one format. */
export class HitPrinter {
  readonly #format: ResultFormat;
  readonly #headers: readonly IndexHeader[];
  readonly #coloured: boolean;
  readonly #encoding: OutputEncoding;

  constructor(format: ResultFormat, headers: readonly IndexHeader[], coloured: boolean, encoding: OutputEncoding) {
    this.#encoding = encoding;
    this.#format = format;
    this.#headers = headers;
    this.#coloured = coloured;
  }

  /** `count` is the hit's place among all results, from 1. */
  line(hit: Hit, count: number): string {
    let line = "";
    for (const part of this.#format) line += typeof part === "string" ? part : this.#paint(part, hit, count);
    return line;
  }

  #paint(part: PropertyPart, hit: Hit, count: number): string {
    if (this.#coloured && part.property === SNIPPET && part.format === undefined) {
      return snippetText(hit.snippet ?? [], YELLOW, PLAIN);
    }
    const value = this.#value(part, hit, count);
    const text = value === undefined ? this.#absent(part.property, hit) : formatValue(value, part.format);
    // A path keeps the bytes that it has on disk, so that its link works.
    if (this.#encoding === "latin1" && part.property === PATH) return toBytes(text, "utf8");
    const colour = this.#coloured && COLOURS.get(part.property);
    return colour ? colour + text + PLAIN : text;
  }

  #value({ property, asStored }: PropertyPart, hit: Hit, count: number): Value | undefined {
    if (property === TITLE && hit.title === "" && !asStored) return fileNameOf(hit.path);
    const builtIn = BUILT_IN.get(property);
    if (builtIn) return builtIn(hit, count);
    return Object.hasOwn(hit.properties, property) ? hit.properties[property] : undefined;
  }

  #absent(property: string, hit: Hit): string {
    const header = this.#headers.find(({ location }) => location === hit.index) ?? this.#headers[0];
    return isBuiltIn(property) || definesProperty(header, property) ? "" : "(null)";
  }
}

function rounded(value: number): number {
  return Number(value.toFixed(3));
}

function reasonOf(part: ScorePart): string {
  if (part.kind === "path") return "the weight of its path";
  const { terms, field, weight, docFreq, frequency, inTitle, length, averageLength } = part;
  const title = inTitle > 0 ? ` (${inTitle} in the title)` : "";
  const found = part.kind === "term" ? `frequency ${frequency}${title}` : `closeness ${rounded(frequency)}`;
  const weighted = `weight ${rounded(weight)} (in ${docFreq} ${docFreq === 1 ? "document" : "documents"})`;
  return `${field}=${terms.join(" near ")}: ${found}, ${weighted}, length ${length} (average ${rounded(averageLength)})`;
}

/** The lines after a hit. They are comments, as the headers are. */
export function explanationLines({ score, parts }: Explanation): string {
  const lines = parts.map((part) => `#   ${part.score.toFixed(3)} ${oneLine(reasonOf(part))}\n`);
  return `# Score: ${score.toFixed(3)}\n${lines.join("")}`;
}
