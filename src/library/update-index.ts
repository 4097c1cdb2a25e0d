import { IndexingRun } from "../indexing/indexing-run.js";
import type { IndexingSummary } from "../indexing/run-options.js";
import { SwishError } from "../model/errors.js";
import { type DataRecord, type Document, documentReader } from "./document.js";
import { type IndexingOptions, runOptionsOf } from "./indexing-options.js";
import { openIndex } from "./open-index.js";

/**
 * A transaction on an index. It holds the write lock until `commit` or `abort`, and nothing shows before `commit`.
 * Calls take effect in order. One that fails ends the transaction.
 */
export interface IndexUpdate {
  /** Indexes the document, in place of any with its path. */
  add(document: Document | DataRecord): Promise<void>;
  /** The same, unless the index holds it already with this content and time. */
  update(document: Document | DataRecord): Promise<void>;
  remove(paths: string | readonly string[]): Promise<void>;
  /** Removes the documents that the query found before this transaction, and says how many those are. */
  removeMatching(query: string): Promise<number>;
  /** Removes every document, and keeps the configuration. */
  clear(): Promise<void>;
  commit(): Promise<IndexingSummary>;
  /** Takes back every change. Safe at any time, and after `commit`. */
  abort(): Promise<void>;
}

/**
 * Starts a change to an index, which is created if need be.
 *
 * @example
 * const update = await updateIndex("site.index");
 * await update.remove("old.html");
 * await update.commit();
 */
export async function updateIndex(location: string, options: IndexingOptions = {}): Promise<IndexUpdate> {
  const run = await IndexingRun.begin(location, runOptionsOf(location, "update", options));
  let last: Promise<unknown> = Promise.resolve();
  let ended: SwishError | undefined;

  function end(cause?: unknown): Promise<void> {
    const how = cause instanceof Error ? `failed: ${cause.message}` : "has ended";
    ended ??= new SwishError(options.signal?.aborted ? "aborted" : "closed", `This update ${how}`, { cause });
    options.signal?.removeEventListener("abort", abort);
    return run.end();
  }
  const abort = (): Promise<void> => end();
  options.signal?.addEventListener("abort", abort);

  function inTurn<Result>(step: () => Result | Promise<Result>): Promise<Result> {
    const result = last.then(async () => {
      if (ended) throw ended;
      try {
        return await step();
      } catch (error) {
        await end(error);
        throw error;
      }
    });
    last = result.catch(() => {});
    return result;
  }

  const read = documentReader(run.context.warn, options.fields);
  const take = (document: Document | DataRecord, updateMode: Document["updateMode"]): Promise<void> =>
    inTurn(() => run.take(read({ updateMode, ...document })));

  async function removeMatching(query: string): Promise<number> {
    if (run.previousCount === 0) return 0;
    const index = await openIndex(location);
    try {
      const { hits } = await index.search(query, { limit: run.previousCount, signal: options.signal });
      for (const { path } of hits) await run.removeStored(path);
      return hits.length;
    } finally {
      await index.close();
    }
  }

  return {
    add: (document) => take(document, "index"),
    update: (document) => take(document, "update"),
    remove: (paths) =>
      inTurn(async () => {
        for (const path of [paths].flat()) await run.take(read({ path, body: "", updateMode: "remove" }));
      }),
    removeMatching: (query) => inTurn(() => removeMatching(query)),
    clear: () => inTurn(() => run.clear()),
    commit: () =>
      inTurn(async () => {
        const summary = await run.commit();
        await end();
        return summary;
      }),
    abort,
  };
}
