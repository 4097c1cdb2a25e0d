import { FOLDER_FACET, MODIFIED, PATH, SIZE, TITLE } from "../../model/names.js";
import { numberOfText } from "../../model/property-number.js";
import { type Range, type SearchOptions, type SortKey, SYNTAXES } from "../../search/search-options.js";
import { badParameter } from "../refusal.js";
import { chosenIndexes, MAX_OFFSET } from "../searching.js";
import type { Site } from "../site.js";
import type { MessageKey } from "./translations/en.js";
import type { Wording } from "./wording.js";

export const PAGE_SIZE = 10;
export const LAST_PAGE = MAX_OFFSET / PAGE_SIZE;
/** About two lines on a wide screen. */
const SNIPPET_LENGTH = 170;

/** The first choice of each table is the default, and has the empty value. */
export const SORTS: readonly { value: string; label: MessageKey; key?: SortKey }[] = [
  { value: "", label: "best" },
  { value: "newest", label: "newest", key: { property: MODIFIED, descending: true } },
  { value: "oldest", label: "oldest", key: { property: MODIFIED } },
  { value: "title", label: "title", key: { property: TITLE } },
  { value: "largest", label: "largest", key: { property: SIZE, descending: true } },
];

export const PLACES: readonly { value: string; label: MessageKey; field?: string }[] = [
  { value: "", label: "everything" },
  { value: "title", label: "titles", field: TITLE },
  { value: "path", label: "paths", field: PATH },
];

/** The parameter that holds the chosen value of a facet. */
export function facetParameter(facet: string): string {
  return facet === FOLDER_FACET ? "folder" : `is.${facet}`;
}

/** Everything that the page shows follows from its address. A choice that is not on offer counts as the default. */
export class PageState {
  readonly site: Site;
  readonly wording: Wording;
  readonly #parameters = new URLSearchParams();

  constructor(site: Site, parameters: URLSearchParams, wording: Wording) {
    this.site = site;
    this.wording = wording;
    for (const name of ["q", "syntax", "match", "sort", "page", "lang", "browse", ...this.filterNames]) {
      for (const value of parameters.getAll(name)) if (value !== "") this.#parameters.append(name, value);
    }
    if (site.pool.indexes.every(({ name }) => this.indexes.includes(name))) this.#parameters.delete("index");
  }

  /** The parameters that narrow a search. */
  get filterNames(): string[] {
    return ["in", "from", "to", "index", ...this.site.facets.map(facetParameter)];
  }

  /** Phones type curly quotes for straight ones. */
  get query(): string {
    return this.value("q")
      .trim()
      .replace(/[“”„]([^"“”„]*)[“”]/g, '"$1"');
  }

  /** With no query, the page lists the documents if it is asked to, or if a folder is chosen. */
  get isBrowsing(): boolean {
    return this.query === "" && (this.value("browse") !== "" || this.value("folder") !== "");
  }

  get page(): number {
    return Math.min(Math.max(Number.parseInt(this.value("page"), 10) || 1, 1), LAST_PAGE);
  }

  get indexes(): string[] {
    return this.#parameters.getAll("index");
  }

  get syntax(): (typeof SYNTAXES)[number] {
    const asked = SYNTAXES.find((syntax) => syntax === this.value("syntax"));
    return asked ?? this.site.options.syntax ?? this.site.pool.indexes[0].header.syntax;
  }

  get defaultMatch(): "all" | "any" {
    return this.syntax === "simple" || this.site.pool.indexes[0].header.defaultOperator === "or" ? "any" : "all";
  }

  get match(): "all" | "any" {
    const asked = this.value("match");
    return asked === "all" || asked === "any" ? asked : this.defaultMatch;
  }

  value(name: string): string {
    return this.#parameters.get(name) ?? "";
  }

  chosen<Choice extends { value: string }>(name: string, choices: readonly Choice[]): Choice {
    return choices.find(({ value }) => value === this.value(name)) ?? choices[0];
  }

  /** The address of this search with some parameters changed, or removed by "". It leads to page 1 unless told. */
  addressWith(changes: Readonly<Record<string, string>>): string {
    const parameters = new URLSearchParams(this.#parameters);
    for (const [name, value] of Object.entries({ page: "", ...changes })) {
      if (value === "") parameters.delete(name);
      else parameters.set(name, value);
    }
    if (this.isBrowsing) parameters.set("browse", "1");
    return `${this.site.basePath}/?${parameters}`;
  }

  searchOptions(facets: readonly string[]): SearchOptions {
    const { key } = this.chosen("sort", SORTS);
    return {
      indexes: chosenIndexes(this.site, this.indexes),
      offset: (this.page - 1) * PAGE_SIZE,
      limit: PAGE_SIZE,
      sort: key && [key],
      ranges: this.#ranges(),
      pathPrefix: this.value("folder") || undefined,
      browse: this.isBrowsing,
      properties: [],
      snippets: { length: SNIPPET_LENGTH },
      facets,
      facetLimit: 12,
      suggest: true,
      syntax: this.syntax,
      defaultOperator: this.match === "all" ? "and" : "or",
      defaultField: this.chosen("in", PLACES).field,
    };
  }

  #day(name: string): string | undefined {
    const day = this.value(name) || undefined;
    if (day === undefined || !Number.isNaN(numberOfText(day, "date"))) return day;
    throw badParameter(`“${day}” is no date. Write one as 2024-01-31.`);
  }

  #ranges(): Range[] {
    let [from, to] = [this.#day("from"), this.#day("to")];
    // Two date pickers make it easy to give the ends the wrong way round.
    if (from && to && numberOfText(from, "date", "start") > numberOfText(to, "date", "end")) [from, to] = [to, from];
    const ranges: Range[] = from || to ? [{ property: MODIFIED, from, to }] : [];
    for (const property of this.site.facets) {
      const value = this.value(`is.${property}`);
      if (value !== "") ranges.push({ property, from: value, to: value });
    }
    return ranges;
  }
}
