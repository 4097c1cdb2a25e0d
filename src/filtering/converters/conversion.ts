// What a converter is given. It works in a thread of its own, and asks its host for whatever needs a process or a file.
import type { HtmlPage } from "./html-page.js";

/** A document, or a file inside one. */
export interface Input {
  readonly path: string;
  readonly bytes: Buffer;
  readonly mediaType?: string;
  readonly charset?: string;
  /** A file on disk with the same bytes. */
  readonly file?: string;
  /** What pdftotext has made of it already. */
  readonly printed?: { readonly file: string; readonly output: Uint8Array };
}

export interface Host {
  /** Returns what the program printed. Throws unless it succeeds. */
  run(program: string, args: readonly string[], debianPackage: string): Promise<Uint8Array>;
  /** The file lasts until the document is done, or the next one with the same suffix is written. */
  temporaryFile(bytes: Uint8Array, suffix: string): Promise<string>;
  /** The output of the user's FileFilter rule for a file inside the document, if there is such a rule. */
  filter(path: string, bytes: Uint8Array): Promise<Uint8Array | undefined>;
  /** Gives the next step a whole FilterTimeout. */
  restartClock(): Promise<void>;
}

export interface Conversion {
  readonly page: HtmlPage;
  readonly host: Host;
  /** The bound on what is unpacked, and on what is put out. */
  readonly maxBytes: number;
  /** As tesseract takes them: `eng+deu`. Undefined without OCR. */
  readonly ocrLanguages: string | undefined;
  /** Decodes text as the indexer would. */
  textOf(bytes: Uint8Array, charset?: string, format?: "html" | "xml"): string;
  /** Says that a part of the document was not read, in a clause such as "its last page is missing". */
  warn(clause: string): void;
  /** Adds the text of an attached or embedded file to the page. A failure costs only that file. */
  embed(input: Input): Promise<void>;
  /** Like `embed`, for a part that is no separate file: `read` adds its text. */
  embedPart(name: string, read: () => Promise<void>): Promise<void>;
}

export type Converter = (input: Input, conversion: Conversion) => Promise<void> | void;

/** A Buffer over the same memory. Bytes from another thread or a library arrive as a plain Uint8Array. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}
