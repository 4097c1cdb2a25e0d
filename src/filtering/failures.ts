import { forCaller } from "../model/caller.js";
import { messageOf, SwishError } from "../model/errors.js";

/** Why one document could not be filtered. The message is a clause, to follow the document's path. */
export class FilterError extends SwishError {
  constructor(reason: string, options?: ErrorOptions) {
    super("filter-failed", reason, options);
  }
}

/** A program that will fail for every document, and so is named only once. */
export class MissingProgramError extends FilterError {
  readonly program: string;

  constructor(program: string, what: string) {
    super(`the program ${program} ${what}`);
    this.program = program;
  }
}

/** A sound file of a kind that is not read. */
export class ForeignFormatError extends FilterError {}

export function tooLarge(what: string, maxBytes: number): FilterError {
  return new FilterError(`${what} more than the size limit of ${maxBytes} bytes (MaxDocumentSize)`);
}

export function encrypted(): FilterError {
  return new FilterError("it is encrypted; save a copy without a password to index it");
}

/** `cause` is a description, or the error of the library that met the damage. */
export function damaged(cause: unknown): FilterError {
  if (cause instanceof FilterError) return cause;
  return new FilterError(`it is damaged (${messageOf(cause).replace(/\.$/, "")})`, { cause });
}

export function misnamed(size: number): FilterError {
  return new FilterError(
    size === 0 ? "it is empty" : "it is damaged, or not in the format that its name or type states",
  );
}

export function ocrAdvice(): string {
  return `${forCaller("--ocr", "OCR yes")} reads scans`;
}

export function unreadPicture(): FilterError {
  return new ForeignFormatError(`it is a picture, with no text; ${ocrAdvice()}`);
}
