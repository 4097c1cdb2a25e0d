// The `search.js` of `serve`. It passes the element's searches to the JSON API.
import type { SearchOptions } from "../search/search-options.js";
import type { Hit } from "../search/search-result.js";
import type { Found, SearchSource } from "./search-source.js";

function parametersOf(query: string, { ranges = [], snippets, signal: _, ...options }: SearchOptions): URLSearchParams {
  const parameters = new URLSearchParams({ q: query });
  for (const [name, value] of Object.entries(options)) if (value !== undefined) parameters.set(name, String(value));
  if (typeof snippets === "object" && snippets.length) parameters.set("snippetLength", String(snippets.length));
  for (const { property, from } of ranges) parameters.set(`is.${property}`, String(from));
  return parameters;
}

/** JSON has a facet's dates as text, and the element shows a `Date` in the page's language. */
function withDates(key: string, value: unknown): unknown {
  return key === "value" && /^\d{4}-\d\d-\d\dT[\d:.]{12}Z$/.test(String(value)) ? new Date(String(value)) : value;
}

export async function openIndex(url: string | URL): Promise<SearchSource> {
  return {
    async search(query: string, options: SearchOptions): Promise<Found> {
      const response = await fetch(new URL(`api/search?${parametersOf(query, options)}`, url), {
        signal: options.signal,
      });
      const answer = JSON.parse(await response.text(), withDates);
      if (!response.ok) throw Object.assign(new Error(answer.error.message), { code: answer.error.code });
      return answer;
    },
    urlOf(hit: Hit & { readonly url?: string }): string | undefined {
      // The files of `--root` are on the search server, and any other path is on the site that shows the element.
      return hit.url?.startsWith(new URL("files/", url).pathname) ? new URL(hit.url, url).href : hit.url;
    },
    close: async () => {},
  };
}
