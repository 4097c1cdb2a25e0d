import { applyReplacements } from "../config/patterns.js";
import type { Schema } from "../config/schema.js";
import type { OpenContainer } from "../filtering/containers/members.js";
import { openWriter } from "../locations/open-writer.js";
import { forCaller } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import { counted } from "../model/quantities.js";
import { RECORD_MEDIA_TYPE } from "../model/records.js";
import type { SourceContext, SourceDocument, SourceItem } from "../model/source-document.js";
import type { Exclusion } from "../parsing/document-parser.js";
import { throwIfAborted } from "../sources/abort.js";
import type { DescribeFiles } from "../sources/describe-files.js";
import type { IndexWriter } from "../storage/index-writer.js";
import type { MergeHelper } from "../storage/merge-helper.js";
import type { ForwardSegment } from "../storage/segment-contents.js";
import { Admission, type Admitted } from "./admission.js";
import { Analysis, jobsOf } from "./analysis.js";
import { admitMembers } from "./containers.js";
import { withMemoryAdvice } from "./document-memory.js";
import { FilterQueue } from "./filter-queue.js";
import type { Findings } from "./findings.js";
import { revisionOf } from "./fingerprint.js";
import { Ledger, strictStop } from "./ledger.js";
import { PreviousDocuments } from "./previous-documents.js";
import { checkRemovals, shrinkageWarning, skippedRemovalWarnings } from "./removal-guard.js";
import { ReplacedIndex } from "./replaced-index.js";
import type { IndexingSummary, RunOptions } from "./run-options.js";
import {
  checkAddedFields,
  lackingFiltersWarning,
  schemaOfRun,
  settingsOfRun,
  withAddedFields,
  withMembers,
} from "./run-schema.js";

const WHY_BARRED: Partial<Record<Exclusion, string>> = {
  redirect: "It only redirects to another page.",
  asset: "It is a style sheet or a script of the site. `MainContent no` would index it.",
};

/**
 * One transaction of indexing: admission, filters, analysis, and the writer. Wait for each call before the next, and
 * call `end` whatever happens.
 */
export class IndexingRun {
  /** For the sources that feed this run. */
  readonly context: SourceContext;
  readonly #options: RunOptions;
  readonly #writer: IndexWriter;
  readonly #schema: Schema;
  readonly #ledger: Ledger;
  readonly #previous: PreviousDocuments;
  readonly #admission: Admission;
  readonly #addedFields = new Set<string>();
  readonly #analysis: Analysis;
  readonly #addForward: ((segment: ForwardSegment) => Promise<void>) | undefined;
  #filters: FilterQueue | undefined;
  #describeFiles: DescribeFiles | undefined;
  #hasMembers = false;

