const STEPS = 4;
const LONGEST_TIMER = 2 ** 31 - 1;

/** A time in seconds as a timer takes it: a longer one would fire at once. */
export function timerMilliseconds(seconds: number): number {
  return Math.min(seconds * 1000, LONGEST_TIMER);
}

/**
 * Calls `expire` after `seconds`, and returns the function that cancels it. It counts in steps, so that
 * a long wait for a full pipe, which stops this whole process, is not blamed on the server.
 */
export function startDeadline(seconds: number, expire: (error: Error) => void): () => void {
  let steps = 0;
  const timer = setInterval(
    () => {
      if (++steps === STEPS) expire(new Error(`no whole reply within ${seconds} s`));
    },
    timerMilliseconds(seconds / STEPS),
  );
  return () => clearInterval(timer);
}
