import { openReader } from "../locations/open-reader.js";
import { SwishError } from "../model/errors.js";
import type { IndexReader } from "../search/reader.js";
import type { Fields } from "./fields.js";
import { type Index, OpenIndex } from "./searchable-index.js";

export type { Index };

/**
 * Opens indexes for searching. With `openIndex<typeof fields>`, the properties of hits have the declared types.
 *
 * @example
 * const index = await openIndex("site.index");
 * const { total, hits } = await index.search("moon not sun");
 */
export async function openIndex<Declared extends Fields = never>(
  locations: string | readonly string[],
): Promise<Index<Declared>> {
  const list = [locations].flat();
  if (list.length === 0 || list.some((location) => typeof location !== "string")) {
    throw new SwishError("usage", "openIndex needs the location of an index, or a list of them");
  }
  const readers: IndexReader[] = [];
  try {
    for (const location of list) readers.push(await openReader(location));
    const index: unknown = await OpenIndex.over(readers);
    return index as Index<Declared>;
  } catch (error) {
    await Promise.allSettled(readers.map((reader) => reader.close()));
    throw error;
  }
}

/** Searches indexes that were opened apart as one. Whoever opened them closes them, once these searches are over. */
export function joinIndexes(parts: readonly Index[]): Index {
  return OpenIndex.join(parts as readonly OpenIndex[]);
}
