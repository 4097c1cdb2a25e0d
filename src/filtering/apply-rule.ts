import type { FilterRule } from "../config/settings.js";
import type { SourceDocument } from "../model/source-document.js";
import { substituteArguments } from "./filter-arguments.js";
import type { FilterJob } from "./filter-job.js";
import { runProgram } from "./run-program.js";

/** The same document with another body, to which the file, charset and media type of the old one do not apply. */
export function withBody(document: SourceDocument, body: Uint8Array): SourceDocument {
  return { ...document, file: undefined, charset: undefined, mediaType: undefined, read: () => body };
}

/** Runs a FileFilter or FileFilterMatch program. The document is read before this returns. */
export async function applyRule(rule: FilterRule, document: SourceDocument, job: FilterJob): Promise<SourceDocument> {
  // A name that is not UTF-8 (a Buffer) cannot be an argument, so that file is copied.
  const file = typeof document.file === "string" ? document.file : job.temporaryFile(document.read(), document.path);
  const args = substituteArguments(rule.arguments, file, document.path);
  const { truncateSize } = job.settings.schema.content;
  return withBody(document, await runProgram(rule.program, args, job, { truncateSize }));
}
