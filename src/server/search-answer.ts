import type { SearchOptions } from "../search/search-options.js";
import type { Hit, SearchResult } from "../search/search-result.js";

/** What the HTTP API and `rpc` answer to a search. Each hit's `index` is already the index's name. */
export function searchAnswer(
  { total, hits, ...rest }: Omit<SearchResult, "parsed">,
  { offset, limit }: SearchOptions,
  urlOf: (hit: Hit) => string | undefined,
): object {
  const linked = hits.map((hit) => ({ ...hit, number: undefined, url: urlOf(hit) }));
  return { total, offset, limit, hits: linked, ...rest };
}
