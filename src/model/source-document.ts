export type Format = "html" | "xml" | "text";

/** A Document-Type. `legacy` marks Swish-e's own HTML, XML and TXT parsers, as against the `2` and `*` forms. */
export interface DocumentType {
  readonly format: Format;
  readonly legacy: boolean;
}

const TYPES = new Map<string, DocumentType>();
for (const [name, format] of [
  ["TXT", "text"],
  ["HTML", "html"],
  ["XML", "xml"],
] as const) {
  TYPES.set(name, { format, legacy: true });
  for (const mark of "2*") TYPES.set(name + mark, { format, legacy: false });
}

/** The type that `TXT`, `HTML` or `XML` names, in any case, with or without `2` or `*`. */
export function parseDocumentType(name: string): DocumentType | undefined {
  return TYPES.get(name) ?? TYPES.get(name.toUpperCase());
}

export type UpdateMode = "index" | "update" | "remove" | "keep";

/** A document as a source yields it: raw bytes, not yet filtered or decoded. */
export interface SourceDocument {
  /** As the source names it, before ReplaceRules. */
  readonly path: string;
  /** Bytes, before any filter. */
  readonly size: number;
  /** Seconds since the epoch. */
  readonly modified?: number;
  /** The type that the source states. It outranks the configuration. */
  readonly type?: DocumentType;
  /** Lower case, without parameters: `application/pdf`. */
  readonly mediaType?: string;
  readonly charset?: string;
  /** The name that a server gives the document, where that is not the end of its path: `report.pdf` for `/get?id=7`. */
  readonly fileName?: string;
  /** Index the title or the path alone. */
  readonly noContents?: boolean;
  readonly updateMode?: UpdateMode;
  /** A description from outside the document. */
  readonly description?: string;
  /** The file that holds the body, where there is one; a filter reads it in place. */
  readonly file?: string | Buffer;
  /** The file's exact times. `ctimeMs` moves whenever it is written or replaced, whatever becomes of `mtimeMs`. */
  readonly fileTimes?: { readonly mtimeMs: number; readonly ctimeMs: number };
  /**
   * Not called for a document that is passed over, and at most once for a `file`. Throws if a file cannot be read.
   * Sources reuse their buffers: call it, and copy what must last, before asking the source for its next item.
   */
  read(): Uint8Array;
  /** Set for a large file: its body a piece at a time, each valid until the next. It may be called beside `read`. */
  readonly readPieces?: () => Iterable<Uint8Array>;
}

export const SOURCE_FAILURES = [
  "unreadable",
  "unreadable-folder",
  "too-large",
  "empty-input",
  "unreached",
  "unreached-folder",
  "gone",
] as const;

/** Something that exists but could not be had. An update keeps what the index holds for it. */
export interface SourceFailure {
  /**
   * `unreadable-folder` stands for everything under the path. So does `empty-input`, which means that one of several
   * inputs gave no documents; its path is "" if they could have had any path. The last three come at the end of a crawl
   * that failed to read some page's links, and so cannot tell what still exists. A sync keeps an `unreached` path, and
   * all that was not sent under an `unreached-folder`, except the paths sent before it as `gone`. These three do not
   * count as failures, and their message may be "".
   */
  readonly failure: (typeof SOURCE_FAILURES)[number];
  readonly path: string;
  /** A whole sentence for the user: what, why, and the cure. */
  readonly message: string;
  /** A file that is `too-large` may still be an archive or a mailbox, which is read a piece at a time. */
  readonly document?: SourceDocument;
}

export type SourceItem = SourceDocument | SourceFailure;

/** What a source needs from the run that it feeds. */
export interface SourceContext {
  readonly signal?: AbortSignal;
  warn(message: string): void;
  /** Commentary for `-v 1` to `-v 3`. */
  report(level: 1 | 2 | 3, message: string): void;
  /** Set if the run gives a report. It takes each file or folder that the source passes over, with a sentence. */
  readonly exclude?: (path: string, why: string) => void;
  /** Set if the run converts documents, mail among them. */
  readonly converts?: boolean;
  /** Set under `-T regex`. */
  readonly traceRegex?: (line: string) => void;
}

/** Items that are at hand together. Take them all before the next batch: a promise for each would cost more than framing it. */
export interface SourceBatch {
  next(): SourceItem | undefined;
}

export function* itemsOf(given: SourceItem | SourceBatch): Generator<SourceItem> {
  if ("next" in given) for (let item = given.next(); item; item = given.next()) yield item;
  else yield given;
}
