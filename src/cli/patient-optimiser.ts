/** The bytecode that a function runs before V8 takes notice of it. */
const BUDGETS = { usual: 67_584, indexing: 500_000, searching: 2_000_000 };

function setBudget(job: keyof typeof BUDGETS): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(`--interrupt-budget=${BUDGETS[job]}`);
}

/**
 * Node 20 optimises functions that never repay it, which takes a quarter of the CPU time of indexing and more of a
 * short search. Later versions have a cheaper middle tier, and no such flag.
 */
export async function withPatientOptimiser<Result>(
  job: "indexing" | "searching",
  work: () => Promise<Result>,
): Promise<Result> {
  if (!process.versions.node.startsWith("20.")) return work();
  setBudget(job);
  try {
    return await work();
  } finally {
    // The code cache, which is saved next, holds only under the flags that it was saved with.
    setBudget("usual");
  }
}
