import type { Directive } from "./directive.js";
import { documentDirectives } from "./documents.js";
import { fieldDirectives } from "./fields.js";
import { generalDirectives, inertDirectives } from "./general.js";
import { languageDirectives } from "./languages.js";
import { mainContentDirectives } from "./main-content.js";
import { propertyDirectives } from "./properties.js";
import { searchDirectives } from "./searching.js";
import { filterDirectives, sourceDirectives } from "./sources.js";
import { swish1Directives } from "./swish-1.js";
import { wordDirectives } from "./words.js";

/** Every directive, under the headings of the reference. It is built on demand, since a search needs none of it. */
export function directiveTable(): Readonly<Record<string, readonly Directive[]>> {
  return {
    General: generalDirectives(),
    Sources: sourceDirectives(),
    Filters: filterDirectives(),
    Documents: documentDirectives(),
    "Site search": mainContentDirectives(),
    Fields: fieldDirectives(),
    Properties: propertyDirectives(),
    Words: wordDirectives(),
    "Languages and questions": languageDirectives(),
    Searching: searchDirectives(),
    "SWISH 1.2": swish1Directives(),
    "Accepted without effect": inertDirectives(),
  };
}
