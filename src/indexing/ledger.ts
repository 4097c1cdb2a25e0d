import { forCaller, isCommand } from "../model/caller.js";
import { SwishError } from "../model/errors.js";
import { counted } from "../model/quantities.js";
import type { CommitResult } from "../storage/index-writer.js";
import type { PreviousDocuments } from "./previous-documents.js";
import type { Removals } from "./removal-guard.js";
import type { IndexingSummary, RunOptions } from "./run-options.js";
import {
  byPath,
  EXPLANATIONS,
  type FailureReason,
  type IncompleteReason,
  type IndexingReport,
  type ReportEntry,
  type SkipReason,
} from "./run-report.js";

const PROGRESS_MILLISECONDS = 100;
/** A mailbox may have thousands of attachments that no converter reads. */
const MOST_NAMED_INCOMPLETE = 100;

export function strictStop(): string {
  return `Stopped, because of ${forCaller("--strict", "the option 'strict'")}.`;
}

function suffixOf(path: string): string {
  const name = path.includes("://") ? path.replace(/[?#].*/s, "") : path;
  return /\.[a-z\d]{1,12}$/i.exec(name)?.[0].toLowerCase() ?? "";
}

/** Counts what becomes of a run's documents, and tells the caller. */
export class Ledger {
  added = 0;
  updated = 0;
  unchanged = 0;
  bytes = 0;
  words = 0;
  readonly skipped = { old: 0, undated: 0, binary: 0, barred: 0 };
  readonly #options: RunOptions;
  readonly #previous: PreviousDocuments;
  readonly #binaryBySuffix: Record<string, number> = {};
  /** Filled only for a run that is to give a report. */
  readonly #failures: ReportEntry<FailureReason>[] = [];
  readonly #skips: ReportEntry<SkipReason>[] = [];
  readonly #incompletes: ReportEntry<IncompleteReason>[] = [];
  readonly #incomplete = { noText: 0, partUnread: 0 };
  readonly #startedAt = Date.now();
  readonly #progress = { documents: 0, bytes: 0 };
  #progressToldAt = 0;
  #failed = 0;
  #repeated = 0;
  #repeatedPath: string | undefined;

  constructor(options: RunOptions, previous: PreviousDocuments) {
    this.#previous = previous;
    this.#options = options;
  }

  warn(message: string): void {
    this.#options.onWarning?.(message);
  }

  report(level: number, message: string): void {
    if (level <= this.#options.settings.verbosity) this.#options.onReport?.(message);
  }

  /** A document is lost to this run, and an update keeps its old version. `quiet` spares a warning that would repeat an earlier one. */
  fail(code: FailureReason, path: string, message: string, quiet = false): void {
    if (this.#options.strict) throw new SwishError(code, `${message} ${strictStop()}`);
    this.#failed++;
    this.#previous.forgo(path, "failed");
    if (this.#options.report) this.#failures.push({ path, reason: code, message });
    if (!quiet) this.warn(message);
  }

  /** A document is left out on purpose. An update keeps its old version, unless the caller removes that. */
  skip(path: string, reason: Exclude<SkipReason, "excluded">, message = EXPLANATIONS[reason]): void {
    this.skipped[reason]++;
    this.#previous.forgo(path, reason);
    if (this.#options.report) this.#skips.push({ path, reason, message });
    if (reason !== "binary") return;
    const suffix = suffixOf(path);
    this.#binaryBySuffix[suffix] = (this.#binaryBySuffix[suffix] ?? 0) + 1;
  }

  /** A document is indexed, but not whole. `why` is a clause. */
  noteIncomplete(path: string, reason: IncompleteReason, why: string): void {
    const counts = this.#incomplete;
    const message = `${reason === "no-text" ? "Indexed by its name and title alone" : "Indexed in part"}, '${path}': ${why}.`;
    counts[reason === "no-text" ? "noText" : "partUnread"]++;
    if (this.#options.report) this.#incompletes.push({ path, reason, message });
    if (counts.noText + counts.partUnread <= MOST_NAMED_INCOMPLETE) this.warn(message);
  }

  warnOfUnnamedIncomplete(): void {
    const unnamed = this.#incomplete.noText + this.#incomplete.partUnread - MOST_NAMED_INCOMPLETE;
    const report = forCaller("--json", "The option 'report'");
    if (unnamed > 0)
      this.warn(`The text of ${counted(unnamed, "more document")} is missing or partial. ${report} names them all.`);
  }

  /** A source's own rules have passed over a file or a folder, which only the report mentions. */
  exclude(path: string, message: string): void {
    this.#skips.push({ path, reason: "excluded", message });
  }

  noteRepeated(paths: readonly string[]): void {
    this.#repeated += paths.length;
    this.#repeatedPath ??= paths[0];
  }

  /**
   * Swish-e would keep both. `further` counts those that only the commit noticed. An update, or a caller of the
   * library, may well send two versions of a document on purpose.
   */
  warnOfRepeated(further: number): void {
    const count = this.#repeated + further;
    if (count === 0 || this.#options.mode === "update" || !isCommand()) return;
    const example = this.#repeatedPath === undefined ? "" : `, such as '${this.#repeatedPath}'`;
    this.warn(
      `A later document with the same path replaced ${counted(count, "document")} of this run${example}. Give each a path of its own.`,
    );
  }

  noteProgress(size: number): void {
    const { onProgress } = this.#options;
    if (onProgress === undefined) return;
    this.#progress.documents++;
    this.#progress.bytes += size;
    if (Date.now() - this.#progressToldAt < PROGRESS_MILLISECONDS) return;
    this.#progressToldAt = Date.now();
    onProgress({ ...this.#progress });
  }

  /** Why a build has nothing to index. */
  emptiness(): SwishError {
    const { binary, barred } = this.skipped;
    const reasons = [
      this.#failed > 0 && `${this.#failed} failed (see the warnings)`,
      binary > 0 &&
        `${binary} held no text (${forCaller("--convert reads PDF and office files, and --ocr scans", "ConvertDocuments reads PDF and office files")})`,
      barred > 0 && `${barred} met a title or robots rule, or MainContent`,
    ].filter((reason) => reason !== false);
    const why = reasons.length > 0 ? reasons.join(", ") : "the source gave none";
    return new SwishError("no-documents", `No documents were indexed: ${why}. Nothing was changed.`);
  }

  summary(previousCount: number, commit: CommitResult, removals: Removals): IndexingSummary {
    const added = this.added - commit.superseded;
    return {
      added,
      updated: this.updated,
      unchanged: this.unchanged,
      removed: previousCount > 0 ? previousCount + added - commit.documents : removals.length,
      failed: this.#failed,
      skipped: this.skipped,
      binaryBySuffix: this.#binaryBySuffix,
      incomplete: this.#incomplete,
      bytes: this.bytes,
      words: this.words,
      documents: commit.documents,
      indexBytes: commit.bytes,
      frequentWords: commit.frequentWords,
      seconds: (Date.now() - this.#startedAt) / 1000,
      ...(this.#options.report && { report: this.#fullReport(removals) }),
    };
  }

  #fullReport(removals: Removals): IndexingReport {
    const excluded = new Set(this.#skips.filter(({ reason }) => reason === "excluded").map(({ path }) => path));
    const removed = removals.map(([path, cause]) => {
      const reason = cause === "gone" && excluded.has(path) ? "excluded" : cause;
      return { path, reason, message: EXPLANATIONS[reason] };
    });
    return {
      failed: byPath(this.#failures),
      skipped: byPath(this.#skips),
      incomplete: byPath(this.#incompletes),
      removed: byPath(removed),
    };
  }
}
