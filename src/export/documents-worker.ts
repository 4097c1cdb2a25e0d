// A thread that writes an export's documents, while the main one writes its terms.
import { parentPort, workerData } from "node:worker_threads";
import { SwishError } from "../model/errors.js";
import { SMALL_CACHE_BYTES } from "../storage/read/byte-source.js";
import { DocumentTable } from "../storage/read/document-table.js";
import { FileSource } from "../storage/read/index-file.js";
import { Pages } from "../storage/read/pages.js";
import { ChunkFolder } from "./chunk-folder.js";
import type { DocumentsJob, DocumentsReport } from "./documents-thread.js";
import { writeDocuments } from "./exported-documents.js";

async function run({ top, tables, plan }: DocumentsJob): Promise<DocumentsReport> {
  try {
    const sources = new Map<number, FileSource>();
    const opened = tables.map(({ name, descriptor, extent, count }) => {
      const source = sources.get(descriptor) ?? new FileSource(name, descriptor, SMALL_CACHE_BYTES);
      sources.set(descriptor, source);
      return new DocumentTable(new Pages(source, extent), count);
    });
    const folder = new ChunkFolder(top);
    return { table: await writeDocuments(opened, plan, folder), used: folder.used };
  } catch (error) {
    // An error that is thrown out of a thread loses its class.
    if (!(error instanceof SwishError)) throw error;
    return { failure: { code: error.code, message: error.message } };
  }
}

void run(workerData).then((report) => parentPort?.postMessage(report));
