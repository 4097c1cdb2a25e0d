// The settings of V8 that pay for a command. docs/benchmarks.md says by how much.

/** `--interrupt-budget` is the bytecode that a function runs before V8 thinks of optimising it. */
const FLAGS = {
  usual: "--interrupt-budget=67584 --semi-space-growth-factor=2 --parallel-scavenge",
  /** Little outlives a document, so a young generation that grows only takes memory. No core is free to help collect it. */
  indexing: "--interrupt-budget=500000 --semi-space-growth-factor=1 --no-parallel-scavenge",
  searching: "--interrupt-budget=2000000",
};

function setFlags(job: keyof typeof FLAGS): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(FLAGS[job]);
}

/**
 * Node 20 optimises functions that never repay it, which takes a quarter of the CPU time of indexing and more of a
 * short search. Later versions have a cheaper middle tier, and no such flag.
 */
export async function withFlagsFor<Result>(
  job: "indexing" | "searching",
  work: () => Promise<Result>,
  builtinModules: readonly string[] = [],
): Promise<Result> {
  if (!process.versions.node.startsWith("20.")) return work();
  // Under other flags, Node would have to compile its own modules from source.
  for (const name of builtinModules) process.getBuiltinModule(name);
  setFlags(job);
  try {
    return await work();
  } finally {
    // The code cache, which is saved next, holds only under the flags that it was saved with.
    setFlags("usual");
  }
}
