import { FileWriter } from "./commit/file-writer.js";
import { Transaction } from "./commit/transaction.js";
import type { IndexWriter, WriteMode } from "./index-writer.js";

/** Takes the index's write lock, or throws `index-locked`. End the writer with `commit` or `abort`. */
export async function openWriter(location: string, mode: WriteMode): Promise<IndexWriter> {
  return new FileWriter(await Transaction.begin(location, mode));
}