  private constructor(writer: IndexWriter, options: RunOptions, replaced: ReplacedIndex | undefined) {
    this.#options = options;
    this.#writer = writer;
    this.#schema = schemaOfRun(options, writer.previousSchema);
    this.#previous = new PreviousDocuments(writer, replaced, options.mode === "update");
    const ledger = new Ledger(options, this.#previous);
    this.#ledger = ledger;
    this.#admission = new Admission(options, this.#schema, this.#previous, ledger);
    this.#addForward = writer.forwardSink?.(this.#schema);
    const forward = this.#addForward !== undefined;
    this.#analysis = new Analysis(this.#schema, options, forward, (findings) => this.#takeFindings(findings));
    this.context = {
      signal: options.signal,
      warn: (message) => ledger.warn(message),
      report: (level, message) => ledger.report(level, message),
      exclude: options.report ? (path, why) => ledger.exclude(this.#admission.storedPath(path), why) : undefined,
      converts: this.#schema.build?.converters,
      traceRegex: options.tracer?.regex,
    };
  }

  /** `target` is an index's location, or the writer of a new index. */
  static async begin(target: string | IndexWriter, options: RunOptions): Promise<IndexingRun> {
    const { mode, slices } = options;
    const isLocation = typeof target === "string";
    const replaced = !isLocation ? undefined : await ReplacedIndex.open(target, options);
    let writer: IndexWriter | undefined;
    let run: IndexingRun | undefined;
    const mergeHelper: MergeHelper = (merge) => (run ? run.#analysis.helpToMerge(merge) : undefined);
    try {
      writer = !isLocation
        ? target
        : await openWriter(target, mode === "rebuild" ? "rebuild" : "update", { slices, mergeHelper });
      if (options.mode === "remove" && writer.previousSchema === undefined) {
        throw new SwishError("index-missing", "There is no index to remove documents from. Name it with -f.");
      }
      run = new IndexingRun(writer, options, replaced);
      await run.#start();
      return run;
    } catch (error) {
      replaced?.close();
      await writer?.abort();
      throw error;
    }
  }

  get previousCount(): number {
    return this.#writer.previousCount;
  }

  /** Whether `expect` would save time. */
  get looksAhead(): boolean {
    return this.#writer.fetchAhead !== undefined && this.previousCount > 0 && this.#options.mode !== "sync";
  }

  /** Lets the writer look up the items that will be taken next, all at once. */
  async expect(items: readonly SourceItem[]): Promise<void> {
    await this.#writer.fetchAhead?.(items.flatMap((item) => this.#pathNeededFor(item) ?? []));
  }

  /** A promise, where there is one, is backpressure. */
  take(item: SourceItem): Promise<void> | undefined {
    const fetching = this.#writer.fetch?.(this.#pathNeededFor(item));
    return fetching ? fetching.then(() => this.#take(item)) : this.#take(item);
  }

  /** Undefined for a folder to remove, which may hold any path. */
  #pathNeededFor(item: SourceItem): string | undefined {
    const isFolder = "failure" in item && item.failure === "unreadable-folder";
    if (isFolder && this.#options.mode === "remove") return undefined;
    return applyReplacements(this.#schema.content.replaceRules, item.path).text;
  }

  #take(item: SourceItem): Promise<void> | undefined {
    throwIfAborted(this.context.signal);
    if ("failure" in item) {
      const { document } = item;
      if (document && this.#filters?.stage.isContainer(document)) return this.#take(document);
      return void this.#admission.takeFailure(item);
    }
    this.#ledger.noteProgress(item.size);
    const document = this.#describeFiles ? this.#describeFiles.describe(item) : item;
    const admitted = document && this.#admission.admit(document);
    if (admitted === undefined) return undefined;
    if (this.#options.settings.verbosity === 2 && !item.file) this.#ledger.report(2, `Processing ${item.path}...`);
    // A record's path may end as a file's does, but there is nothing to convert.
    if (item.mediaType === RECORD_MEDIA_TYPE) return this.#analyse(admitted, admitted.document);
    const opening = this.#filters?.stage.open(admitted.document);
    return opening ? this.#takeContainer(admitted, opening) : this.#filter(admitted);
  }

  async #takeContainer(container: Admitted, opening: Promise<OpenContainer | undefined>): Promise<void> {
    const run = { admission: this.#admission, previous: this.#previous, ledger: this.#ledger };
    for await (const member of admitMembers(container, opening, run)) {
      throwIfAborted(this.context.signal);
      this.#hasMembers ||= member !== container;
      await this.#filter(member);
    }
  }

  #filter(admitted: Admitted): Promise<void> | undefined {
    if (!this.#filters?.start(admitted)) return this.#analyse(admitted, admitted.document);
    return this.#filters.isFull ? this.#takeFiltered(this.#filters) : undefined;
  }

  /** Removes the version that the index held when the run began. */
  async removeStored(path: string): Promise<void> {
    await this.#writer.fetch?.(path);
    this.#previous.remove(path, 0, "requested");
  }

  async clear(): Promise<void> {
    if (this.#options.report || this.#options.maxRemovals) await this.#writer.fetch?.();
    this.#previous.clear(this.#admission.nextSequence());
  }

  async commit(): Promise<IndexingSummary> {
    const { mode, newerThan, signal, onWarning, onAlarm = onWarning } = this.#options;
    const ledger = this.#ledger;
    const stop = (): void => void this.end();
    signal?.addEventListener("abort", stop);
    try {
      throwIfAborted(this.context.signal);
      while (this.#filters && !this.#filters.isEmpty) await this.#takeFiltered(this.#filters);
      await this.#analysis.finish();
      const mayBeEmpty = newerThan !== undefined || this.#options.allowEmpty;
      if (mode === "rebuild" && !mayBeEmpty && ledger.added === 0) throw ledger.emptiness();
      this.#admission.finish();
      if (mode === "sync") this.#previous.removeUnnamed();
      const removals = this.#previous.removals();
      const held = this.#previous.count;
      checkRemovals(removals, held, this.#options);
      for (const message of skippedRemovalWarnings(removals)) ledger.warn(message);
      await this.#warnOfOutdated();
      this.#warnOfUndated();
      ledger.warnOfUnnamedIncomplete();
      const schema = withAddedFields(this.#schema, this.#addedFields);
      const result = await this.#writer.commit(this.#hasMembers ? withMembers(schema) : schema);
      ledger.warnOfRepeated(result.superseded);
      const shrinkage = mode === "rebuild" && shrinkageWarning(removals, held, result.documents);
      if (shrinkage) onAlarm?.(shrinkage);
      return ledger.summary(this.previousCount, result, removals);
    } catch (error) {
      throwIfAborted(this.context.signal);
      throw error;
    } finally {
      signal?.removeEventListener("abort", stop);
    }
  }

  /** Takes back all that was not committed. Safe at any time, and more than once. */
  async end(): Promise<void> {
    this.#previous.close();
    await Promise.all([this.#filters?.close(), this.#analysis.stop(), this.#writer.abort()]);
  }

  async #start(): Promise<void> {
    const options = this.#options;
    const settings = settingsOfRun(options, this.#schema);
    const lack = options.mode !== "remove" && lackingFiltersWarning(settings.filters, this.#writer.previousSchema);
    if (lack && options.strict) throw new SwishError("filter-failed", `${lack} ${strictStop()}`);
    if (lack) this.#ledger.warn(lack);
    if (options.mode === "sync" || this.#writer.previousSchema?.build?.members) await this.#writer.fetch?.();
    const { describeFile, defaultCharset } = this.#schema.content;
    if (describeFile !== undefined && options.mode !== "remove") {
      const { DescribeFiles } = await import("../sources/describe-files.js");
      const complain = (path: string, message: string): void => this.#ledger.fail("source-failed", path, message);
      this.#describeFiles = new DescribeFiles(describeFile, defaultCharset, complain);
    }
    if (settings.filters.rules.length === 0 && !settings.filters.convertDocuments) return;
    const { createFilterStage } = await import("../filtering/filter-stage.js");
    const jobs = jobsOf(options);
    // One more than the cores keeps them busy while a filter starts. `--jobs 1` suits a filter that must run alone.
    this.#filters = new FilterQueue(createFilterStage(settings, this.context, jobs), jobs === 1 ? 1 : jobs + 1);
  }

  #analyse(admitted: Admitted, filtered: SourceDocument): Promise<void> | undefined {
    const body = this.#admission.read(admitted, filtered);
    // It may have been an archive or a mailbox until now.
    if (body) this.#previous.removeMembers(admitted.path, admitted.sequence, "gone");
    return body && this.#analysis.add(this.#admission.taskOf(admitted, filtered), body);
  }

  async #takeFiltered(filters: FilterQueue): Promise<void> {
    const { admitted, outcome } = await filters.next();
    if ("skipped" in outcome) return this.#ledger.skip(admitted.path, "binary", outcome.skipped);
    if ("document" in outcome) {
      if (outcome.loss) this.#ledger.noteIncomplete(admitted.path, outcome.loss.reason, outcome.loss.why);
      return this.#analyse(admitted, outcome.document);
    }
    const message = withMemoryAdvice(outcome.failure, this.#options);
    this.#ledger.fail("filter-failed", admitted.path, message, outcome.repeated);
  }

  async #takeFindings(findings: Findings): Promise<void> {
    const ledger = this.#ledger;
    for (const count of ["added", "updated", "bytes", "words"] as const) ledger[count] += findings[count];
    for (const message of findings.warnings) ledger.warn(message);
    for (const name of findings.addedFields) this.#addedFields.add(name);
    checkAddedFields(this.#addedFields);
    for (const { task, message } of findings.failed) ledger.fail("bad-document", task.path, message);
    ledger.noteRepeated(findings.repeated);
    for (const { task, reason } of findings.excluded) {
      if (reason !== "binary") {
        ledger.skip(task.path, "barred", WHY_BARRED[reason]);
        this.#previous.remove(task.path, task.sequence, "barred");
      } else if (task.replaces) {
        const cure = `Its old version stays. If it needs a filter, give this run the ${forCaller("-c or --convert", "configuration")} that built the index.`;
        ledger.fail("bad-document", task.path, `Skipped '${task.path}': it holds no text. ${cure}`);
      } else ledger.skip(task.path, "binary");
    }
    for (const segment of findings.segments) {
      await ("terms" in segment ? this.#addForward?.(segment) : this.#writer.addSegment(segment, this.#schema));
    }
  }

  /** For a run that has changed the configuration, and was not sent every document to index again. */
  async #warnOfOutdated(): Promise<void> {
    const revision = this.#schema.build?.revision;
    if (revision === (this.#writer.previousSchema?.build?.revision ?? 0)) return;
    await this.#writer.fetch?.();
    const outdated = [...this.#previous.unchanged()].filter(([, version]) => revisionOf(version) !== revision);
    if (outdated.length === 0) return;
    this.#ledger.warn(
      `The configuration has changed, and the index keeps ${counted(outdated.length, "document")} from before that, ` +
        `such as '${outdated[0][0]}'. Each is indexed again when a run is sent its body. A rebuild does them all.`,
    );
  }

  #warnOfUndated(): void {
    const { undated } = this.#ledger.skipped;
    if (undated === 0) return;
    const subject = undated === 1 ? "1 document that has" : `${undated} documents that have`;
    this.#ledger.warn(
      forCaller(
        `-N skipped ${subject} no Last-Mtime. Send that header, or use -u in place of -N.`,
        `The option 'newerThan' skipped ${subject} no 'modified'. Give that, or use the mode update in its place.`,
      ),
    );
  }
}
