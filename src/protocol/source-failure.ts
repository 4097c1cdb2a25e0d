// The header Source-Failure, by which a producer tells of something that exists but that it could not send.
import { SOURCE_FAILURES, type SourceFailure } from "../model/source-document.js";

const MOST_MESSAGE_CHARACTERS = 1000;

export function formatSourceFailure({ failure, path, message }: SourceFailure): string {
  return `Source-Failure: ${JSON.stringify({ failure, path, message: message.slice(0, MOST_MESSAGE_CHARACTERS) })}\n`;
}

/** Undefined for a malformed value. */
export function parseSourceFailure(value: string): SourceFailure | undefined {
  try {
    const { failure, path, message } = JSON.parse(value);
    const isSound = SOURCE_FAILURES.includes(failure) && typeof path === "string" && typeof message === "string";
    return isSound ? { failure, path, message } : undefined;
  } catch {
    return undefined;
  }
}

/** What a source yields for one of several folders that gave nothing. */
export function emptyInput(path: string): SourceFailure {
  return { failure: "empty-input", path, message: `The input '${path}' gave no documents. Is it mounted?` };
}

/** What a source yields in place of a document over MaxDocumentSize. */
export function tooLarge(path: string, size: number, limit: number): SourceFailure {
  const message = `Skipped '${path}': its ${size} bytes are over the limit of ${limit}. Raise MaxDocumentSize to index it.`;
  return { failure: "too-large", path, message };
}
