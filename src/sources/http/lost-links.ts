import type { SourceFailure } from "../../model/source-document.js";
import type { CrawlState } from "./crawl-state.js";

/** Paths are sent as Source-Failure headers of the stream's last document, which has room for about this many. */
const MOST_PATHS_NAMED = 150;

/**
 * When a page or a sitemap fails, the crawl cannot tell whether what lay behind it is still there. This decides which of
 * the documents that a crawl did not reach are to stay in the index.
 */
export class LostLinks {
  readonly #state: CrawlState | undefined;
  #cause: string | undefined;
  /** A page that this crawl misses is kept in the index if at least this many earlier crawls missed it too. */
  #absences = Number.POSITIVE_INFINITY;

  constructor(state: CrawlState | undefined) {
    this.#state = state?.isEmpty ? undefined : state;
  }

  /** Whether a state tells what the last crawl found. Then a URL with no copy in it led to nothing. */
  get knowsLastCrawl(): boolean {
    return this.#state !== undefined;
  }

  /** Some links could not be had. `cause` is a sentence. */
  note(cause: string): void {
    this.#cause ??= cause;
    this.#absences = 0;
  }

  /**
   * A saved copy was used for a page that failed. The indexer may have refused the crawl that saved it, so the pages
   * that that crawl missed must be kept too.
   */
  noteCopy(cause: string): void {
    this.#cause ??= cause;
    this.#absences = Math.min(this.#absences, 1);
  }

  /**
   * The items that tell a sync what to keep. `roots` are the crawl's URL prefixes; `dismissed` URLs are known to be
   * gone.
   */
  *verdicts(roots: readonly string[], dismissed: readonly string[]): Generator<SourceFailure> {
    if (this.#cause === undefined) return;
    const missed = this.#state?.missed(this.#absences).filter((url) => roots.some((root) => url.startsWith(root)));
    if (missed !== undefined && missed.length <= MOST_PATHS_NAMED) {
      for (const path of missed) yield { failure: "unreached", path, message: "" };
      return;
    }
    for (const path of dismissed.slice(0, MOST_PATHS_NAMED)) yield { failure: "gone", path, message: "" };
    for (const path of roots) yield { failure: "unreached-folder", path, message: this.#cause };
  }
}
