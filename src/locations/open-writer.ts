import { isServerLocation } from "../model/location.js";
import { FileWriter } from "../storage/commit/file-writer.js";
import type { IndexWriter, WriteMode, WriterOptions } from "../storage/index-writer.js";
import { openDestination } from "../storage/open-destination.js";

/** Takes the index's write lock, or throws `index-locked`. End the writer with `commit` or `abort`. */
export async function openWriter(location: string, mode: WriteMode, options: WriterOptions = {}): Promise<IndexWriter> {
  if (isServerLocation(location)) return (await import("#backends")).openServerWriter(location, mode, options);
  return new FileWriter(await openDestination(location, mode, options));
}
