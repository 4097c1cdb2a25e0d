// The host's side of the cache of pages inside a WebAssembly module: see ../assembly/page-cache.ts.
import { instantiateForReading } from "../../model/web-assembly.js";

/** Pages that a module can ask for. `Pages` is one. */
export interface PageSource {
  readonly pageCount: number;
  loadPages(first: number, count: number, put: (page: number, bytes: Uint8Array) => void): void;
  malformed(): Error;
}

export interface CacheExports {
  readonly memory: { readonly buffer: ArrayBuffer };
  claimPage(page: number): number;
}

/** Pages are numbered in 32 bits, and a number is never used twice. */
const MOST_PAGES = 2 ** 30;

/** An instance of a module, and the sources of its pages. */
export class PageHost<Exports extends CacheExports> {
  readonly exports: Exports;
  readonly #firstPages = new WeakMap<PageSource, number>();
  readonly #inUse: PageSource[] = [];
  /** The source that was read last, which is reported as damaged if the module finds malformed data. */
  #latest: PageSource | undefined;
  #nextPage = 1;
  #hasTrapped = false;
  #bytes = new Uint8Array(0);

  constructor(module: "search" | "postings") {
    const loadPages = (first: number, page: number, count: number): void => {
      this.#latest = this.#inUse.find((source) => this.#firstPages.get(source) === first);
      this.#latest?.loadPages(page, count, (number, bytes) =>
        this.bytes.set(bytes, this.exports.claimPage(first + number)),
      );
    };
    const malformed = (): void => {
      throw this.#latest?.malformed();
    };
    this.exports = instantiateForReading<Exports>(module, { host: { loadPages, malformed } });
  }

  /** The module's memory. It holds until the module next runs. */
  get bytes(): Uint8Array<ArrayBuffer> {
    // Growing the memory empties the old view.
    if (this.#bytes.length === 0) this.#bytes = new Uint8Array(this.exports.memory.buffer);
    return this.#bytes;
  }

  /** Memory never shrinks, so an instance that has grown beyond its use should be let go. */
  isSpent(mostBytes: number): boolean {
    return this.#hasTrapped || this.#nextPage > MOST_PAGES || this.bytes.length > mostBytes;
  }

  /** Lets the module ask for a source's pages, until `release`. Gives the number of the first. */
  offer(source: PageSource): number {
    let first = this.#firstPages.get(source);
    if (first === undefined) {
      first = this.#nextPage;
      this.#nextPage += source.pageCount;
      this.#firstPages.set(source, first);
    }
    this.#inUse.push(source);
    this.#latest ??= source;
    return first;
  }

  /** The pages stay in the cache. */
  release(): void {
    this.#inUse.length = 0;
    this.#latest = undefined;
  }

  /** Turns a WebAssembly trap into `index-damaged`, since reading traps only on malformed data. */
  explain(error: unknown): unknown {
    if (!(error instanceof Error && error.name === "RuntimeError")) return error;
    this.#hasTrapped = true;
    return this.#latest?.malformed() ?? error;
  }
}
