// The rules that the page and the API share when they search.
import type { SearchOptions } from "../search/search-options.js";
import type { Found } from "./pool/messages.js";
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

export async function searchSite(site: Site, query: string, options: SearchOptions): Promise<Found> {
  const syntax = options.syntax ?? site.options.syntax;
  const found = await site.pool.run("search", query, { ...options, syntax, timeLimit: site.timeLimit });
  if (!options.offset) site.queryLog?.record(query, found.total);
  return found;
}
