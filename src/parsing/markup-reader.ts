import { forEachAttribute } from "../decoding/tag-attributes.js";
import {
  ENDS_WORD,
  NEEDS_ATTRIBUTES,
  ROLE_BITS,
  SCAN_REFERENCES,
  SKIP_COMMENTS,
  SKIP_DECLARATIONS,
  SKIPS_CONTENT,
  SPLITS_WORD,
  START_TAG,
} from "../kernel/constants.js";
import type { Kernel, MarkupListener } from "../kernel/kernel.js";
import type { Attributes, MarkupHandler, TagTable } from "./dialect.js";
import type { Parsing } from "./parsing.js";
import type { Attribute, Piece, PieceReader, Span } from "./piece-reader.js";

const LINE_FEED = 0x0a;

/** Reads one HTML or XML document: with the kernel's scanner as far as that goes, and else with the general parser. */
export class MarkupReader implements MarkupListener {
  /** The address of the body in the kernel. */
  readonly base: number;
  readonly #parsing: Parsing;
  readonly #table: TagTable;
  readonly #pieces: PieceReader;
  readonly #handler: MarkupHandler;
  readonly #kernel: Kernel;
  /** How far the body has been read. */
  #at = 0;
  /** Text that the tracer has yet to hear, since its last word may go on after an inline tag. */
  #untraced = "";

  constructor(parsing: Parsing, table: TagTable, pieces: PieceReader) {
    this.#parsing = parsing;
    this.#table = table;
    this.#pieces = pieces;
    this.#kernel = parsing.collector.kernel;
    this.base = this.#kernel.loadBody(parsing.body);
    this.#handler = table.dialect.handlerFor(parsing);
    this.#kernel.listener = this;
  }

  read(): void {
    this.readUpTo(this.#parsing.body.length);
    this.end();
  }

  /** Reads on past `place` only to finish a piece of markup. */
  readUpTo(place: number): void {
    const { core } = this.#kernel;
    const { body, tracer } = this.#parsing;
    const { decodesReferences, indexesTags, readsAllComments, isXml } = this.#table.dialect;
    const skipped = readsAllComments ? 0 : SKIP_COMMENTS | (isXml ? 0 : SKIP_DECLARATIONS);
    const base = this.base;
    const end = base + place;
    // The scanner tells no one of the text and the tags that it passes.
    const scansTags = !indexesTags && tracer?.text === undefined;
    for (let at = this.#at; at < place; at = this.#at) {
      const stop = scansTags
        ? core.scanMarkup(base + at, end, skipped | (decodesReferences ? SCAN_REFERENCES : 0))
        : core.scanText(base + at, end, decodesReferences, true);
      const start = (stop >>> 0) - base;
      if (tracer?.text) this.#untraced += this.#handler.decode(body.toString("utf8", at, start), false);
      if (start >= place) this.#at = place;
      else this.#at = this.#handler.readOwnPiece?.(start) ?? this.#take(this.#pieces.read(body, start), start);
    }
  }

  skipTo(place: number): void {
    this.#at = Math.max(this.#at, place);
  }

  startTagAt(start: number): { name: string; attributes: Attributes } {
    const piece = this.#pieces.read(this.#parsing.body, start);
    if (piece.type !== "tag") return { name: "", attributes: new Map() };
    return { name: this.#textOf(piece.name).toLowerCase(), attributes: this.#decode(piece.attributes) };
  }

  end(): void {
    this.#traceText();
    this.#handler.end();
  }

  describeTag(name: string): number {
    return this.#table.describe(name);
  }

  reportTag(id: number, kind: number): void {
    this.#handler.tag(this.#table.rule(id), kind);
  }

  reportTagWithAttributes(id: number, kind: number, start: number, end: number): void {
    const text = this.#parsing.body.toString("utf8", start - this.base, end - this.base);
    const attributes = new Map<string, string>();
    forEachAttribute(text, (name, value) => this.#addAttribute(attributes, name, value));
    this.#handler.tag(this.#table.rule(id), kind, attributes.size > 0 ? attributes : undefined);
  }

  fixedText(reference: string): string | undefined {
    return this.#table.dialect.fixedText(reference);
  }

  expand(reference: string): string {
    return this.#handler.decode(reference, false);
  }

  /** Returns the place to go on from. */
  #take(piece: Piece, start: number): number {
    if (piece.type === "tag") return this.#takeTag(piece);
    if (piece.type === "comment") this.#handler.comment(this.#textOf(piece.text));
    else if (piece.type === "cdata") this.#scanLiterally(piece.text);
    else if (piece.type === "stray") this.#scanLiterally({ start, end: piece.end });
    else if (piece.type === "unclosed") {
      const opening = JSON.stringify(this.#textOf({ start, end: start + 20 }));
      this.#parsing.complain(2, `${opening} on line ${this.#lineOf(start)} is never closed, and hides what follows.`);
    }
    return piece.end;
  }

  #takeTag({ kind, name, attributes, end }: Piece & { type: "tag" }): number {
    const { core } = this.#kernel;
    const description = this.#table.describe(this.#textOf(name));
    if (description & (ENDS_WORD | SPLITS_WORD)) this.#traceText();
    if (this.#table.dialect.indexesTags) this.#indexTag(name, attributes);
    if (description & NEEDS_ATTRIBUTES && attributes.length > 0) {
      this.#handler.tag(this.#table.rule(description >> ROLE_BITS), kind, this.#decode(attributes));
    } else core.applyTag(description, kind);
    if (!(description & SKIPS_CONTENT) || kind !== START_TAG) return end;
    const base = this.base;
    const bodyEnd = base + this.#parsing.body.length;
    return (core.findEndTag(base + end, bodyEnd, base + name.start, name.end - name.start) >>> 0) - base;
  }

  #indexTag(name: Span, attributes: readonly Attribute[]): void {
    const { collector } = this.#parsing;
    const text = [this.#textOf(name), ...this.#decode(attributes)].flat().join(" ");
    collector.defer(text, collector.scope.fields, collector.scope.structure);
  }

  #decode(attributes: readonly Attribute[]): Attributes {
    const decoded = new Map<string, string>();
    for (const { name, value } of attributes)
      this.#addAttribute(decoded, this.#textOf(name), value && this.#textOf(value));
    return decoded;
  }

  #addAttribute(attributes: Map<string, string>, name: string, value = ""): void {
    const key = name.toLowerCase();
    if (!attributes.has(key)) attributes.set(key, value.includes("&") ? this.#handler.decode(value, true) : value);
  }

  #scanLiterally(text: Span): void {
    if (this.#parsing.tracer?.text) this.#untraced += this.#textOf(text);
    this.#kernel.core.scanText(this.base + text.start, this.base + text.end, false, false);
  }

  #traceText(): void {
    if (this.#untraced !== "") this.#parsing.tracer?.text?.(this.#untraced);
    this.#untraced = "";
  }

  #textOf({ start, end }: Span): string {
    return this.#parsing.body.toString("utf8", start, end);
  }

  #lineOf(offset: number): number {
    const { body } = this.#parsing;
    let line = 1;
    for (let at = body.indexOf(LINE_FEED); at >= 0 && at < offset; at = body.indexOf(LINE_FEED, at + 1)) line++;
    return line;
  }
}
