import { SwishError } from "../model/errors.js";
import { itemsOf, type SourceBatch, type SourceContext, type SourceItem } from "../model/source-document.js";
import type { IndexWriter } from "../storage/index-writer.js";
import { IndexingRun } from "./indexing-run.js";
import { lookingAhead } from "./look-ahead.js";
import type { IndexingSummary, RunOptions } from "./run-options.js";

export type Source = (context: SourceContext) => AsyncIterable<SourceItem | SourceBatch>;

/** Indexes all that a source yields, and commits it whole or not at all. */
export async function runIndexing(
  target: string | IndexWriter,
  source: Source,
  options: RunOptions,
): Promise<IndexingSummary> {
  const run = await IndexingRun.begin(target, options);
  try {
    await feed(run, source, options);
    return await run.commit();
  } finally {
    await run.end();
  }
}

async function feed(run: IndexingRun, source: Source, { newerThan, mode }: RunOptions): Promise<void> {
  try {
    const items = source(run.context);
    for await (const given of run.looksAhead ? lookingAhead(items, (batch) => run.expect(batch)) : items) {
      for (const item of itemsOf(given)) {
        const backpressure = run.take(item);
        if (backpressure) await backpressure;
      }
    }
  } catch (error) {
    // A quiet night is no error, where the index does not depend on this source alone.
    const isEmpty = error instanceof SwishError && error.code === "no-documents";
    if (!isEmpty || (newerThan === undefined && run.previousCount === 0)) throw error;
    if (newerThan === undefined && mode !== "sync") run.context.warn(error.message);
  }
}
