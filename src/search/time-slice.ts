import { SwishError } from "../model/errors.js";

const STEPS_BETWEEN_CLOCK_READINGS = 20_000;
/** A search's first turns are short, so that a burst of new searches soon shows which of them are cheap. */
const SHORTEST_TURN_MILLISECONDS = 2;
const LONGEST_TURN_MILLISECONDS = 8;

interface Paused {
  readonly timeSlice: TimeSlice;
  resume(): void;
}

const paused: Paused[] = [];

/** Resumes one search in each round of the event loop: the one that has run least, so a cheap one never waits long. */
function resumeNext(): void {
  const next = paused.reduce((best, other) => (other.timeSlice.precedence < best.timeSlice.precedence ? other : best));
  paused.splice(paused.indexOf(next), 1);
  if (paused.length > 0) setImmediate(resumeNext);
  next.resume();
}

/**
 * Lets one search share the thread, and enforces its time limit. Loops report their work with `if
 * (timeSlice.due(steps)) await timeSlice.pause()`, where a step is about one posting read. Without pauses no timer
 * could fire, and so no signal could stop the search.
 */
export class TimeSlice {
  readonly signal?: AbortSignal;
  private readonly timeLimit: number;
  private readonly started = Date.now();
  private turnStarted = this.started;
  private steps = 0;
  /** Milliseconds in its earlier turns. */
  private used = 0;

  constructor({ signal, timeLimit = Infinity }: { readonly signal?: AbortSignal; readonly timeLimit?: number } = {}) {
    this.signal = signal;
    this.timeLimit = timeLimit;
    this.check();
  }

  /** The search with the lowest value resumes first. One that is aborted or out of time goes before all. */
  get precedence(): number {
    return this.signal?.aborted || Date.now() - this.started > this.timeLimit ? -1 : this.used;
  }

  due(steps: number): boolean {
    this.steps += steps;
    if (this.steps < STEPS_BETWEEN_CLOCK_READINGS) return false;
    this.steps = 0;
    this.check();
    return (
      Date.now() - this.turnStarted >=
      Math.min(Math.max(this.used, SHORTEST_TURN_MILLISECONDS), LONGEST_TURN_MILLISECONDS)
    );
  }

  async pause(): Promise<void> {
    this.used += Date.now() - this.turnStarted;
    await new Promise<void>((resume) => {
      if (paused.push({ timeSlice: this, resume }) === 1) setImmediate(resumeNext);
    });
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
