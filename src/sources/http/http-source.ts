import type { Settings } from "../../config/settings.js";
import type { SourceContext, SourceItem } from "../../model/source-document.js";
import { Crawl } from "./crawl.js";
import { defaultCrawlOptions } from "./crawl-options.js";
import { withoutLogin } from "./scope.js";

/** `-S http`: the spider, set up as Swish-e's directives ask. */
export async function* httpSource(
  inputs: readonly string[],
  settings: Pick<Settings, "http" | "maxDocumentSize">,
  context: SourceContext,
): AsyncGenerator<SourceItem> {
  const { maxDepth, delaySeconds, equivalentServers } = settings.http;
  for (const input of inputs) context.report(1, `Indexing "${withoutLogin(input)}"`);
  const options = {
    ...defaultCrawlOptions,
    urls: inputs,
    equivalentServers,
    delaySeconds,
    // MaxDepth counts the start page, and 0 is no limit.
    maxDepth: maxDepth > 0 ? maxDepth - 1 : Infinity,
    maxBytes: settings.maxDocumentSize,
    followQueries: true,
    findSitemaps: false,
  };
  yield* new Crawl(options, context).items();
}
