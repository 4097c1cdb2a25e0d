// A thread that writes fragments, while the main one writes the terms.
import { parentPort, workerData } from "node:worker_threads";
import { SwishError } from "../model/errors.js";
import { SMALL_CACHE_BYTES } from "../storage/read/byte-source.js";
import { DocumentTable } from "../storage/read/document-table.js";
import { FileSource } from "../storage/read/index-file.js";
import { Pages } from "../storage/read/pages.js";
import { ChunkFolder } from "./chunk-folder.js";
import type { HelperJob, HelperReport } from "./fragment-helper.js";
import { FragmentWriter } from "./fragments.js";

function writeFragments({ top, tables, plan }: HelperJob): HelperReport {
  const sources = new Map<number, FileSource>();
  const opened = tables.map(({ name, descriptor, extent }, place) => {
    const source = sources.get(descriptor) ?? new FileSource(name, descriptor, SMALL_CACHE_BYTES);
    sources.set(descriptor, source);
    return new DocumentTable(new Pages(source, extent), plan.numbers[place].length);
  });
  const folder = new ChunkFolder(top);
  const writer = new FragmentWriter(opened, plan, folder);
  while (writer.writeBatch());
  return { names: writer.names, used: folder.used };
}

try {
  parentPort?.postMessage(writeFragments(workerData));
} catch (error) {
  // An error that is thrown out of a thread loses its class.
  if (!(error instanceof SwishError)) throw error;
  parentPort?.postMessage({ failure: { code: error.code, message: error.message } } satisfies HelperReport);
}
