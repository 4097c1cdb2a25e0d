import { namedParser } from "../config/document-types.js";
import { matchesAny } from "../config/patterns.js";
import type { FilterRule, FilterSettings, Settings } from "../config/settings.js";
import type { SourceDocument } from "../model/source-document.js";
import { type Packing, packingOf } from "./containers/packing.js";
import { bufferOf } from "./converters/conversion.js";
import { claimedFamily, type FoundFormat, formatOf, HEAD_BYTES, type Naming } from "./formats.js";

/** The lock files that Microsoft Office leaves beside a document. */
const LOCK_FILE = /(^|\/)~\$[^/]*$/;

/** The first rule that matches, as in Swish-e. It wins over the converters. */
export function chooseRule(
  { path, fileName }: Naming,
  settings: FilterSettings,
  trace?: (line: string) => void,
): FilterRule | undefined {
  const names = [path.toLowerCase(), fileName?.toLowerCase()];
  return settings.rules.find(({ match }) =>
    "suffix" in match ? names.some((name) => name?.endsWith(match.suffix)) : matchesAny(match.patterns, path, trace),
  );
}

/** At least the first HEAD_BYTES. Only a small document is read whole. */
export function headOf(document: SourceDocument): Buffer {
  for (const piece of document.readPieces?.() ?? []) return Buffer.from(piece.subarray(0, HEAD_BYTES));
  return bufferOf(document.read());
}

function wantsTitleOnly({ path, noContents }: SourceDocument, { schema }: Settings): boolean {
  return noContents === true || schema.content.noContentsSuffixes.some((suffix) => path.toLowerCase().endsWith(suffix));
}

/** Undefined for a document that the converters leave to the parsers as it is. */
export function chooseFormat(document: SourceDocument, settings: Settings): FoundFormat | undefined {
  const { content } = settings.schema;
  const parser = namedParser(document, content);
  const format = formatOf(document, headOf(document), parser);
  if (format === "named" || format === "binary" || LOCK_FILE.test(document.path)) return undefined;
  if (format === "html" || format === "xml" || format === "text") {
    return content.defaultType === undefined && parser === undefined ? format : undefined;
  }
  // Under NoContents a picture or an archive is found by its path, and needs no converter for that.
  const hasTitle = format !== "image" && !/^(tar|mailbox|image)$/.test(claimedFamily(document)?.format ?? "image");
  return wantsTitleOnly(document, settings) && !hasTitle ? undefined : format;
}

/** Undefined for a document that is no archive or mailbox, or that is not to be opened as one. */
export function choosePacking(document: SourceDocument, settings: Settings): Packing | undefined {
  if (!settings.filters.convertDocuments) return undefined;
  const packing = packingOf(document, headOf(document), namedParser(document, settings.schema.content));
  return packing && !chooseRule(document, settings.filters) && !wantsTitleOnly(document, settings)
    ? packing
    : undefined;
}

/** Whether the suffix or the media type is that of a format which is unreadable without a converter. */
export function claimsConvertedFormat(document: SourceDocument): boolean {
  return !/^(json|svg|man|image)$/.test(claimedFamily(document)?.format ?? "image");
}
