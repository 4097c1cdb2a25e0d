import { SwishError } from "../../model/errors.js";
import { isServerLocation } from "../../model/location.js";
import type { NamedIndex } from "../index-names.js";
import type { Operations, ServedIndex } from "./messages.js";
import { SearchThread } from "./search-thread.js";

/** Past this many jobs under way, a quick refusal serves visitors better than a long wait. */
const MAX_JOBS = 1000;
const RESTART_DELAY = 1000;

/** Threads that each hold the indexes open, so that searches use several cores and never hold up a request. */
export class SearchPool {
  readonly #named: readonly NamedIndex[];
  readonly #warn: (message: string) => void;
  readonly #threads = new Set<SearchThread>();
  #indexes: readonly ServedIndex[] = [];
  #jobs = 0;
  #isClosed = false;

  private constructor(indexes: readonly NamedIndex[], warn: (message: string) => void) {
    this.#named = indexes;
    this.#warn = warn;
  }

  static async open(indexes: readonly NamedIndex[], size: number, warn: (text: string) => void): Promise<SearchPool> {
    const pool = new SearchPool(indexes, warn);
    try {
      await Promise.all(Array.from({ length: size }, () => pool.#startThread()));
    } catch (error) {
      await pool.close();
      throw error;
    }
    return pool;
  }

  get indexes(): readonly ServedIndex[] {
    return this.#indexes;
  }

  /** A bad file makes the server stale, since its last snapshot is still searched. A database that is down leaves nothing. */
  get health(): "ok" | "stale" | "unavailable" {
    const troubled = this.#named.filter((_, position) => this.#indexes[position].problem !== undefined);
    if (!this.#isReady || troubled.some(({ location }) => isServerLocation(location))) return "unavailable";
    return troubled.length > 0 ? "stale" : "ok";
  }

  get #isReady(): boolean {
    return !this.#isClosed && [...this.#threads].some((thread) => thread.isReady);
  }

  async run<Name extends keyof Operations>(
    operation: Name,
    ...parameters: Parameters<Operations[Name]>
  ): Promise<Awaited<ReturnType<Operations[Name]>>> {
    if (!this.#isReady || this.#jobs >= MAX_JOBS) throw new SwishError("closed", "No thread can take a search");
    const now = performance.now();
    const thread = [...this.#threads]
      .filter(({ isReady }) => isReady)
      .reduce((best, next) => (next.load(now) < best.load(now) ? next : best));
    this.#jobs++;
    try {
      return (await thread.run(operation, parameters)) as Awaited<ReturnType<Operations[Name]>>;
    } finally {
      this.#jobs--;
    }
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#threads].map((thread) => thread.close()));
  }

  async #startThread(): Promise<void> {
    const thread = new SearchThread(this.#named, (state) => this.#adopt(state));
    this.#threads.add(thread);
    thread.ended.then(() => {
      this.#threads.delete(thread);
      setTimeout(() => this.#replaceThread(), RESTART_DELAY).unref();
    });
    await thread.opened;
    thread.ended.then((reason) => this.#isClosed || this.#warn(reason));
  }

  #replaceThread(): void {
    // If the new thread cannot open the indexes it ends, which schedules another try.
    if (!this.#isClosed) this.#startThread().catch(() => {});
  }

  #adopt(indexes: readonly ServedIndex[]): void {
    this.#indexes = indexes.map((index, position) => {
      if (index.problem === undefined) return index;
      const hasSnapshot = !isServerLocation(this.#named[position].location);
      const problem = `${hasSnapshot ? "Keeping to the last good snapshot of" : "Cannot search"} "${index.name}": ${index.problem}`;
      if (problem !== this.#indexes[position]?.problem) this.#warn(problem);
      return { ...index, problem };
    });
  }
}
