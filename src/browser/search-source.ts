import type { SearchOptions } from "../search/search-options.js";
import type { Hit, SearchResult } from "../search/search-result.js";

export type Found = Pick<SearchResult, "total" | "hits" | "facets" | "suggestion">;

/** What the element needs of an index. An export and `serve` each have a `search.js` whose `openIndex` gives one. */
export interface SearchSource {
  search(query: string, options: SearchOptions): Promise<Found>;
  /** The address of a hit's best section. Undefined if its path is not safe to follow. */
  urlOf(hit: Hit): string | undefined;
  close(): Promise<void>;
}
