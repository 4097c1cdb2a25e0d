export type Format = "html" | "xml" | "text";

/** A Document-Type. `legacy` marks Swish-e's own HTML, XML and TXT parsers, as against the `2` and `*` forms. */
export interface DocumentType {
  readonly format: Format;
  readonly legacy: boolean;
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
  /** Index the title or the path alone. */
  readonly noContents?: boolean;
  readonly updateMode?: UpdateMode;
  /** A description from outside the document. */
  readonly description?: string;
  /** The file that holds the body, where there is one; a filter reads it in place. */
  readonly file?: string | Buffer;
  /**
   * Called at most once, and not at all for a document that is passed over. Throws if a file cannot be read.
   * Sources reuse their buffers: call it, and copy what must last, before asking the source for its next item.
   */
  read(): Uint8Array;
}

/** Something that exists but could not be had. An update keeps what the index holds for it. */
export interface SourceFailure {
  readonly failure: "unreadable" | "unreadable-folder" | "too-large";
  readonly path: string;
  /** A whole sentence for the user: what, why, and the cure. */
  readonly message: string;
}

export type SourceItem = SourceDocument | SourceFailure;

/** What a source needs from the run that it feeds. */
export interface SourceContext {
  readonly signal?: AbortSignal;
  warn(message: string): void;
  /** Commentary for `-v 1` to `-v 3`. */
  report(level: 1 | 2 | 3, message: string): void;
  /** Set under `-T regex`. */
  readonly traceRegex?: (line: string) => void;
}
