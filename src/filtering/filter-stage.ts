import type { Settings } from "../config/settings.js";
import { messageOf, SwishError } from "../model/errors.js";
import type { SourceContext, SourceDocument } from "../model/source-document.js";
import { applyRule } from "./apply-rule.js";
import { chooseFilter, type Filter } from "./choose-filter.js";
import { MissingProgramError } from "./failures.js";
import { FilterCache } from "./filter-cache.js";
import { FilterJob } from "./filter-job.js";

export type FilterOutcome =
  | { readonly document: SourceDocument }
  | {
      /** A whole sentence, with the path and the filter's stderr. */
      readonly failure: string;
      /** A missing program that an earlier failure has named: count it, but do not print it. */
      readonly repeated?: boolean;
    };

export interface FilterStage {
  /**
   * Undefined when no filter applies. Otherwise it has taken what it needs from `document.read()` by the time it
   * returns, and it rejects only once the run is aborted or the stage is closed.
   */
  start(document: SourceDocument): Promise<FilterOutcome> | undefined;
  /** Ends the programs that still run and removes their temporary files. */
  close(): Promise<void>;
}

export function createFilterStage(settings: Settings, context: SourceContext): FilterStage {
  const running = new Map<FilterJob, Promise<FilterOutcome>>();
  const namedPrograms = new Set<string>();
  const { cacheFolder, cacheBytes } = settings.filters;
  const cache = cacheFolder === undefined ? undefined : new FilterCache(cacheFolder, cacheBytes, context.warn);
  let stopped = context.signal?.aborted ?? false;

  function stopAll(): void {
    stopped = true;
    for (const job of running.keys()) job.stop("was stopped");
  }

  function describeFailure(path: string, error: unknown): FilterOutcome {
    const failure = `Skipped ${path}: ${messageOf(error).replace(/\.$/, "")}.`;
    if (!(error instanceof MissingProgramError)) return { failure };
    const repeated = namedPrograms.has(error.program);
    namedPrograms.add(error.program);
    return { failure: `${failure} Other documents that need it are skipped too.`, repeated };
  }

  async function run(filter: Filter, document: SourceDocument, job: FilterJob): Promise<FilterOutcome> {
    try {
      if (stopped) job.stop("was stopped");
      const filtered = filter === "converter" ? convert(document, job) : applyRule(filter, document, job);
      return { document: await filtered };
    } catch (error) {
      if (stopped) throw new SwishError("aborted", "Indexing was stopped.");
      return describeFailure(document.path, error);
    } finally {
      job.finish();
    }
  }

  context.signal?.addEventListener("abort", stopAll);
  return {
    start(document: SourceDocument): Promise<FilterOutcome> | undefined {
      const filter = chooseFilter(document, settings.filters, context.traceRegex);
      if (filter === undefined) return undefined;
      const job = new FilterJob(settings, cache);
      const outcome = run(filter, document, job);
      const forget = (): boolean => running.delete(job);
      running.set(job, outcome);
      outcome.then(forget, forget);
      return outcome;
    },
    async close(): Promise<void> {
      context.signal?.removeEventListener("abort", stopAll);
      stopAll();
      await Promise.allSettled(running.values());
    },
  };
}

async function convert(document: SourceDocument, job: FilterJob): Promise<SourceDocument> {
  // Copied before the first await, since the source reuses its buffer.
  const bytes = Buffer.from(document.read());
  const { convertIfDocument } = await import("./converters/convert-document.js");
  return convertIfDocument(document, bytes, job);
}
