// An open index, whatever its readers are: files, servers, memory, or an export in a browser.
import { SwishError } from "../model/errors.js";
import { checkSearch, checkText, checkWordLookUp } from "../search/check-options.js";
import { describerFor } from "../search/describe-document.js";
import { QueryAnalyser, type SearchedIndex } from "../search/query-analyser.js";
import type { IndexReader } from "../search/reader.js";
import { runSearch } from "../search/run-search.js";
import type { SearchOptions, WordOptions } from "../search/search-options.js";
import type { Completion, IndexedDocument, IndexHeader, SearchResult } from "../search/search-result.js";
import { TimeSlice } from "../search/time-slice.js";
import { completeWord, listWords } from "../search/vocabulary.js";
import type { Token } from "../words/word-rules.js";
import type { Fields, PropertiesOf } from "./fields.js";

/** One or several indexes, as they were when opened. Any number of searches may run at once. */
export interface Index<Declared extends Fields = never> {
  /** One for each location, in order. */
  readonly headers: readonly IndexHeader[];
  search(query: string, options?: SearchOptions): Promise<SearchResult<PropertiesOf<Declared>>>;
  /** The document with exactly this path, from the first index that has one. */
  document(path: string): Promise<IndexedDocument<PropertiesOf<Declared>> | undefined>;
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

export class OpenIndex implements Index {
  readonly headers: readonly IndexHeader[];
  readonly #indexes: readonly SearchedIndex[];
  readonly #running = new Set<Promise<unknown>>();
  #closing: Promise<void> | undefined;

  constructor(indexes: readonly SearchedIndex[]) {
    this.#indexes = indexes;
    this.headers = indexes.map(({ reader }) => reader.header);
  }

  static async over(readers: readonly IndexReader[]): Promise<OpenIndex> {
    const indexes = readers.map((reader) => ({ reader, analyser: new QueryAnalyser(reader.schema) }));
    // `split` and `stem` cannot wait to learn the index's languages.
    await indexes[0].analyser.prepare(readers[0], "");
    return new OpenIndex(indexes);
  }

  static join(parts: readonly OpenIndex[]): OpenIndex {
    return new OpenIndex(parts.flatMap((part) => part.#indexes));
  }

  search(query: string, options: SearchOptions = {}): Promise<SearchResult> {
    return this.#whileOpen(() => {
      checkSearch(query, options);
      return runSearch(this.#chosen(options.indexes), query, options);
    });
  }

  document(path: string): Promise<IndexedDocument | undefined> {
    return this.#whileOpen(async () => {
      checkText("path", path);
      for (const index of this.#indexes) {
        const document = await index.reader.document(path);
        if (document !== undefined) return describerFor(index)(document);
      }
      return undefined;
    });
  }

  complete(prefix: string, options: WordOptions = {}): Promise<Completion[]> {
    return this.#whileOpen(() => {
      checkWordLookUp(prefix, options);
      return completeWord(this.#chosen(options.indexes), prefix, options, new TimeSlice(options));
    });
  }

  words(prefix = "", options: WordOptions = {}): Promise<string[]> {
    return this.#whileOpen(async () => {
      checkWordLookUp(prefix, options);
      const words = await listWords(this.#chosen(options.indexes), prefix, options.field, new TimeSlice(options));
      return words.slice(0, options.limit);
    });
  }

  split(text: string): Token[] {
    checkText("text", text);
    const { rules, languages, shown } = this.#indexes[0].analyser;
    if (languages === undefined) return rules.split(text);
    const tokens = rules.inLanguages(languages.codes.slice(0, 1)).split(text);
    return tokens.map((token) => ({ ...token, word: shown(token.word) }));
  }

  stem(word: string): string[] {
    checkText("word", word);
    const { rules, shown } = this.#indexes[0].analyser;
    return [...new Set(rules.codesOf(rules.fold(word)).map(shown))];
  }

  hasChanged(): Promise<boolean> {
    return this.#whileOpen(async () => {
      for (const { reader } of this.#indexes) if (await reader.hasChanged()) return true;
      return false;
    });
  }

  close(): Promise<void> {
    this.#closing ??= Promise.allSettled(this.#running).then(async () => {
      await Promise.all(this.#indexes.map(({ reader }) => reader.close()));
    });
    return this.#closing;
  }

  async #whileOpen<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#closing !== undefined) throw new SwishError("closed", "The index has been closed");
    const running = work();
    this.#running.add(running);
    try {
      return await running;
    } finally {
      this.#running.delete(running);
    }
  }

  #chosen(locations: readonly string[] | undefined): readonly SearchedIndex[] {
    if (locations === undefined) return this.#indexes;
    const allOpen = locations.every((name) => this.headers.some((header) => header.location === name));
    if (allOpen && locations.length > 0)
      return this.#indexes.filter(({ reader }) => locations.includes(reader.header.location));
    throw new SwishError("usage", "The option 'indexes' must list one or more of the open indexes");
  }
}
