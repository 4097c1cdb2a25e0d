import type { Schema } from "../config/schema.js";
import { compileKernel } from "../kernel/instance.js";
import type { Analysis, FindingsListener } from "./analysis.js";
import { PooledAnalysis } from "./pooled-analysis.js";
import type { RunOptions } from "./run-options.js";

/** More threads than this outrun the one that reads the input. */
const MOST_DEFAULT_JOBS = 4;
const DEFAULT_MEGABYTES = 176;
/** A larger segment is no faster to make or to search, and the kernel has 4 GB in all. */
const MOST_MEGABYTES_PER_JOB = 256;

export function jobsOf({ jobs, tracer }: Pick<RunOptions, "jobs" | "tracer">): number {
  if (tracer) return 1;
  return jobs ?? Math.min(process.getBuiltinModule("node:os").availableParallelism(), MOST_DEFAULT_JOBS);
}

export async function startAnalysis(schema: Schema, options: RunOptions, deliver: FindingsListener): Promise<Analysis> {
  const jobs = jobsOf(options);
  const megabytes = Math.min((options.memoryMegabytes ?? DEFAULT_MEGABYTES) / jobs, MOST_MEGABYTES_PER_JOB);
  const builder = {
    kernel: compileKernel(),
    schema,
    warnLevel: options.settings.parserWarnLevel,
    budgetBytes: Math.ceil(megabytes * 2 ** 20),
    tracer: options.tracer,
  };
  if (jobs > 1) return new PooledAnalysis(builder, jobs, deliver);
  const { LocalAnalysis } = await import("./local-analysis.js");
  return new LocalAnalysis(builder, deliver);
}
