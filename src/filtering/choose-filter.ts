import { matchesAny } from "../config/patterns.js";
import type { FilterRule, FilterSettings } from "../config/settings.js";
import type { SourceDocument } from "../model/source-document.js";

/** A user's rule, or the built-in converters, which tell formats apart by their content. */
export type Filter = FilterRule | "converter";

const CONVERTED_SUFFIX = /\.(pdf|epub|doc|do[ct][xm]|xl[st][xm]?|pp[ts][xm]?|pot[xm]|o[dt][tspg]|gz)$/;
const CONVERTED_MEDIA_TYPE =
  /^application\/((x-)?(pdf|gzip)$|epub\+zip$|msword$|vnd\.(ms-(word|excel|powerpoint)|openxmlformats-officedocument\.|oasis\.opendocument\.))/;

/** The first rule that matches, as in Swish-e; failing that, a converter. */
export function chooseFilter(
  document: SourceDocument,
  settings: FilterSettings,
  trace?: (line: string) => void,
): Filter | undefined {
  if (settings.rules.length === 0 && !settings.convertDocuments) return undefined;
  const lowerCasePath = document.path.toLowerCase();
  const rule = settings.rules.find(({ match }) =>
    "suffix" in match ? lowerCasePath.endsWith(match.suffix) : matchesAny(match.patterns, document.path, trace),
  );
  if (rule !== undefined || !settings.convertDocuments) return rule;
  // An archive holds many files, not one document.
  if (/\.(tar\.gz|tgz)$/.test(lowerCasePath)) return undefined;
  const convertible = CONVERTED_SUFFIX.test(lowerCasePath) || CONVERTED_MEDIA_TYPE.test(document.mediaType ?? "");
  return convertible ? "converter" : undefined;
}
