import type { SearchOptions } from "../search/search-options.js";
import type { SearchResult } from "../search/search-result.js";
import { linkTo } from "./links.js";
import type { Site } from "./site.js";

/** What the HTTP API and `rpc` answer to a search. Each hit's `index` is already the index's name. */
export function searchAnswer(
  { total, hits, ...rest }: Omit<SearchResult, "parsed">,
  { offset, limit }: SearchOptions,
  site?: Site,
): object {
  const linked = hits.map((hit) => ({ ...hit, number: undefined, url: linkTo(hit.path, hit.section, site).url }));
  return { total, offset, limit, hits: linked, ...rest };
}
