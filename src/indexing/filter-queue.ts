import type { FilterOutcome, FilterStage } from "../filtering/filter-stage.js";
import type { Admitted } from "./admission.js";

export interface Filtered {
  readonly admitted: Admitted;
  readonly outcome: FilterOutcome;
}

/** The filters that are running. They end in any order: a document's sequence number settles its place. */
export class FilterQueue {
  readonly stage: FilterStage;
  readonly #width: number;
  readonly #running = new Map<Admitted, Promise<Filtered>>();

  constructor(stage: FilterStage, width: number) {
    this.stage = stage;
    this.#width = width;
  }

  get isFull(): boolean {
    return this.#running.size >= this.#width;
  }

  get isEmpty(): boolean {
    return this.#running.size === 0;
  }

  /** False if no filter applies. */
  start(admitted: Admitted): boolean {
    const filtered = this.stage.start(admitted.document)?.then((outcome) => ({ admitted, outcome }));
    if (filtered === undefined) return false;
    // It rejects only when the run has ended, and then no one may be waiting for it.
    filtered.catch(() => {});
    this.#running.set(admitted, filtered);
    return true;
  }

  async next(): Promise<Filtered> {
    const filtered = await Promise.race(this.#running.values());
    this.#running.delete(filtered.admitted);
    return filtered;
  }

  close(): Promise<void> {
    return this.stage.close();
  }
}
