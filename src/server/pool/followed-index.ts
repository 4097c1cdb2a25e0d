import { type Index, openIndex } from "../../library/open-index.js";
import { messageOf, SwishError } from "../../model/errors.js";

const CHECK_INTERVAL = 200;

/**
 * Indexes that reopen themselves when they change. What cannot be opened leaves the present snapshot in use.
 * Most damage shows only when a search meets it, so the snapshot before the present one stays open in reserve.
 */
export class FollowedIndex {
  readonly #locations: readonly string[];
  readonly #onChange: (index: Index, problem?: string) => void;
  readonly #timer: NodeJS.Timeout;
  #current: Index;
  #reserve: Index | undefined;
  #problem: string | undefined;
  #isDamaged = false;
  #check: Promise<void> | undefined;

  constructor(locations: readonly string[], opened: Index, onChange: (index: Index, problem?: string) => void) {
    this.#locations = locations;
    this.#current = opened;
    this.#onChange = onChange;
    this.#timer = setInterval(() => this.#refresh(), CHECK_INTERVAL);
    onChange(opened);
  }

  async use<Result>(work: (index: Index) => Promise<Result>): Promise<Result> {
    const index = this.#current;
    try {
      return await work(index);
    } catch (error) {
      if (!(error instanceof SwishError) || error.code !== "index-damaged") throw error;
      // A file that was overwritten in place looks damaged to its old snapshot.
      await this.#refresh();
      if (this.#current !== index) return this.use(work);
      this.#isDamaged = true;
      if (this.#problem === undefined) this.#report(error.message);
      if (this.#reserve === undefined) throw error;
      return work(this.#reserve);
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    await this.#check;
    await Promise.all([this.#current.close(), this.#reserve?.close()]);
  }

  #refresh(): Promise<void> {
    this.#check ??= this.#reopenIfChanged()
      .catch((error: unknown) => this.#report(messageOf(error)))
      .finally(() => {
        this.#check = undefined;
      });
    return this.#check;
  }

  async #reopenIfChanged(): Promise<void> {
    if (!(await this.#current.hasChanged())) {
      // Putting the old file back mends a problem without being a change.
      if (!this.#isDamaged) this.#report(undefined);
      return;
    }
    const opened = await openIndex(this.#locations);
    const retired = this.#isDamaged ? this.#current : this.#reserve;
    if (!this.#isDamaged) this.#reserve = this.#current;
    this.#isDamaged = false;
    this.#current = opened;
    this.#problem = undefined;
    this.#onChange(opened);
    await retired?.close();
  }

  #report(problem: string | undefined): void {
    if (problem === this.#problem) return;
    this.#problem = problem;
    this.#onChange(this.#current, problem);
  }
}
