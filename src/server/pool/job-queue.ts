import { setImmediate as nextTurn } from "node:timers/promises";

/** Milliseconds in which new jobs start, before the long ones that have given way go on. */
const STARTING_TIME = 25;

/**
 * Starts a thread's jobs in order, a few at a time. Were all started at once, then under load a search that gives way
 * would wait for the whole backlog at each turn, and would meet its time limit for the others' work.
 */
export class JobQueue {
  readonly #waiting: (() => Promise<void>)[] = [];
  #isWorking = false;

  /** The job must not reject. */
  add(job: () => Promise<void>): void {
    this.#waiting.push(job);
    if (!this.#isWorking) this.#work();
  }

  async #work(): Promise<void> {
    this.#isWorking = true;
    while (this.#waiting.length > 0) {
      let isTurnOver = false;
      const turnEnd = nextTurn().then(() => {
        isTurnOver = true;
      });
      const deadline = performance.now() + STARTING_TIME;
      while (this.#waiting.length > 0 && !isTurnOver && performance.now() < deadline) {
        await Promise.race([this.#waiting.shift()?.(), turnEnd]);
      }
      await turnEnd;
    }
    this.#isWorking = false;
  }
}
