import type { SourceFailure } from "../../model/source-document.js";
import type { CrawlState } from "./crawl-state.js";

/** Paths ride on the headers of a stream's last document, where there is room for about so many. */
const MOST_PATHS_NAMED = 150;

/**
 * When a page or a sitemap fails, the crawl cannot tell whether what lay behind it is still there. This decides which of
 * the documents that a crawl did not reach are to stay in the index.
 */
export class LostLinks {
  readonly #state: CrawlState | undefined;
  #cause: string | undefined;
  /** The pages in the state that this crawl misses are in doubt, if so many crawls before it missed them too. */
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

  /** A copy has stood in. It may be from a bad night whose stream was refused, so what that night missed is in doubt. */
  noteCopy(cause: string): void {
    this.#cause ??= cause;
    this.#absences = Math.min(this.#absences, 1);
  }

  /** What the crawl ends with. `roots` are the prefixes of its URLs, and `dismissed` those that it knows to be gone. */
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
