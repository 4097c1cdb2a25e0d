// Node 20 optimises functions that never repay it: a quarter of the CPU time of indexing, and more of a short search.
// Later versions have a cheaper middle tier, and no such flag.
const USUAL_BUDGET = 67_584;

interface Patience {
  /** The bytecode that a function runs before V8 takes notice. */
  readonly budget: number;
  readonly afterMilliseconds?: number;
}

export const WHILE_SEARCHING: Patience = { budget: 1_000_000 };
/** By then the workers have started, which they do more slowly under changed flags. */
export const WHILE_INDEXING: Patience = { budget: 500_000, afterMilliseconds: 200 };

export async function withPatientOptimiser<Result>(patience: Patience, work: () => Promise<Result>): Promise<Result> {
  if (!process.versions.node.startsWith("20.")) return work();
  let changed = false;
  const setBudget = (budget: number): void => {
    process.getBuiltinModule("node:v8").setFlagsFromString(`--interrupt-budget=${budget}`);
    changed = true;
  };
  const { budget, afterMilliseconds } = patience;
  const timer = afterMilliseconds && setTimeout(setBudget, afterMilliseconds, budget).unref();
  if (!timer) setBudget(budget);
  try {
    return await work();
  } finally {
    if (timer) clearTimeout(timer);
    // The code cache, which is saved next, holds only under the flags that it was saved with.
    if (changed) setBudget(USUAL_BUDGET);
  }
}
