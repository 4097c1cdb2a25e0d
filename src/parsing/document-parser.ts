import { statedCharset } from "../config/document-types.js";
import { applyReplacements, matchesAny } from "../config/patterns.js";
import type { Schema } from "../config/schema.js";
import { hasBinarySignature, looksBinary } from "../decoding/looks-binary.js";
import { isShortAscii, toUtf8, withoutTerminalCodes } from "../decoding/to-utf8.js";
import type { Kernel } from "../kernel/kernel.js";
import { DESCRIPTION, LANGUAGE, PATH, TITLE } from "../model/names.js";
import { encodeSections, SECTIONS } from "../model/sections.js";
import type { DocumentType } from "../model/source-document.js";
import { Structure } from "../model/structure.js";
import { pageNameOf, readablePath } from "../model/url-names.js";
import { NAMES } from "../model/whole-names.js";
import type { DocumentRecord } from "../storage/segment-contents.js";
import { Collector, type Scope } from "./collector.js";
import { isSiteAsset } from "./content/boilerplate.js";
import { frontMatterOf, markdownTitleOf } from "./content/front-matter.js";
import { namesOf } from "./content/page-names.js";
import { needsElements, type PageLayout, PageReader } from "./content/page-reader.js";
import { type Heading, sectionedText } from "./content/sectioned-text.js";
import { DeclaredNames } from "./declared-names.js";
import { TagTable } from "./dialect.js";
import { languageOf } from "./document-language.js";
import { HtmlDialect } from "./html-dialect.js";
import { MarkupReader } from "./markup-reader.js";
import { OUTSIDE_FIELDS } from "./open-elements.js";
import type { ParserTracer, Parsing } from "./parsing.js";
import { PieceReader } from "./piece-reader.js";
import { truncated } from "./property-values.js";
import { parseRecord, RecordReader } from "./record-reader.js";
import { summariseMarkup, summariseText, takeStandIn } from "./summaries.js";
import { extractFromText } from "./text-extractions.js";
import { XmlDialect } from "./xml-dialect.js";

/** What the parser must know of a document beside its bytes. */
export interface ParserInput extends DocumentType {
  /** After ReplaceRules. */
  readonly path: string;
  /** Before ReplaceRules, if that differs. */
  readonly sourcePath?: string;
  /** The name that a server gives the document. It is the title of one that has none. */
  readonly fileName?: string;
  readonly charset?: string;
  /** The body is a record's fields, as JSON. */
  readonly isRecord?: boolean;
  /** NoContents. */
  readonly titleOnly?: boolean;
  /** From outside the document. It outranks the document's own. */
  readonly description?: string;
}

export interface Parsed extends Pick<DocumentRecord, "properties" | "text" | "fieldLengths"> {
  readonly words: number;
}

/** Why a document is left out: its bytes, `FileRules title`, a robots meta tag, or that it has no content. */
export type Exclusion = "binary" | "title" | "robots" | "redirect" | "asset";

export interface ParserOptions {
  /** `-W`. */
  readonly warnLevel: number;
  readonly tracer?: ParserTracer;
  warn(message: string): void;
  addField(name: string): void;
}

const MAX_WARNINGS_PER_DOCUMENT = 5;
const MAX_TITLE_LENGTH = 4096;
const NO_BODY = Buffer.alloc(0);

function scopeOf(fields: readonly string[], hidesWords: boolean, hidesText: boolean): Scope {
  return { structure: Structure.file, fields, hidesWords, hidesText };
}

const SHOWN = scopeOf(OUTSIDE_FIELDS, false, false);
const HIDDEN = scopeOf(OUTSIDE_FIELDS, true, true);
const PATH_AS_TEXT = scopeOf(OUTSIDE_FIELDS, false, true);
const IN_TITLE = { ...scopeOf([TITLE], false, true), structure: Structure.file | Structure.title };
const TITLE_AS_TEXT = { ...IN_TITLE, fields: OUTSIDE_FIELDS };

