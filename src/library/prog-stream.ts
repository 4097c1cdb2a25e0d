import type { Writable } from "node:stream";
import { itemsOf } from "../model/source-document.js";
import { writeStream } from "../protocol/writer.js";
import { streamSource } from "../sources/prog.js";
import { type DataRecord, type Document, fromSourceDocument, toSourceDocument } from "./document.js";

const DEFAULT_MAX_DOCUMENT_SIZE = 256 * 1024 * 1024;

/**
 * Writes documents or records as a prog stream, no faster than `output` takes them, and leaves `output` open.
 * The stream is marked, so that the indexer refuses one that is cut short; for that, each document waits for the next.
 * If `documents` throws, the stream ends in a way that the indexer refuses, and the error is thrown on.
 *
 * @example
 * await writeProgStream([{ path: "a.txt", body: "Hello", type: "text" }], process.stdout);
 */
export async function writeProgStream(
  documents: Iterable<Document | DataRecord> | AsyncIterable<Document | DataRecord>,
  output: Writable = process.stdout,
): Promise<void> {
  await writeStream(documents, output, toSourceDocument);
}

export interface ReadProgStreamOptions {
  /** Bytes; 256 MB unless set. A larger document is skipped with a warning. */
  readonly maxDocumentSize?: number;
  readonly onWarning?: (message: string) => void;
  readonly signal?: AbortSignal;
}

/**
 * The documents of a prog stream, one at a time. Throws on a malformed or empty stream.
 *
 * @example
 * for await (const { path, body } of readProgStream(process.stdin)) console.log(path, body.length);
 */
export async function* readProgStream(
  input: AsyncIterable<Uint8Array>,
  options: ReadProgStreamOptions = {},
): AsyncGenerator<Document & { readonly body: Buffer }, void> {
  const { maxDocumentSize = DEFAULT_MAX_DOCUMENT_SIZE, onWarning: warn = () => {}, signal } = options;
  for await (const batch of streamSource(input, { maxDocumentSize }, { signal, warn, report: () => {} })) {
    for (const item of itemsOf(batch)) {
      if (!("failure" in item)) yield fromSourceDocument(item);
      else if (item.message !== "") warn(item.message);
    }
  }
}
