import { runIndexing } from "../indexing/run-indexing.js";
import type { IndexingSummary } from "../indexing/run-options.js";
import { SwishError } from "../model/errors.js";
import type { SourceContext, SourceItem } from "../model/source-document.js";
import { untilAborted } from "../sources/abort.js";
import { type Document, toSourceDocument } from "./document.js";
import { type IndexingOptions, runOptionsOf } from "./indexing-options.js";

export interface BuildOptions extends IndexingOptions {
  /** `rebuild`, the default, replaces the index. `update` is `-u`, and `sync` is `--sync`. */
  readonly mode?: "rebuild" | "update" | "sync";
  /** Lets `sync` remove more than half of the documents. */
  readonly force?: boolean;
  /** As `-N`: passes over older documents, and those with no time. */
  readonly newerThan?: Date;
}

/**
 * Indexes documents, all or none. For a prog stream, pass `readProgStream(stream)`.
 *
 * @example
 * await buildIndex("site.index", [{ path: "moon.html", body: "<title>The Moon</title>" }]);
 */
export async function buildIndex(
  location: string,
  documents: Iterable<Document> | AsyncIterable<Document>,
  options: BuildOptions = {},
): Promise<IndexingSummary> {
  const { mode = "rebuild", force, newerThan } = options;
  if (!["rebuild", "update", "sync"].includes(mode)) {
    throw new SwishError("usage", "The option 'mode' must be rebuild, update or sync");
  }
  if (force && mode !== "sync") throw new SwishError("usage", "The option 'force' needs the mode sync");
  if (newerThan !== undefined && !(newerThan instanceof Date && Number.isFinite(newerThan.getTime()))) {
    throw new SwishError("usage", "The option 'newerThan' must be a valid Date");
  }
  if (!(Symbol.iterator in Object(documents) || Symbol.asyncIterator in Object(documents))) {
    throw new SwishError("usage", "buildIndex needs an array or another iterable of documents");
  }
  async function* source({ signal }: SourceContext): AsyncGenerator<SourceItem> {
    const all =
      Symbol.asyncIterator in Object(documents)
        ? untilAborted(documents as AsyncIterable<Document>, signal)
        : documents;
    for await (const document of all) yield toSourceDocument(document);
  }
  const seconds = newerThan && Math.floor(newerThan.getTime() / 1000);
  return runIndexing(location, source, { ...runOptionsOf(location, mode, options), force, newerThan: seconds });
}
