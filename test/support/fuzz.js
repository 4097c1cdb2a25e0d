/**
 * Options for a fast-check property: `runs` quick, seeded runs. FUZZ_SEED chooses another seed, and FUZZ_RUNS or
 * FUZZ_SECONDS makes it go on for longer.
 */
export function fuzzing(runs) {
  const { FUZZ_SEED = 1, FUZZ_RUNS = runs, FUZZ_SECONDS } = process.env;
  const seed = Number(FUZZ_SEED);
  if (FUZZ_SECONDS === undefined) return { seed, numRuns: Number(FUZZ_RUNS) };
  return { seed, numRuns: Number.MAX_SAFE_INTEGER, interruptAfterTimeLimit: 1000 * Number(FUZZ_SECONDS) };
}
