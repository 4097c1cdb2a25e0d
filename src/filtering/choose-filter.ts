import { matchesAny } from "../config/patterns.js";
import type { FilterRule, FilterSettings } from "../config/settings.js";
import type { SourceDocument } from "../model/source-document.js";
import { withoutQuery } from "./without-query.js";

/** A user's rule, or the built-in converters, which tell formats apart by their content. */
export type Filter = FilterRule | "converter";

// Not .dot and .pot, which are more often Graphviz and gettext files than templates.
const CONVERTED_SUFFIX = /\.(pdf|epub|doc|do[ct][xm]|xl[st][xm]?|pp[ts][xm]?|pot[xm]|o[dt][tspg]|gz)$/i;
const CONVERTED_MEDIA_TYPE = /^application\/((x-)?(pdf|gzip)|epub\+zip|msword)$/;
const OFFICE_MEDIA_TYPE = /^application\/vnd\.(ms-(word|excel|powerpoint)|openxmlformats-|oasis\.opendocument\.)/;
/** Archives of many files, and the lock files that Microsoft Office leaves beside a document. */
const NOT_A_DOCUMENT = /\.(tar\.gz|tgz)$|(^|\/)~\$[^/]*$/i;

/** The first rule that matches, as in Swish-e; failing that, a converter. */
export function chooseFilter(
  document: SourceDocument,
  settings: FilterSettings,
  trace?: (line: string) => void,
): Filter | undefined {
  const { path } = document;
  const names = [path.toLowerCase(), document.fileName?.toLowerCase()];
  const rule = settings.rules.find(({ match }) =>
    "suffix" in match ? names.some((name) => name?.endsWith(match.suffix)) : matchesAny(match.patterns, path, trace),
  );
  if (rule !== undefined || !settings.convertDocuments) return rule;
  // Servers send this type for a file that has no suffix, so only its content can tell.
  const candidate = claimsConvertedFormat(document) || document.mediaType === "application/octet-stream";
  return candidate && !NOT_A_DOCUMENT.test(withoutQuery(path)) ? "converter" : undefined;
}

/** Whether the suffix or the media type is one of a format that is converted. */
export function claimsConvertedFormat({ path, fileName = "", mediaType = "" }: SourceDocument): boolean {
  return (
    CONVERTED_SUFFIX.test(path) ||
    CONVERTED_SUFFIX.test(withoutQuery(path)) ||
    CONVERTED_SUFFIX.test(fileName) ||
    CONVERTED_MEDIA_TYPE.test(mediaType) ||
    OFFICE_MEDIA_TYPE.test(mediaType)
  );
}
