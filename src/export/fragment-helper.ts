// Starts the thread of fragment-worker.ts, where that pays.
import { availableParallelism } from "node:os";
import { SwishError } from "../model/errors.js";
import { startWorker } from "../model/package-file.js";
import type { Extent } from "../storage/format/layout.js";
import { FileSource } from "../storage/read/index-file.js";
import type { Pages } from "../storage/read/pages.js";
import type { ChunkFolder } from "./chunk-folder.js";
import type { FragmentNames, FragmentPlan } from "./fragments.js";

/** Smaller tables are written before a thread has started. */
const LEAST_TABLE_BYTES = 1 << 19;

export interface HelperJob {
  readonly top: string;
  /** Threads share their file descriptors. */
  readonly tables: readonly { readonly name: string; readonly descriptor: number; readonly extent: Extent }[];
  readonly plan: FragmentPlan;
}

export type HelperReport =
  | { readonly names: FragmentNames; readonly used: ChunkFolder["used"] }
  | { readonly failure: Pick<SwishError, "code" | "message"> };

export interface FragmentHelper {
  /** Waits until no batch is left, and adds the thread's chunks to those that the folder uses. */
  finish(): Promise<FragmentNames>;
  /** Call it before the index is closed, whatever happens. */
  stop(): Promise<unknown>;
}

export function startHelper(
  pages: readonly Pages[],
  plan: FragmentPlan,
  folder: ChunkFolder,
): FragmentHelper | undefined {
  const tables = pages.flatMap(({ source, extent }) =>
    source instanceof FileSource ? { name: source.name, descriptor: source.descriptor, extent } : [],
  );
  const bytes = tables.reduce((sum, { extent }) => sum + extent.length, 0);
  if (tables.length < pages.length || bytes < LEAST_TABLE_BYTES || availableParallelism() < 2) return undefined;
  const worker = startWorker("fragment-worker", { workerData: { top: folder.top, tables, plan } satisfies HelperJob });
  const reported = new Promise<HelperReport>((resolve, reject) => worker.once("message", resolve).on("error", reject));
  reported.catch(() => {});
  return {
    async finish() {
      const report = await reported;
      if ("failure" in report) throw new SwishError(report.failure.code, report.failure.message);
      for (const [name, use] of report.used) folder.used.set(name, use);
      return report.names;
    },
    stop: () => worker.terminate(),
  };
}
