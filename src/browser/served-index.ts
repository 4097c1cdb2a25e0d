// The `search.js` of `serve`. It passes the element's searches to the JSON API.
import type { SearchOptions } from "../search/search-options.js";
import type { Hit } from "../search/search-result.js";
import type { Found, SearchSource } from "./search-source.js";

function parametersOf(query: string, { ranges = [], signal: _, ...options }: SearchOptions): URLSearchParams {
  const parameters = new URLSearchParams({ q: query });
  for (const [name, value] of Object.entries(options)) if (value !== undefined) parameters.set(name, String(value));
  for (const { property, from } of ranges) parameters.set(`is.${property}`, String(from));
  return parameters;
}

export async function openIndex(url: string | URL): Promise<SearchSource> {
  return {
    async search(query: string, options: SearchOptions): Promise<Found> {
      const response = await fetch(new URL(`api/search?${parametersOf(query, options)}`, url), {
        signal: options.signal,
      });
      const answer = await response.json();
      if (!response.ok) throw new Error(answer.error.message);
      return answer;
    },
    urlOf(hit: Hit & { readonly url?: string }): string | undefined {
      // The files of `--root` are on the search server, and any other path is on the site that shows the element.
      return hit.url?.startsWith(new URL("files/", url).pathname) ? new URL(hit.url, url).href : hit.url;
    },
    close: async () => {},
  };
}
