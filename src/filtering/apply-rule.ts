import { parse } from "node:path";
import type { FilterRule } from "../config/settings.js";
import type { SourceDocument } from "../model/source-document.js";
import { substituteArguments } from "./filter-arguments.js";
import type { FilterJob } from "./filter-job.js";
import { withoutQuery } from "./formats.js";
import { runProgram } from "./run-program.js";

/** The same document with another body, to which the file, charset and media type of the old one do not apply. */
export function withBody(document: SourceDocument, body: Uint8Array): SourceDocument {
  return {
    ...document,
    file: undefined,
    readPieces: undefined,
    charset: undefined,
    mediaType: undefined,
    read: () => body,
  };
}

/** Runs a FileFilter or FileFilterMatch program. The document is read before this returns. */
export async function applyRule(rule: FilterRule, document: SourceDocument, job: FilterJob): Promise<SourceDocument> {
  const { truncateSize } = job.settings.schema.content;
  // A name that is not UTF-8 (a Buffer) cannot be an argument, so that file is copied.
  const inPlace = typeof document.file === "string" ? document.file : undefined;
  const name = document.fileName ?? document.path;
  const run = (file: string): Promise<Buffer> =>
    runProgram(rule.program, substituteArguments(rule.arguments, file, document.path), job, { truncateSize });
  const { cache } = job;
  if (cache === undefined) {
    return withBody(document, await run(inPlace ?? job.temporaryFile(document.read(), name)));
  }

  const input = document.read();
  // `%p` counts only by its suffix, so that a renamed file is found. The other escapes count by their values.
  const withoutFile = rule.arguments.map((template) => template.replace(/%./g, (code) => (code === "%p" ? "" : code)));
  const recipe = [
    cache.versionOf(rule.program, rule.arguments),
    rule.arguments,
    substituteArguments(withoutFile, inPlace ?? "", document.path),
    parse(withoutQuery(name)).ext,
    truncateSize,
    job.maxBytes,
  ];
  const convert = (): Promise<Buffer> => run(inPlace ?? job.temporaryFile(input, name));
  return withBody(document, await cache.through({ recipe, input, file: inPlace }, convert));
}
