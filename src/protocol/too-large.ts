import type { SourceFailure } from "../model/source-document.js";

/** What a source yields in place of a document over MaxDocumentSize. */
export function tooLarge(path: string, size: number, limit: number): SourceFailure {
  const message = `Skipped '${path}': its ${size} bytes are over the limit of ${limit}. Raise MaxDocumentSize to index it.`;
  return { failure: "too-large", path, message };
}
