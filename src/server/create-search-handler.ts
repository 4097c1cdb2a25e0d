import type { SearchHandler, SearchHandlerOptions } from "./search-handler.js";

/**
 * Opens indexes and returns the handler behind `swish-stream serve`: the search page and the JSON API.
 *
 * @example
 * const handler = await createSearchHandler({ indexes: "site.index" });
 * http.createServer(handler).listen(8080, "127.0.0.1");
 */
export async function createSearchHandler(options: SearchHandlerOptions): Promise<SearchHandler> {
  const { startHandler } = await import("./router.js");
  return startHandler(options);
}
