import { SwishError } from "../model/errors.js";
import type { CommitResult } from "../storage/index-writer.js";
import type { IndexingSummary, RunOptions } from "./run-options.js";

const PROGRESS_MILLISECONDS = 100;

/** Counts what becomes of a run's documents, and tells the caller. */
export class Ledger {
  added = 0;
  updated = 0;
  unchanged = 0;
  bytes = 0;
  words = 0;
  readonly skipped = { old: 0, undated: 0, binary: 0, barred: 0 };
  readonly #options: RunOptions;
  readonly #startedAt = Date.now();
  readonly #progress = { documents: 0, bytes: 0 };
  #progressToldAt = 0;
  #failed = 0;

  constructor(options: RunOptions) {
    this.#options = options;
  }

  warn(message: string): void {
    this.#options.onWarning?.(message);
  }

  report(level: number, message: string): void {
    if (level <= this.#options.settings.verbosity) this.#options.onReport?.(message);
  }

  /** A document is lost to this run. `quiet` spares a warning that would repeat an earlier one. */
  fail(code: "source-failed" | "filter-failed" | "bad-document", message: string, quiet = false): void {
    if (this.#options.strict) throw new SwishError(code, `${message} Stopped, because of --strict.`);
    this.#failed++;
    if (!quiet) this.warn(message);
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
      binary > 0 && `${binary} held no text (--convert reads PDF and office files)`,
      barred > 0 && `${barred} met a title or robots rule`,
    ].filter((reason) => reason !== false);
    const why = reasons.length > 0 ? reasons.join(", ") : "the source gave none";
    return new SwishError("no-documents", `No documents were indexed: ${why}. Nothing was changed.`);
  }

  summary(previousCount: number, commit: CommitResult): IndexingSummary {
    const added = this.added - commit.superseded;
    return {
      added,
      updated: this.updated,
      unchanged: this.unchanged,
      removed: previousCount + added - commit.documents,
      failed: this.#failed,
      skipped: this.skipped,
      bytes: this.bytes,
      words: this.words,
      documents: commit.documents,
      indexBytes: commit.bytes,
      frequentWords: commit.frequentWords,
      seconds: (Date.now() - this.#startedAt) / 1000,
    };
  }
}
