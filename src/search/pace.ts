import { SwishError } from "../model/errors.js";

const STEPS_BETWEEN_CLOCK_READINGS = 20_000;
const TURN_MILLISECONDS = 8;

/**
 * Shares the thread. Loops report their work with `if (pace.due(steps)) await pace.pause()`, where a step is about one
 * posting read. Without pauses no timer could fire, and so no signal could stop the search.
 */
export class Pace {
  readonly signal?: AbortSignal;
  private readonly timeLimit: number;
  private readonly started = Date.now();
  private turnStarted = this.started;
  private steps = 0;

  constructor({ signal, timeLimit = Infinity }: { readonly signal?: AbortSignal; readonly timeLimit?: number } = {}) {
    this.signal = signal;
    this.timeLimit = timeLimit;
    this.check();
  }

  due(steps: number): boolean {
    this.steps += steps;
    if (this.steps < STEPS_BETWEEN_CLOCK_READINGS) return false;
    this.steps = 0;
    this.check();
    return Date.now() - this.turnStarted >= TURN_MILLISECONDS;
  }

  async pause(): Promise<void> {
    await new Promise(setImmediate);
    this.turnStarted = Date.now();
    this.check();
  }

  /** Throws if the search must stop. */
  check(): void {
    if (this.signal?.aborted) throw new SwishError("aborted", "The search was aborted", { cause: this.signal.reason });
    if (Date.now() - this.started > this.timeLimit) {
      const message = `The search took more than ${this.timeLimit} ms; use fewer or longer words and wildcards`;
      throw new SwishError("query-too-costly", message);
    }
  }
}
