import type { Settings } from "../config/settings.js";
import { messageOf, SwishError, systemCodeOf } from "../model/errors.js";
import type { SourceContext, SourceDocument } from "../model/source-document.js";
import { applyConverter, type ConvertedDocument } from "./apply-converter.js";
import { applyRule } from "./apply-rule.js";
import { chooseFormat, choosePacking, chooseRule } from "./choose-filter.js";
import type { OpenContainer } from "./containers/members.js";
import { ConverterThreads } from "./converter-threads.js";
import { bufferOf } from "./converters/conversion.js";
import { ForeignFormatError, MissingProgramError } from "./failures.js";
import { FilterCache } from "./filter-cache.js";
import { FilterJob } from "./filter-job.js";
import { claimedFamily } from "./formats.js";
import { requireOcr } from "./ocr-setup.js";

export type FilterOutcome =
  | ConvertedDocument
  /** A file of a kind that has no text to read, and a sentence that says so. */
  | { readonly skipped: string }
  | {
      /** A whole sentence, with the path and the filter's stderr. */
      readonly failure: string;
      /** A missing program that an earlier failure has named: count it, but do not print it. */
      readonly repeated?: boolean;
    };

type Filter = (job: FilterJob) => Promise<ConvertedDocument>;

export interface FilterStage {
  /**
   * Undefined when no filter applies. Otherwise it has taken what it needs from `document.read()` by the time it
   * returns, and it rejects only once the run is aborted or the stage is closed.
   */
  start(document: SourceDocument): Promise<FilterOutcome> | undefined;
  isContainer(document: SourceDocument): boolean;
  /** Undefined unless it is an archive or a mailbox. The document's body must last until its members have been read. */
  open(document: SourceDocument): Promise<OpenContainer | undefined> | undefined;
  /** Ends the programs that still run and removes their temporary files. */
  close(): Promise<void>;
}

/** Each thread loads its own copy of the libraries, which costs memory. OCR gets more threads, as they wait on tesseract. */
const MOST_CONVERTER_THREADS = 2;

export function createFilterStage(settings: Settings, context: SourceContext, jobs = 1): FilterStage {
  const { ocrLanguages } = settings.schema.content;
  if (ocrLanguages) requireOcr(ocrLanguages);
  const threads = new ConverterThreads(ocrLanguages ? jobs : Math.min(jobs, MOST_CONVERTER_THREADS));
  const running = new Map<FilterJob, Promise<FilterOutcome>>();
  const namedPrograms = new Set<string>();
  const { cacheFolder, cacheBytes } = settings.filters;
  const cache = cacheFolder === undefined ? undefined : new FilterCache(cacheFolder, cacheBytes, context.warn);
  let stopped = context.signal?.aborted ?? false;

  function stopAll(): void {
    stopped = true;
    for (const job of running.keys()) job.stop("was stopped");
  }

  function describeFailure(document: SourceDocument, error: unknown): FilterOutcome {
    const why = messageOf(error).replace(/\.$/, "");
    if (error instanceof ForeignFormatError && !/^(zip|office-97)$/.test(claimedFamily(document)?.format ?? ""))
      return { skipped: `I${why.slice(1)}.` };
    const failure = `Skipped ${document.path}: ${why}.`;
    if (!(error instanceof MissingProgramError)) return { failure };
    const repeated = namedPrograms.has(error.program);
    namedPrograms.add(error.program);
    return { failure: `${failure} Other documents that need it are skipped too.`, repeated };
  }

  function filterOf(document: SourceDocument): Filter | undefined {
    const rule = chooseRule(document, settings.filters, context.traceRegex);
    if (rule) return async (job) => ({ document: await applyRule(rule, document, job) });
    const format = settings.filters.convertDocuments
      ? unlessUnreadable(() => chooseFormat(document, settings))
      : undefined;
    return format && ((job) => applyConverter(document, format, job, (...work) => threads.convert(...work)));
  }

  async function run(filter: Filter, document: SourceDocument, job: FilterJob): Promise<FilterOutcome> {
    try {
      if (stopped) job.stop("was stopped");
      return await filter(job);
    } catch (error) {
      if (stopped) throw new SwishError("aborted", "Indexing was stopped.");
      return describeFailure(document, error);
    } finally {
      job.finish();
    }
  }

  context.signal?.addEventListener("abort", stopAll);
  return {
    start(document: SourceDocument): Promise<FilterOutcome> | undefined {
      const filter = filterOf(document);
      if (filter === undefined) return undefined;
      const job = new FilterJob(settings, cache);
      const outcome = run(filter, document, job);
      const forget = (): boolean => running.delete(job);
      running.set(job, outcome);
      outcome.then(forget, forget);
      return outcome;
    },
    isContainer: (document) => unlessUnreadable(() => choosePacking(document, settings)) !== undefined,
    open(document: SourceDocument): Promise<OpenContainer | undefined> | undefined {
      const packing = unlessUnreadable(() => choosePacking(document, settings));
      if (packing === undefined) return undefined;
      const { file, size, readPieces } = document;
      const body = file !== undefined && readPieces ? { file, size } : { bytes: bufferOf(document.read()) };
      return import("./containers/members.js").then(({ openContainer }) =>
        openContainer(body, packing, settings.maxDocumentSize),
      );
    },
    async close(): Promise<void> {
      context.signal?.removeEventListener("abort", stopAll);
      stopAll();
      await Promise.allSettled(running.values());
      await threads.close();
    },
  };
}

/** Swallows an I/O error while sniffing a file. The indexer meets the same error when it reads the file, and reports it. */
function unlessUnreadable<Result>(look: () => Result): Result | undefined {
  try {
    return look();
  } catch (error) {
    if (systemCodeOf(error) === undefined) throw error;
    return undefined;
  }
}
