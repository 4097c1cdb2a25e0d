import { runIndexing, type Source } from "../indexing/run-indexing.js";
import type { IndexingSummary } from "../indexing/run-options.js";
import { SwishError } from "../model/errors.js";
import type { SourceContext, SourceItem } from "../model/source-document.js";
import { untilAborted } from "../sources/abort.js";
import { type DataRecord, type Document, documentReader } from "./document.js";
import type { Fields } from "./fields.js";
import { type IndexingOptions, runOptionsOf } from "./indexing-options.js";

export interface BuildOptions<Declared extends Fields = Fields> extends IndexingOptions<Declared> {
  /** `rebuild`, the default, replaces the index. `update` is `-u`, and `sync` is `--sync`. */
  readonly mode?: "rebuild" | "update" | "sync";
  /** Lifts `maxRemovals`, and lets `sync` remove more than half of the documents. */
  readonly force?: boolean;
  /** Lets a rebuild that gets no document make an empty index. Otherwise that fails, and the old index stays. */
  readonly allowEmpty?: boolean;
  /** As `-N`: passes over older documents, and those with no time. */
  readonly newerThan?: Date;
}

type Item<Declared extends Fields> = Document | DataRecord<NoInfer<Declared>>;

export type Documents<Declared extends Fields> = Iterable<Item<Declared>> | AsyncIterable<Item<Declared>>;

export function sourceOf<Declared extends Fields>(
  documents: Documents<Declared>,
  fields: Declared | undefined,
): Source {
  if (!(Symbol.iterator in Object(documents) || Symbol.asyncIterator in Object(documents))) {
    throw new SwishError("usage", "The documents must be an array or another iterable");
  }
  return async function* ({ signal, warn }: SourceContext): AsyncGenerator<SourceItem> {
    const all =
      Symbol.asyncIterator in Object(documents)
        ? untilAborted(documents as AsyncIterable<Item<Declared>>, signal)
        : documents;
    const read = documentReader(warn, fields);
    for await (const document of all) yield read(document);
  };
}

/**
 * Indexes documents or records, all or none. For a prog stream, pass `readProgStream(stream)`.
 *
 * @example
 * await buildIndex("site.index", [{ path: "moon.html", body: "<title>The Moon</title>" }]);
 */
export async function buildIndex<const Declared extends Fields = never>(
  location: string,
  documents: Documents<Declared>,
  options: BuildOptions<Declared> = {},
): Promise<IndexingSummary> {
  const { mode = "rebuild", force, newerThan, allowEmpty } = options;
  if (!["rebuild", "update", "sync"].includes(mode)) {
    throw new SwishError("usage", "The option 'mode' must be rebuild, update or sync");
  }
  const run = runOptionsOf(location, mode, options);
  if (force && mode !== "sync" && !run.maxRemovals && !run.settings.maxRemovals) {
    throw new SwishError("usage", "The option 'force' needs the mode sync, or 'maxRemovals'");
  }
  if (run.checksum && newerThan) throw new SwishError("usage", "The option 'checksum' cannot be used with 'newerThan'");
  if (newerThan !== undefined && !(newerThan instanceof Date && Number.isFinite(newerThan.getTime()))) {
    throw new SwishError("usage", "The option 'newerThan' must be a valid Date");
  }
  const seconds = newerThan && Math.floor(newerThan.getTime() / 1000);
  return runIndexing(location, sourceOf(documents, options.fields), {
    ...run,
    force,
    allowEmpty,
    newerThan: seconds,
  });
}
