// The settings of V8 that pay for a command. docs/benchmarks.md says by how much.

/** `--interrupt-budget` is the bytecode that a function runs before V8 thinks of optimising it. */
const FLAGS = {
  usual: "--interrupt-budget=67584 --semi-space-growth-factor=2 --parallel-scavenge",
  /** Little outlives a document, so a young generation that grows only takes memory. No core is free to help collect it. */
  indexing: "--interrupt-budget=500000 --semi-space-growth-factor=1 --no-parallel-scavenge",
  searching: "--interrupt-budget=2000000",
};

const SHORT_SEARCH_MILLISECONDS = 15;

function setFlags(job: keyof typeof FLAGS): void {
  process.getBuiltinModule("node:v8").setFlagsFromString(FLAGS[job]);
}

/**
 * Node 20 optimises functions that never repay it, which takes a quarter of the CPU time of indexing and of a search
 * with many hits. Later versions have a cheaper middle tier, and no such flag.
 */
function needsFlags(): boolean {
  return process.versions.node.startsWith("20.");
}

export async function withIndexingFlags<Result>(
  work: () => Promise<Result>,
  builtinModules: readonly string[],
): Promise<Result> {
  if (!needsFlags()) return work();
  // Under other flags, Node would have to compile its own modules from source.
  for (const name of builtinModules) process.getBuiltinModule(name);
  setFlags("indexing");
  try {
    return await work();
  } finally {
    // The code cache, which is saved next, holds only under the flags that it was saved with.
    setFlags("usual");
  }
}

/** Setting a flag loads Node's streams, which would slow a short search. So it waits for the search to prove long. */
export async function withSearchingFlags(work: () => Promise<void>): Promise<void> {
  if (!needsFlags()) return work();
  let isSet = false;
  const timer = setTimeout(() => {
    isSet = true;
    process.getBuiltinModule("node:zlib");
    setFlags("searching");
  }, SHORT_SEARCH_MILLISECONDS);
  try {
    await work();
  } finally {
    clearTimeout(timer);
    if (isSet) setFlags("usual");
  }
}
