// Starts the thread of documents-worker.ts, where that pays.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { SwishError } from "../model/errors.js";
import { startWorker } from "../model/package-file.js";
import type { ChunkList } from "../storage/format/export-layout.js";
import type { Extent } from "../storage/format/layout.js";
import { FileSource } from "../storage/read/index-file.js";
import type { PlacedTable } from "../storage/read/segment.js";
import type { ChunkFolder } from "./chunk-folder.js";
import type { DocumentPlan } from "./exported-documents.js";

/** Smaller tables are written before a thread has started. */
const LEAST_TABLE_BYTES = 1 << 19;

/** Threads share their file descriptors. */
interface SharedTable {
  readonly name: string;
  readonly descriptor: number;
  readonly extent: Extent;
  readonly count: number;
}

export interface DocumentsJob {
  readonly top: string;
  readonly tables: readonly SharedTable[];
  readonly plan: DocumentPlan;
}

export type DocumentsReport =
  | { readonly table: ChunkList; readonly used: ChunkFolder["used"] }
  | { readonly failure: Pick<SwishError, "code" | "message"> };

interface DocumentsThread {
  /** Waits for the thread, and adds its chunks to those that the folder uses. */
  finish(): Promise<ChunkList>;
  /** Call it before the index is closed, whatever happens. */
  stop(): Promise<unknown>;
}

export function startDocumentsThread(
  placed: readonly PlacedTable[],
  plan: DocumentPlan,
  folder: ChunkFolder,
  signal: AbortSignal | undefined,
): DocumentsThread | undefined {
  const tables = placed.flatMap(({ pages: { source, extent }, start, end }) =>
    source instanceof FileSource
      ? { name: source.name, descriptor: source.descriptor, extent, count: end - start }
      : [],
  );
  const bytes = tables.reduce((sum, { extent }) => sum + extent.length, 0);
  if (tables.length < placed.length || bytes < LEAST_TABLE_BYTES || availableParallelism() < 2) return undefined;
  const worker = startWorker("export-worker", { workerData: { top: folder.top, tables, plan } satisfies DocumentsJob });
  const reported = once(worker, "message", { signal }) as Promise<[DocumentsReport]>;
  reported.catch(() => {});
  // After an abort, nothing else listens.
  worker.on("error", () => {});
  return {
    async finish() {
      const [report] = await reported;
      if ("failure" in report) throw new SwishError(report.failure.code, report.failure.message);
      for (const [name, use] of report.used) folder.used.set(name, use);
      return report.table;
    },
    stop: () => worker.terminate(),
  };
}
