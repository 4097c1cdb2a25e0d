import { SwishError } from "../../model/errors.js";
import { DEFAULT_FIELD } from "../../model/names.js";
import { foreignOperatorWarnings } from "../../query/foreign-operators.js";
import { parseAdvanced } from "../../query/parse-advanced.js";
import { parseSimple } from "../../query/parse-simple.js";
import { parseSwish } from "../../query/parse-swish.js";
import { QueryFault } from "../../query/query-fault.js";
import { Dictionary } from "../dictionary.js";
import type { SearchedIndex } from "../lexicon.js";
import type { Pace } from "../pace.js";
import { type Leaf, leafOf, leavesOf, type Query } from "../query.js";
import { QueryError } from "../query-error.js";
import type { KeyRange, Ordering, ScoringParameters } from "../reader.js";
import type { SearchOptions } from "../search-options.js";
import type { ParsedQuery } from "../search-result.js";
import { resolveSubstrings, type Substring } from "../substrings.js";
import { withFieldWeights } from "./field-weights.js";
import { nameBonuses } from "./name-bonuses.js";
import { Resolution, type TypedWord } from "./resolution.js";
import { resolveAdvanced } from "./resolve-advanced.js";
import { resolveOrder, resolveRanges } from "./resolve-properties.js";
import { resolveSimple } from "./resolve-simple.js";
import { resolveSwish } from "./resolve-swish.js";
import { QUESTION_SCORING } from "./weights.js";

/** No index word holds a space. */
const EVERY_DOCUMENT: Query = {
  kind: "not",
  operand: leafOf(DEFAULT_FIELD, [{ offset: 0, terms: [{ kind: "word", text: "no word" }] }]),
};

/** A search as one index understands it. */
export interface ResolvedSearch extends SearchedIndex {
  /** Undefined if the index's rules leave no word, so that nothing matches. */
  readonly query: Query | undefined;
  /** The words and phrases that are sought, without those that only adjust the rank. Snippets mark these. */
  readonly keywords: readonly Leaf[];
  readonly scoring: ScoringParameters | undefined;
  /** TolerateTypos has put known words in place of an unknown one. */
  readonly hasCorrected: boolean;
  readonly order: readonly Ordering[];
  readonly ranges: readonly KeyRange[];
  readonly substrings: readonly Substring[];
  readonly warnings: readonly string[];
  readonly typedWords: readonly TypedWord[];
  readonly parsed: ParsedQuery;
}

/** Reads no postings. Whatever is wrong with the query comes out of here, as a QueryError. */
export async function resolveSearch(
  indexes: readonly SearchedIndex[],
  text: string,
  options: SearchOptions,
  pace: Pace,
): Promise<ResolvedSearch[]> {
  for (const { reader, lexicon } of indexes) await lexicon.prepare(reader, text);
  const widening = { prefix: options.prefix, fuzzy: options.fuzzy, queryEnd: text.length };
  const resolved: ResolvedSearch[] = [];
  const parsedSoFar = (): ParsedQuery[] => resolved.map(({ parsed }) => parsed);
  let forgiven = false;
  let metStopWord = false;
  for (const { reader, lexicon } of indexes) {
    const isSimple = (options.syntax ?? reader.header.syntax) === "simple";
    const resolution = new Resolution(
      { reader, lexicon },
      { forgiving: isSimple, inContext: options.context !== undefined, indexes, pace, widening },
    );
    const { shown, typedWords, warnings, words } = resolution;
    const parsed = { index: reader.header.location, words: shown, removedStopWords: words.removedStopWords };
    try {
      const order = resolveOrder(options.sort ?? [], lexicon, parsed.index);
      const ranges = resolveRanges(options.ranges ?? [], lexicon);
      const substrings = options.contains ? resolveSubstrings(options.contains, lexicon) : [];
      const browses = (options.browse ?? substrings.length > 0) && text.trim() === "";
      const plain = await resolveQuery(text, isSimple, resolution, options);
      if (plain && lexicon.schema.content.indexNames && options.context === undefined) {
        const dictionary = new Dictionary({ reader, lexicon }, pace);
        resolution.bonuses.push(...(await nameBonuses(resolution, dictionary, reader.header.documents)));
      }
      const query = browses ? EVERY_DOCUMENT : plain && resolution.withBonuses(withFieldWeights(plain, lexicon.schema));
      const keywords = plain === undefined ? [] : leavesOf(plain, "wanted").filter(({ boost }) => boost !== 0);
      const scoring = lexicon.schema.search.rankQuestions ? QUESTION_SCORING : undefined;
      const { hasCorrected } = resolution.respeller;
      resolved.push({
        reader,
        lexicon,
        query,
        keywords,
        scoring,
        hasCorrected,
        order,
        ranges,
        substrings,
        warnings,
        typedWords,
        parsed,
      });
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

async function resolveQuery(
  text: string,
  isSimple: boolean,
  resolution: Resolution,
  options: SearchOptions,
): Promise<Query | undefined> {
  const { lexicon } = resolution;
  const { operators = lexicon.schema.search.operators, phraseDelimiter = '"', defaultField = DEFAULT_FIELD } = options;
  const fieldNames = typeof defaultField === "string" ? [defaultField] : defaultField;
  const fields = [...new Set(fieldNames.map((name) => resolution.field(name)))];
  const defaultOperator = options.defaultOperator ?? (isSimple ? "or" : lexicon.schema.search.defaultOperator);
  const meaning = { fields, defaultOperator, phraseDelimiter };
  const isField = (name: string): boolean => lexicon.field(name) !== undefined;
  if (options.syntax === "advanced") {
    const syntax = { operators, phraseDelimiter, defaultOperator: options.defaultOperator, isField };
    return resolveAdvanced(parseAdvanced(text, syntax), resolution, meaning);
  }
  if (!isSimple) {
    const items = parseSwish(text, { operators, phraseDelimiter });
    const { wordCharacters } = lexicon.schema.words;
    if (/[!|&]/.test(text))
      resolution.warnings.push(...foreignOperatorWarnings(items, defaultOperator, wordCharacters));
    return resolveSwish(items, resolution, meaning);
  }
  return resolveSimple(
    parseSimple(text, { phraseDelimiter, isField, keepsDashes: lexicon.schema.words.compoundWords }),
    resolution,
    meaning,
  );
}
