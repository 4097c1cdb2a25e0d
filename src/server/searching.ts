// The rules that the page and the API share when they search.

import { isResultProperty } from "../search/resolve/resolve-properties.js";
import type { SearchOptions } from "../search/search-options.js";
import { type Found, hasProperty } from "./pool/messages.js";
import { Refusal } from "./refusal.js";
import type { Site } from "./site.js";

/** How many hits a request may pass over. */
export const MAX_OFFSET = 10_000;

/** The names that a request chose, all of them known; undefined if it chose none, which means all. */
export function chosenIndexes(site: Site, names: readonly string[]): readonly string[] | undefined {
  const unknown = names.find((name) => !site.pool.indexes.some((index) => index.name === name));
  if (unknown !== undefined) throw new Refusal(400, "unknown-index", `There is no index named "${unknown}".`);
  return names.length === 0 ? undefined : names;
}

/**
 * Handles properties that only some of the indexes have. An index that lacks one cannot meet a lower bound on it, and is
 * left out. Any other range or sort on it is refused here, since the library's error would reveal the index's location.
 */
function indexesToSearch(site: Site, { indexes, ranges = [], sort = [] }: SearchOptions): string[] {
  let searched = site.pool.indexes.filter(({ name }) => indexes?.includes(name) ?? true);
  for (const { property, from } of ranges) {
    if (from === undefined || !hasProperty(searched, property)) continue;
    searched = searched.filter((index) => hasProperty([index], property));
  }
  for (const { property } of [...ranges, ...sort.filter((key) => !isResultProperty(key.property))]) {
    const lacking = searched.find((index) => !hasProperty([index], property));
    if (lacking)
      throw new Refusal(400, "unknown-property", `The index "${lacking.name}" has no property "${property}".`);
  }
  return searched.map(({ name }) => name);
}

export async function searchSite(
  site: Site,
  query: string,
  options: SearchOptions,
  { isLogged = true } = {},
): Promise<Found> {
  const syntax = options.syntax ?? site.options.syntax;
  const indexes = indexesToSearch(site, options);
  const found = await site.pool.run("search", query, { ...options, indexes, syntax, timeLimit: site.timeLimit });
  if (isLogged && !options.offset) site.queryLog?.record(query, found.total);
  return found;
}
