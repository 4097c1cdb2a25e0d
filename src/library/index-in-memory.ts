import { runIndexing } from "../indexing/run-indexing.js";
import { SwishError } from "../model/errors.js";
import { FileReader } from "../search/file/file-reader.js";
import { FileWriter } from "../storage/commit/file-writer.js";
import { MemoryDestination } from "../storage/memory-destination.js";
import type { SegmentsSnapshot } from "../storage/read/commit.js";
import { type Documents, sourceOf } from "./build-index.js";
import type { Fields } from "./fields.js";
import { type IndexingOptions, runOptionsOf } from "./indexing-options.js";
import { type Index, OpenIndex } from "./searchable-index.js";

const LOCATION = "(memory)";

/**
 * Indexes documents or records, and opens the result, with no file. To change it, index them again.
 *
 * @example
 * const index = await indexInMemory([{ path: "7", fields: { name: "Lantern" } }], { fields: { name: "text" } });
 * const { hits } = await index.search("lant", { prefix: true });
 */
export async function indexInMemory<const Declared extends Fields = never>(
  documents: Documents<Declared>,
  options: Omit<IndexingOptions<Declared>, "slices" | "maxRemovals"> = {},
): Promise<Index<Declared>> {
  const misplaced = ["slices", "maxRemovals", "mode", "newerThan", "force"].find((name) => name in options);
  if (misplaced) throw new SwishError("usage", `An index in memory has no option '${misplaced}'`);
  const destination = new MemoryDestination();
  const run = { ...runOptionsOf(LOCATION, "rebuild", options), allowEmpty: true };
  await runIndexing(new FileWriter(destination), sourceOf(documents, options.fields), run);
  const index: unknown = await OpenIndex.over([new FileReader(LOCATION, destination.snapshot as SegmentsSnapshot)]);
  return index as Index<Declared>;
}
