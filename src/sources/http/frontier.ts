/** A URL that is to be fetched, and how the crawl came to it. */
export interface Visit {
  readonly url: string;
  readonly depth: number;
  /** `guess` is a sitemap tried at the usual address, so it is no error if it is missing. */
  readonly role: "start" | "page" | "sitemap" | "guess";
  readonly referrer?: string;
  /** The URLs that redirected here, in order. */
  readonly redirects?: readonly string[];
  /** The referrer is a copy of another page, or the listing of a folder. */
  readonly foundIn?: "copy" | "listing";
  /** The page's canonical link led nowhere, so it stands for itself. */
  readonly ignoreCanonical?: boolean;
}

/** The URLs still to fetch, one depth at a time, so that each is met at its least depth. */
export class Frontier {
  readonly #seen = new Set<string>();
  readonly #passedOver = new Set<string>();
  #level: Visit[] = [];
  #position = 0;
  #depth = 0;
  readonly #deeper = new Map<string, Visit>();

  /** Whether `url` has been fetched or is queued already, at `depth` or less. */
  knows(url: string, depth: number): boolean {
    return this.#seen.has(url) && (depth > this.#depth || !this.#deeper.has(url));
  }

  /** True the first time that a URL is passed over. A redirect or a sitemap may still bring it in. */
  noteOnce(url: string): boolean {
    return !this.#passedOver.has(url) && Boolean(this.#passedOver.add(url));
  }

  add(visit: Visit): void {
    this.#seen.add(visit.url);
    this.#deeper.delete(visit.url);
    if (visit.depth > this.#depth) this.#deeper.set(visit.url, visit);
    else this.#level.push(visit);
  }

  /** The next visit at the present depth. */
  take(): Visit | undefined {
    return this.#position < this.#level.length ? this.#level[this.#position++] : undefined;
  }

  get isEmpty(): boolean {
    return this.#position === this.#level.length && this.#deeper.size === 0;
  }

  /** Moves to the next depth, once all visits at this one are over. False if there is none. */
  descend(): boolean {
    if (this.#deeper.size === 0) return false;
    this.#level = [...this.#deeper.values()];
    this.#deeper.clear();
    this.#position = 0;
    this.#depth++;
    return true;
  }
}
