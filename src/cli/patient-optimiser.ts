const USUAL_BUDGET = 67_584;
const PATIENT_BUDGET = 500_000;
/** By then the workers have started, which they do more slowly under changed flags. */
const DELAY_MILLISECONDS = 200;

/**
 * Node 20 spends a quarter of a run's CPU time optimising functions that never repay it, so `work` runs with a higher
 * threshold. Later versions have a cheaper middle tier, and no such flag.
 */
export async function withPatientOptimiser<Result>(work: () => Promise<Result>): Promise<Result> {
  if (!process.versions.node.startsWith("20.")) return work();
  let changed = false;
  const setBudget = (budget: number): void => {
    process.getBuiltinModule("node:v8").setFlagsFromString(`--interrupt-budget=${budget}`);
    changed = true;
  };
  const timer = setTimeout(setBudget, DELAY_MILLISECONDS, PATIENT_BUDGET).unref();
  try {
    return await work();
  } finally {
    clearTimeout(timer);
    // The code cache, which is saved next, holds only under the flags that it was saved with.
    if (changed) setBudget(USUAL_BUDGET);
  }
}
