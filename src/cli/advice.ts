// Scripts match Swish-e's error messages, so those stay as they are. The cure is printed apart, and only on a terminal.
import { type ErrorCode, SwishError } from "../model/errors.js";

export const FIRST_STEPS =
  "To index: swish-stream -i FOLDER -f INDEX\nTo search: swish-stream -f INDEX -w QUERY\nTo describe: swish-stream info -f INDEX";

const CURES: Readonly<Partial<Record<ErrorCode, string>>> = {
  "no-search-words": FIRST_STEPS,
  "index-missing":
    "Every word after -f names an index, and a query follows -w. To build an index: swish-stream -i FOLDER -f INDEX",
  "unknown-field":
    "'swish-stream info -f INDEX' lists the fields. To add one, name it in MetaNames and build the index again.",
  "unknown-property":
    "'swish-stream info -f INDEX' lists the properties. To add one, name it in PropertyNames and build the index again.",
  "index-exists": "The last name after -M is the output. Merge to a new name, then mv it.",
};

/** Adds a cure that the error's code alone does not tell. */
export function withCure<Failure extends Error>(error: Failure, cure: string): Failure {
  return Object.assign(error, { cure });
}

export function cureFor(error: unknown): string | undefined {
  if (!(error instanceof SwishError)) return undefined;
  return "cure" in error ? String(error.cure) : CURES[error.code];
}
