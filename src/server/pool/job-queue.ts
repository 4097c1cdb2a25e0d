import { setImmediate as nextTurn } from "node:timers/promises";

/** Milliseconds spent on starting new jobs before paused long jobs get a turn. */
const STARTING_TIME = 25;

/**
 * Starts a thread's jobs in order, a few at a time. If all started at once, a long search would wait for the whole
 * backlog each time it paused, and other searches would use up its time limit.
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
