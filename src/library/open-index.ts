import { SwishError } from "../model/errors.js";
import type { SearchOptions, WordOptions } from "../search/search-options.js";
import type { Completion, IndexedDocument, IndexHeader, SearchResult } from "../search/search-result.js";
import type { Token } from "../words/word-rules.js";

/** One or several indexes, as they were when opened. Any number of searches may run at once. */
export interface Index {
  /** One for each location, in order. */
  readonly headers: readonly IndexHeader[];
  search(query: string, options?: SearchOptions): Promise<SearchResult>;
  /** The document with exactly this path, from the first index that has one. */
  document(path: string): Promise<IndexedDocument | undefined>;
  /** The commonest index words that begin with `prefix`. */
  complete(prefix: string, options?: WordOptions): Promise<Completion[]>;
  /** The index words that begin with `prefix`, in order. Default: all of them. */
  words(prefix?: string, options?: WordOptions): Promise<string[]>;
  /** The words that the first index would make of `text`, and where each stands in it. */
  split(text: string): Token[];
  /** The forms that the first index's fuzzy mode gives a word: one, or two under DoubleMetaphone. */
  stem(word: string): string[];
  /** Whether an index has been updated, replaced or removed since it was opened. Open it again to see the change. */
  hasChanged(): Promise<boolean>;
  /** Waits for the searches under way. Later calls fail with the error `closed`. */
  close(): Promise<void>;
}

/** Opens indexes for searching. */
export async function openIndex(locations: string | readonly string[]): Promise<Index> {
  throw new SwishError("unsupported", `Cannot search ${String(locations)}: there is no index reader yet`);
}
