import { FOLDER_FACET, MODIFIED } from "../model/names.js";
import { CONTEXTS } from "../search/check-options.js";
import { type Range, type SearchOptions, SYNTAXES } from "../search/search-options.js";
import { hasProperty } from "./pool/messages.js";
import { badParameter, Refusal } from "./refusal.js";
import { chosenIndexes, MAX_OFFSET } from "./searching.js";
import type { Site } from "./site.js";

export const MAX_LIMIT = 100;
const MAX_SNIPPET_LENGTH = 1000;
const MAX_LIST_LENGTH = 32;
const SWITCHES = ["true", "false", "1", "0"] as const;

const isOn = (value: string | undefined): boolean => value === "true" || value === "1";

/** A query string. Reading a parameter takes it out, so that what is left can be refused as unknown. */
export class ApiParameters {
  readonly #left: URLSearchParams;

  constructor(parameters: URLSearchParams) {
    this.#left = new URLSearchParams(parameters);
  }

  names(): string[] {
    return [...new Set(this.#left.keys())];
  }

  all(name: string): string[] {
    const values = this.#left.getAll(name).filter((value) => value !== "");
    this.#left.delete(name);
    return values;
  }

  text(name: string): string | undefined {
    const values = this.all(name);
    if (values.length > 1) throw badParameter(`Give "${name}" only once.`);
    return values[0];
  }

  /** Repeated, or joined by commas. */
  list(name: string): string[] | undefined {
    const values = [...new Set(this.all(name).flatMap((value) => value.split(",")))];
    if (values.length > MAX_LIST_LENGTH) throw badParameter(`"${name}" takes at most ${MAX_LIST_LENGTH} values.`);
    return values.length === 0 ? undefined : values;
  }

  count(name: string, most: number): number | undefined {
    const value = this.text(name);
    if (value === undefined) return undefined;
    if (/^\d+$/.test(value) && Number(value) <= most) return Number(value);
    throw badParameter(`"${name}" must be a whole number from 0 to ${most}.`);
  }

  choice<Value extends string>(name: string, choices: readonly Value[]): Value | undefined {
    const value = this.text(name);
    return value === undefined ? undefined : oneOf(name, value, choices);
  }

  flag(name: string, fallback: boolean): boolean {
    const value = this.choice(name, SWITCHES);
    return value === undefined ? fallback : isOn(value);
  }

  refuseTheRest(): void {
    // Script libraries add `_` to defeat caches.
    const unknown = this.names().find((name) => name !== "_");
    if (unknown !== undefined) throw badParameter(`There is no parameter "${unknown}".`);
  }
}

function oneOf<Value extends string>(name: string, value: string, choices: readonly Value[]): Value {
  const chosen = choices.find((choice) => choice === value);
  if (chosen === undefined) throw badParameter(`"${name}" must be one of ${choices.join(", ")}.`);
  return chosen;
}

/** Only stored properties may be read: the made-up `swishdbfile` would give away a location. */
function storedProperty(site: Site, name: string): string {
  if (hasProperty(site.pool.indexes, name)) return name;
  throw new Refusal(400, "unknown-property", `There is no property "${name}".`);
}

function readRanges(site: Site, parameters: ApiParameters): Range[] {
  const ranges = new Map<string, Range>();
  for (const name of parameters.names()) {
    const [, bound, written = MODIFIED] = /^(from|to|is(?=\.))(?:\.(.+))?$/s.exec(name) ?? [];
    const value = bound === undefined ? undefined : parameters.text(name);
    if (value === undefined) continue;
    const property = storedProperty(site, written).toLowerCase();
    const bounds = bound === "is" ? { from: value, to: value } : { [bound]: value };
    ranges.set(property, { ...ranges.get(property), property, ...bounds });
  }
  return [...ranges.values()];
}

function readSubstrings(site: Site, parameters: ApiParameters): Record<string, string> {
  const entries = parameters.names().flatMap((name) => {
    const property = /^contains\.(.+)$/s.exec(name)?.[1];
    const text = property && parameters.text(name);
    return property && text ? [[storedProperty(site, property), text]] : [];
  });
  return Object.fromEntries(entries);
}

export function readSearchOptions(site: Site, parameters: ApiParameters): SearchOptions {
  const prefix = parameters.choice("prefix", [...SWITCHES, "last"]);
  const length = parameters.count("snippetLength", MAX_SNIPPET_LENGTH);
  return {
    indexes: chosenIndexes(site, parameters.all("index")),
    offset: parameters.count("offset", MAX_OFFSET) ?? 0,
    limit: parameters.count("limit", MAX_LIMIT) ?? 10,
    sort: parameters.list("sort")?.map((key) => ({ property: key.replace(/^-/, ""), descending: key.startsWith("-") })),
    ranges: readRanges(site, parameters),
    pathPrefix: parameters.text("pathPrefix"),
    contains: readSubstrings(site, parameters),
    browse: parameters.flag("browse", false) || undefined,
    matchedWords: parameters.flag("matchedWords", false),
    explain: parameters.flag("explain", false),
    exactTotal: parameters.flag("exactTotal", true),
    context: parameters.list("context")?.map((context) => oneOf("context", context, CONTEXTS)),
    properties: parameters.list("properties")?.map((name) => storedProperty(site, name)) ?? [],
    snippets: parameters.flag("snippets", true) && { length },
    facets: parameters
      .list("facets")
      ?.map((name) => (name.toLowerCase() === FOLDER_FACET ? name : storedProperty(site, name))),
    facetLimit: parameters.count("facetLimit", MAX_LIMIT),
    prefix: prefix === "last" ? prefix : isOn(prefix),
    fuzzy: parameters.flag("fuzzy", false),
    suggest: parameters.flag("suggest", true),
    syntax: parameters.choice("syntax", SYNTAXES),
    defaultOperator: parameters.choice("defaultOperator", ["and", "or"]),
    defaultField: parameters.list("defaultField"),
    phraseDelimiter: parameters.text("phraseDelimiter"),
    rawRanks: parameters.flag("rawRanks", false),
    rankScheme: parameters.choice("rankScheme", ["bm25", "frequency"]),
  };
}
