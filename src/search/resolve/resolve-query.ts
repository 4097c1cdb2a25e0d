import { SwishError } from "../../model/errors.js";
import { DEFAULT_FIELD } from "../../model/names.js";
import { parseSimple } from "../../query/parse-simple.js";
import { parseSwish } from "../../query/parse-swish.js";
import { QueryFault } from "../../query/query-fault.js";
import type { SearchedIndex } from "../lexicon.js";
import { type Leaf, leavesOf, type Query } from "../query.js";
import { QueryError } from "../query-error.js";
import type { KeyRange, Ordering } from "../reader.js";
import type { SearchOptions } from "../search-options.js";
import type { ParsedQuery } from "../search-result.js";
import { withFieldWeights } from "./field-weights.js";
import { Resolution, type TypedWord } from "./resolution.js";
import { resolveOrder, resolveRanges } from "./resolve-properties.js";
import { resolveSimple } from "./resolve-simple.js";
import { resolveSwish } from "./resolve-swish.js";

/** A search as one index understands it. */
export interface ResolvedSearch extends SearchedIndex {
  /** Undefined if the index's rules leave no word, so that nothing matches. */
  readonly query: Query | undefined;
  /** The words and phrases that are sought, without those that only adjust the rank. Snippets mark these. */
  readonly keywords: readonly Leaf[];
  readonly order: readonly Ordering[];
  readonly ranges: readonly KeyRange[];
  readonly typedWords: readonly TypedWord[];
  readonly parsed: ParsedQuery;
}

/** Reads no postings. Whatever is wrong with the query comes out of here, as a QueryError. */
export async function resolveSearch(
  indexes: readonly SearchedIndex[],
  text: string,
  options: SearchOptions,
): Promise<ResolvedSearch[]> {
  const resolved: ResolvedSearch[] = [];
  const parsedSoFar = (): ParsedQuery[] => resolved.map(({ parsed }) => parsed);
  let forgiven = false;
  let metStopWord = false;
  for (const { reader, lexicon } of indexes) {
    const isSimple = (options.syntax ?? reader.header.syntax) === "simple";
    const resolution = new Resolution(lexicon, isSimple);
    const { shown, typedWords, words } = resolution;
    const parsed = { index: reader.header.location, words: shown, removedStopWords: words.removedStopWords };
    try {
      const order = resolveOrder(options.sort ?? [], lexicon, parsed.index);
      const ranges = resolveRanges(options.ranges ?? [], lexicon);
      const plain = resolveQuery(text, isSimple, resolution, options);
      const query = plain && withFieldWeights(plain, lexicon.schema);
      const keywords = plain === undefined ? [] : leavesOf(plain, "wanted");
      resolved.push({ reader, lexicon, query, keywords, order, ranges, typedWords, parsed });
    } catch (error) {
      throw error instanceof SwishError ? new QueryError(error, [...parsedSoFar(), { ...parsed, words: [] }]) : error;
    }
    forgiven ||= isSimple;
    metStopWord ||= words.metStopWord;
  }
  if (forgiven || resolved.some(({ query }) => query !== undefined)) return resolved;
  const message = metStopWord ? "All search words too common to be useful" : "No search words specified";
  throw new QueryError(new QueryFault("no-search-words", message), parsedSoFar());
}

function resolveQuery(
  text: string,
  isSimple: boolean,
  resolution: Resolution,
  options: SearchOptions,
): Query | undefined {
  const { lexicon } = resolution;
  const { operators = lexicon.schema.search.operators, phraseDelimiter = '"', defaultField = DEFAULT_FIELD } = options;
  const fieldNames = typeof defaultField === "string" ? [defaultField] : defaultField;
  const fields = [...new Set(fieldNames.map((name) => resolution.field(name)))];
  const defaultOperator = options.defaultOperator ?? (isSimple ? "or" : lexicon.schema.search.defaultOperator);
  const meaning = { fields, defaultOperator, phraseDelimiter };
  if (!isSimple) return resolveSwish(parseSwish(text, { operators, phraseDelimiter }), resolution, meaning);
  const isField = (name: string): boolean => lexicon.field(name) !== undefined;
  return resolveSimple(parseSimple(text, { phraseDelimiter, isField }), resolution, meaning);
}
