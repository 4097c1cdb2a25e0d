import type { Schema } from "../../config/schema.js";
import { SwishError } from "../../model/errors.js";
import { DEFAULT_FIELD } from "../../model/names.js";
import { parseAdvanced } from "../../query/parse-advanced.js";
import { parseSimple } from "../../query/parse-simple.js";
import { foreignOperatorWarnings, parseSwish } from "../../query/parse-swish.js";
import { QueryFault } from "../../query/query-fault.js";
import { Dictionary } from "../dictionary.js";
import { combine, type Leaf, leafOf, leavesOf, type Query } from "../query.js";
import type { SearchedIndex } from "../query-analyser.js";
import { QueryError } from "../query-error.js";
import type { KeyRange, Ordering, ScoringParameters } from "../reader.js";
import type { SearchOptions } from "../search-options.js";
import type { ParsedQuery } from "../search-result.js";
import { resolveSubstrings, type Substring } from "../substrings.js";
import type { TimeSlice } from "../time-slice.js";
import { nameBonuses } from "./name-bonuses.js";
import { Resolution, type TypedWord } from "./resolution.js";
import { resolveAdvanced } from "./resolve-advanced.js";
import { resolveOrder, resolveRanges } from "./resolve-properties.js";
import { resolveSimple } from "./resolve-simple.js";
import { resolveSwish } from "./resolve-swish.js";
import { QUESTION_SCORING } from "./weights.js";

/** Matches every document: it negates a word with a space, which no index can hold. */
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
  timeSlice: TimeSlice,
): Promise<ResolvedSearch[]> {
  for (const { reader, analyser } of indexes) if (analyser.loadsRules) await analyser.prepare(reader, text);
  const widening = { prefix: options.prefix, fuzzy: options.fuzzy, queryEnd: text.length };
  const resolved: ResolvedSearch[] = [];
  const parsedSoFar = (): ParsedQuery[] => resolved.map(({ parsed }) => parsed);
  let forgiven = false;
  let metStopWord = false;
  for (const { reader, analyser } of indexes) {
    const isSimple = (options.syntax ?? reader.header.syntax) === "simple";
    const resolution = new Resolution(
      { reader, analyser },
      { forgiving: isSimple, inContext: options.context !== undefined, indexes, timeSlice, widening },
    );
    const { shown, typedWords, warnings, words } = resolution;
    const parsed = { index: reader.header.location, words: shown, removedStopWords: words.removedStopWords };
    try {
      const order = resolveOrder(options.sort ?? [], analyser, parsed.index);
      const ranges = resolveRanges(options.ranges ?? [], analyser);
      const substrings = options.contains ? resolveSubstrings(options.contains, analyser) : [];
      const browses = (options.browse ?? substrings.length > 0) && text.trim() === "";
      const plain = await resolveQuery(text, isSimple, resolution, options);
      if (plain && analyser.schema.content.indexNames && options.context === undefined) {
        const dictionary = new Dictionary({ reader, analyser }, timeSlice);
        resolution.bonuses.push(...(await nameBonuses(resolution, dictionary, reader.header.documents)));
      }
      const query = browses
        ? EVERY_DOCUMENT
        : plain && resolution.withBonuses(withFieldWeights(plain, analyser.schema));
      const keywords = plain === undefined ? [] : leavesOf(plain, "wanted").filter(({ boost }) => boost !== 0);
      const scoring = analyser.schema.search.rankQuestions ? QUESTION_SCORING : undefined;
      const { hasCorrected } = resolution.respeller;
      resolved.push({
        reader,
        analyser,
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

function resolveQuery(
  text: string,
  isSimple: boolean,
  resolution: Resolution,
  options: SearchOptions,
): Promise<Query | undefined> {
  const { analyser } = resolution;
  const { operators = analyser.schema.search.operators, phraseDelimiter = '"', defaultField = DEFAULT_FIELD } = options;
  const fields =
    typeof defaultField === "string"
      ? [resolution.field(defaultField)]
      : [...new Set(defaultField.map((name) => resolution.field(name)))];
  const defaultOperator = options.defaultOperator ?? (isSimple ? "or" : analyser.schema.search.defaultOperator);
  const defaults = { fields, defaultOperator, phraseDelimiter };
  const isField = (name: string): boolean => analyser.field(name) !== undefined;
  if (options.syntax === "advanced") {
    const syntax = { operators, phraseDelimiter, defaultOperator: options.defaultOperator, isField };
    return resolveAdvanced(parseAdvanced(text, syntax), resolution, defaults);
  }
  if (!isSimple) {
    const items = parseSwish(text, { operators, phraseDelimiter });
    const { wordCharacters } = analyser.schema.words;
    if (/[!|&]/.test(text))
      resolution.warnings.push(...foreignOperatorWarnings(items, defaultOperator, wordCharacters));
    return resolveSwish(items, resolution, defaults);
  }
  return resolveSimple(
    parseSimple(text, { phraseDelimiter, isField, keepsDashes: analyser.schema.words.compoundWords }),
    resolution,
    defaults,
  );
}

/**
 * Applies the weights of RecordField. A record's words are in the default field too, where they decide what matches.
 * There they count with the lowest weight, and each heavier field adds the rest of its own.
 */
function withFieldWeights(query: Query, { fields, properties }: Schema): Query {
  if (fields.every(({ weight }) => weight === undefined)) return query;
  const weightOf = (field: string): number => fields.find(({ name }) => name === field)?.weight ?? 1;
  const isText = (field: string): boolean => properties.some(({ name, type }) => name === field && type === "string");
  const textFields = fields.map(({ name }) => name).filter(isText);
  const lowest = Math.min(...textFields.map(weightOf));
  const extras = leavesOf(query, "wanted").flatMap(({ field, slots, width, boost = 1 }) =>
    (field === DEFAULT_FIELD ? textFields : [field])
      .map((name): Leaf => ({ ...leafOf(name, slots, width), boost: boost * (weightOf(name) / lowest - 1) }))
      .filter((leaf) => (leaf.boost ?? 0) > 0),
  );
  return extras.length === 0 ? query : { kind: "prefer", operands: [query, combine("or", extras)] };
}