/** Turns documents into the kernel's tokens, and gives back what else is to be stored of them. */
export class DocumentParser {
  readonly #kernel: Kernel;
  readonly #names: DeclaredNames;
  readonly #options: ParserOptions;
  readonly #records: RecordReader;
  readonly #pages: PageReader | undefined;
  readonly #inPath: Scope;
  readonly #isTitleAlias: boolean;
  /** By the number of the dialect. */
  readonly #markup: ({ readonly table: TagTable; readonly pieces: PieceReader } | undefined)[] = [];

  constructor(kernel: Kernel, schema: Schema, options: ParserOptions) {
    this.#kernel = kernel;
    this.#names = new DeclaredNames(schema);
    this.#options = options;
    this.#records = new RecordReader(this.#names, options.warn);
    this.#pages = needsElements(schema.content) ? new PageReader(kernel, schema.content) : undefined;
    this.#inPath = scopeOf([this.#names.field(PATH) ?? PATH], false, true);
    this.#isTitleAlias = (this.#names.field(TITLE) ?? TITLE) !== TITLE;
  }

  /** A document that is left out may have added tokens all the same. */
  parse(input: ParserInput, bytes: Uint8Array): Parsed | Exclusion {
    const { content } = this.#names.schema;
    if (content.mainContent && !input.isRecord && isSiteAsset(input.path)) return "asset";
    const isPlain = input.charset === undefined && isShortAscii(bytes);
    const binary = isPlain ? hasBinarySignature(bytes) : looksBinary(bytes);
    if (binary && !input.titleOnly) return "binary";
    const unread = input.titleOnly && (binary || input.format !== "html");
    const parsing = this.#begin(input, unread ? NO_BODY : bytes, isPlain);
    const { collector } = parsing;
    const { properties } = collector;

    const language = this.#takeLanguage(parsing, input);
    const extracts = this.#extractFromPath(parsing, input.sourcePath ?? input.path);
    const layout = this.#read(parsing, input);
    if (layout === "redirect") return layout;
    collector.endBody();
    if (parsing.barred) return "robots";
    if (input.legacy) takeStandIn(properties);
    const { text, sections, headings } = sectionedText(this.#kernel, layout?.entries ?? [], content);
    if (sections.length > 0) properties.values.set(SECTIONS, encodeSections(sections));
    if (content.mainContent && !input.isRecord) this.#fillInMetadata(parsing, headings);
    if (content.summaryLength !== undefined && !input.isRecord) this.#summarise(parsing, input, content.summaryLength);
    if (input.fileName && !properties.text(TITLE)) properties.values.set(TITLE, input.fileName);
    const title = this.#limitTitle(parsing);
    if (title !== undefined && matchesAny(content.rejectedTitles, title, parsing.tracer?.regex)) return "title";
    if (input.description) this.#takeDescription(parsing, input.description);
    else if (input.legacy && input.format !== "xml") this.#indexDescription(parsing);

    const pathText = input.fileName ? `${readablePath(input.path)} ${input.fileName}` : readablePath(input.path);
    const isNamed = (content.indexFileNames || content.indexNames) && !input.isRecord;
    const fileName = isNamed ? pageNameOf(input.fileName ?? input.path) : "";
    if (input.titleOnly && (title === undefined || title === input.fileName))
      collector.indexAside(pathText, PATH_AS_TEXT);
    else if (content.indexFileNames && !input.isRecord) collector.indexAside(fileName, PATH_AS_TEXT);
    for (const [field, extract] of extracts.concat(extractFromText(parsing, this.#names)))
      collector.indexAside(extract, scopeOf([field], false, true));
    // Path and title can always be searched, but their words count only where the configuration asks for them.
    const words = collector.countWords();
    if (title !== undefined && !this.#isTitleAlias && !collector.fieldLengths.has(TITLE))
      collector.indexAside(title, IN_TITLE);
    collector.indexAside(pathText, this.#inPath);
    const allWords = collector.countWords();
    const { fieldLengths } = collector;
    if (content.indexNames) {
      const ids = input.titleOnly ? [] : (layout?.ids ?? []);
      this.#kernel.addNames(namesOf({ title: title ?? "", fileName, headings, ids }));
      // With one length for all, a name counts the same in a page that has many.
      fieldLengths.set(NAMES, 1);
    }
    this.#kernel.endDocument(language, fieldLengths);
    return { properties: properties.values, text, fieldLengths, words: this.#names.field(PATH) ? allWords : words };
  }

  #begin({ path, format, charset, titleOnly = false }: ParserInput, bytes: Uint8Array, isPlain: boolean): Parsing {
    const { truncateSize, storeText, mainContent, indexNames } = this.#names.schema.content;
    const defaultCharset = statedCharset(this.#names.schema.content);
    const { tracer, warnLevel, addField } = this.#options;
    let warned: string[] | undefined;
    const warn = (message: string): void => {
      warned ??= [];
      if (warned.length >= MAX_WARNINGS_PER_DOCUMENT || warned.includes(message)) return;
      warned.push(message);
      this.#options.warn(`In '${path}', ${message[0].toLowerCase()}${message.slice(1)}`);
    };
    const complain = (level: number, message: string): void => {
      if (level <= warnLevel) warn(message);
    };
    const wanted = truncateSize > 0 ? bytes.subarray(0, truncateSize) : bytes;
    const utf8 = isPlain
      ? wanted
      : toUtf8(wanted, { format, charset, defaultCharset, warn: (message) => complain(1, message) });
    const decoded = Buffer.from(utf8.buffer, utf8.byteOffset, utf8.length);
    const frontMatter = mainContent && format !== "xml" ? frontMatterOf(decoded) : undefined;
    const rest = frontMatter ? decoded.subarray(frontMatter.length) : decoded;
    const body = format === "text" && !isPlain ? withoutTerminalCodes(rest) : rest;
    // Headings are read from the captured text.
    const captures = storeText || mainContent || indexNames;
    const collector = new Collector(this.#kernel, titleOnly ? HIDDEN : SHOWN, Boolean(captures), warn);
    return { path, body, frontMatter, titleOnly, collector, tracer, barred: false, addField, complain };
  }

  #read(parsing: Parsing, input: ParserInput): PageLayout | "redirect" | undefined {
    if (input.isRecord) this.#readRecord(parsing);
    else if (input.format === "text") this.#readText(parsing);
    else if (input.format === "html" && this.#pages)
      return this.#pages.read(parsing, this.#markupReader(parsing, input));
    else this.#markupReader(parsing, input).read();
    return undefined;
  }

  /** Under the directive Language, finds the document's and has its words stemmed in it. */
  #takeLanguage({ body, collector }: Parsing, { format }: DocumentType): string | undefined {
    const setting = this.#names.schema.words.language;
    if (setting === undefined) return undefined;
    const language = languageOf(body, format !== "text", setting);
    this.#kernel.setLanguage(language);
    collector.properties.values.set(LANGUAGE, language);
    return language;
  }

  #readRecord(parsing: Parsing): void {
    const record = parseRecord(parsing.body.toString());
    if (record === undefined) {
      parsing.complain(1, "The record is not a JSON object, so it is indexed as plain text. Mend its producer.");
      this.#readText(parsing);
    } else this.#records.read(record, parsing.path, parsing.collector);
  }

  #readText({ body, collector, tracer }: Parsing): void {
    const description = this.#names.description("text");
    const start = this.#kernel.loadBody(body);
    tracer?.text?.(body.toString());
    if (description) collector.startCapture();
    this.#kernel.core.scanText(start, start + body.length, false, false);
    if (description) collector.endCapture(0, [description]);
  }

  #markupReader(parsing: Parsing, { format, legacy }: DocumentType): MarkupReader {
    const isXml = format === "xml";
    const number = 2 * Number(isXml) + Number(legacy);
    let markup = this.#markup[number];
    if (markup === undefined || markup.table.isCrowded) {
      const checksNesting = this.#options.warnLevel >= 3;
      const dialect = isXml ? new XmlDialect(this.#names, legacy, checksNesting) : new HtmlDialect(this.#names, legacy);
      markup = { table: new TagTable(dialect), pieces: new PieceReader(isXml) };
      this.#markup[number] = markup;
      this.#kernel.core.forgetNames();
    }
    this.#kernel.core.setDialect(number);
    return new MarkupReader(parsing, markup.table, markup.pieces);
  }

  /** Front matter gives the title and any declared field or property. Failing that, the first heading is the title. */
  #fillInMetadata({ path, body, frontMatter, collector }: Parsing, headings: readonly Heading[]): void {
    const { properties } = collector;
    for (const [name, value] of frontMatter?.values ?? []) {
      const [field, property] = [this.#names.field(name), this.#names.property(name)];
      if (field) collector.indexAside(value, scopeOf([field], false, true));
      if (property) properties.add(property, value);
    }
    const property = this.#names.property(TITLE);
    if (property === undefined || properties.values.has(TITLE)) return;
    const stated = frontMatter?.values.get("title");
    if (stated) collector.indexAside(stated, TITLE_AS_TEXT);
    const title = stated || headings.find(({ level }) => level === 1)?.text || markdownTitleOf(path, body);
    if (title) properties.add(property, title);
  }

  /** A `<title>` that is never closed can take in a whole document, and every result would print it. */
  #limitTitle({ collector: { properties }, complain }: Parsing): string | undefined {
    const title = properties.text(TITLE);
    if (title === undefined || title.length <= MAX_TITLE_LENGTH || this.#names.property(TITLE)?.maxLength) return title;
    complain(
      1,
      `The title is cut at the limit of ${MAX_TITLE_LENGTH} characters. PropertyNamesMaxLength sets another.`,
    );
    // Copied, since a slice of a string keeps the whole in memory.
    const cut = Buffer.from(truncated(title, MAX_TITLE_LENGTH)).toString();
    properties.values.set(TITLE, cut);
    return cut;
  }

  #summarise({ collector, body }: Parsing, { format }: DocumentType, length: number): void {
    if (format === "text") summariseText(collector.properties, body, length);
    else summariseMarkup(collector.properties, length);
  }

  #takeDescription({ collector }: Parsing, description: string): void {
    const maxLength = this.#names.property(DESCRIPTION)?.maxLength ?? 0;
    collector.properties.values.set(DESCRIPTION, truncated(description, maxLength));
    const field = this.#names.field(DESCRIPTION);
    collector.indexAside(description, scopeOf(field ? [...OUTSIDE_FIELDS, field] : OUTSIDE_FIELDS, false, true));
  }

  /** Only Swish-e's own HTML and text parsers give the description's words to `MetaNames swishdescription`. */
  #indexDescription({ collector }: Parsing): void {
    const field = this.#names.field(DESCRIPTION);
    const description = collector.properties.text(DESCRIPTION);
    if (field && description) collector.indexAside(description, scopeOf([field], false, true));
  }

  /** What comes from the path leads its property. Returns the text for each field. */
  #extractFromPath({ collector, tracer }: Parsing, path: string): [field: string, text: string][] {
    return this.#names.schema.content.pathExtractions.map(({ field, steps, fallback }) => {
      const { text, matched } = applyReplacements(steps, path, tracer?.regex);
      const property = this.#names.property(field);
      if (property && matched) collector.properties.add(property, text);
      return [field, matched ? text : (fallback ?? "")];
    });
  }
}
