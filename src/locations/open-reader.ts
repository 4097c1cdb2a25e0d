import { isServerLocation } from "../model/location.js";
import { FileReader } from "../search/file/file-reader.js";
import type { IndexReader } from "../search/reader.js";
import { openSnapshot } from "../storage/open-snapshot.js";

/** Chooses the back end by the location. */
export async function openReader(location: string): Promise<IndexReader> {
  if (isServerLocation(location)) return (await import("#backends")).openServerReader(location);
  return new FileReader(location, openSnapshot(location));
}
