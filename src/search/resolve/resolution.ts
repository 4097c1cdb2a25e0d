import { QueryFault } from "../../query/query-fault.js";
import type { Phrase, Word } from "../../query/syntax-tree.js";
import { Dictionary } from "../dictionary.js";
import { combine, type Query } from "../query.js";
import type { QueryAnalyser, SearchedIndex } from "../query-analyser.js";
import type { SearchOptions } from "../search-options.js";
import type { TimeSlice } from "../time-slice.js";
import { boosted, type Place, queryOf, wordsAmong } from "./places.js";
import { Respeller } from "./respeller.js";
import { synonymsAmong } from "./synonyms.js";
import { WordResolver } from "./word-resolver.js";

/** A word as the user typed it, and where it is looked for. */
export interface TypedWord {
  readonly word: Word;
  readonly fields: readonly string[];
}

/** The defaults that apply where a query does not say otherwise. */
export interface Meaning {
  readonly fields: readonly string[];
  readonly defaultOperator: "and" | "or";
  readonly phraseDelimiter: string;
  /** It stands after `not`. */
  readonly excluded?: boolean;
}

/** A part of a query, and the places that it stands for. */
export interface Sought {
  readonly query: Query;
  readonly places: readonly Place[];
}

interface Circumstances {
  /** Tolerates a faulty word instead of throwing, as the simple syntax does. */
  readonly forgiving: boolean;
  /** Only some parts of documents are searched. */
  readonly inContext: boolean;
  /** All the indexes that are searched together. */
  readonly indexes: readonly SearchedIndex[];
  readonly timeSlice: TimeSlice;
  readonly widening?: Pick<SearchOptions, "prefix" | "fuzzy"> & { readonly queryEnd: number };
}

/** The state of resolving one query against one index. Call `prepare` on the analysers first. */
export class Resolution {
  readonly analyser: QueryAnalyser;
  readonly words: WordResolver;
  readonly respeller: Respeller;
  readonly shown: string[] = [];
  readonly typedWords: TypedWord[] = [];
  readonly warnings: string[] = [];
  /** Optional clauses: they raise a match's score, but never make a document match. */
  readonly bonuses: Query[] = [];
  readonly #widening: Circumstances["widening"];
  readonly #dictionary: Dictionary;
  /** The word at the very end of the query, which may still be half typed. */
  #unfinished: Place["typed"];

  constructor(index: SearchedIndex, { forgiving, inContext, indexes, timeSlice, widening }: Circumstances) {
    const others = indexes
      .filter(({ reader }) => reader !== index.reader)
      .map((other) => new Dictionary(other, timeSlice));
    const isKnownElsewhere = async (written: string, fields: readonly string[]): Promise<boolean> => {
      for (const other of others) if ((await other.known(other.indexWordsOf(written), fields)).length > 0) return true;
      return false;
    };
    this.analyser = index.analyser;
    this.#widening = widening;
    this.#dictionary = new Dictionary(index, timeSlice);
    this.respeller = new Respeller(index.analyser, this.#dictionary, isKnownElsewhere);
    this.words = new WordResolver(index.analyser, this.respeller, { forgiving, inContext });
  }

  field(name: string, offset?: number): string {
    const field = this.analyser.field(name);
    if (field === undefined) throw new QueryFault("unknown-field", `Unknown metaname: '${name}'`, offset);
    return field;
  }

  async placesOf(operand: Word | Phrase, fields: readonly string[]): Promise<Place[]> {
    for (const word of operand.kind === "word" ? [operand] : operand.words) this.typedWords.push({ word, fields });
    const places = await this.words.placesOf(operand, fields);
    if (operand.kind === "word" && operand.end === this.#widening?.queryEnd) this.#unfinished = places.at(-1)?.typed;
    return places;
  }

  withBonuses(query: Query): Query {
    return this.bonuses.length === 0 ? query : { kind: "prefer", operands: [query, combine("or", this.bonuses)] };
  }

  /** The tokens as an exact phrase, without synonyms or typo correction. */
  phraseQuery(places: readonly Place[], fields: readonly string[]): Query {
    const parts = [queryOf(places, fields)];
    for (const { bonuses, condition } of places) {
      if (bonuses) this.bonuses.push(...bonuses);
      if (condition) parts.push(condition);
    }
    return combine("and", parts);
  }

  /** Each word among the places, anywhere in a document. What is `excluded` is taken as it was typed. */
  async allWords(places: readonly Place[], fields: readonly string[], excluded = false): Promise<Query> {
    const queries: Query[] = [];
    for (const word of wordsAmong(places)) {
      queries.push(excluded ? this.phraseQuery(word, fields) : await this.wordQuery(word, fields));
    }
    return combine("and", queries);
  }

  /** The query for one word (see `wordsAmong`), with its synonyms, or else with its typo corrected. */
  async wordQuery(typed: readonly Place[], fields: readonly string[]): Promise<Query> {
    const { synonyms: known, tolerateTypos } = this.analyser.schema.search;
    if (!known && !tolerateTypos && !this.#widening?.prefix && !this.#widening?.fuzzy)
      return this.phraseQuery(typed, fields);
    const word = [...typed.slice(0, -1), await this.#widened(typed[typed.length - 1], fields)];
    const matches = synonymsAmong(typed, this.analyser).filter(({ places }) => places.length === word.length);
    const synonyms = await this.#placesOfAll(
      matches.flatMap((match) => match.synonyms),
      fields,
    );
    if (word.length > 1 || word[0].unspaced) {
      return combine("or", [this.phraseQuery(word, fields), ...synonyms.map((places) => queryOf(places, fields))]);
    }
    let [place] = word;
    if (synonyms.length === 0 && place === typed[0] && tolerateTypos)
      place = await this.respeller.correct(place, fields);
    // In one slot they have one idf, so that a rare synonym does not outrank the word itself.
    const isSingle = (places: readonly Place[]): boolean => places.length === 1 && !places[0].unspaced;
    const terms = [...place.terms, ...synonyms.filter(isSingle).flatMap(([single]) => single.terms)];
    const phrases = synonyms.filter((places) => !isSingle(places)).map((places) => queryOf(places, fields));
    return combine("or", [this.phraseQuery([{ ...place, terms }], fields), ...phrases]);
  }

  /**
   * Adds, as alternatives, the synonyms of the entries that overlap this part of the query without being just one word.
   */
  async withLongSynonyms({ query, places }: Sought, all: readonly Place[], fields: readonly string[]): Promise<Query> {
    const alternatives = [query];
    for (const match of synonymsAmong(all, this.analyser)) {
      const shared = match.places.filter((place) => places.includes(place)).length;
      // `wordQuery` has taken the entries for exactly one word. Those within a compound do not count.
      if (shared === 0 || (shared === match.places.length && !places[0].unspaced)) continue;
      for (const synonym of await this.#placesOfAll(match.synonyms, fields)) {
        alternatives.push(boosted(queryOf(synonym, fields), shared / match.places.length));
      }
    }
    return combine("or", alternatives);
  }

  /** The place with what `prefix` and `fuzzy` add, if the index has any of it. The word as typed counts twice. */
  async #widened(place: Place, fields: readonly string[]): Promise<Place> {
    const { prefix = false, fuzzy = false } = this.#widening ?? {};
    if (!prefix && !fuzzy) return place;
    const isPrefix = prefix === "last" ? place.typed === this.#unfinished : prefix;
    const terms = await this.words.widerTerms(place, fields, isPrefix, fuzzy);
    const found = await Promise.all(
      fields.flatMap((field) => terms.map((term) => this.#dictionary.words(field, term))),
    );
    if (found.every((words) => words.length === 0)) return place;
    const bonuses = [...(place.bonuses ?? []), queryOf([place], fields)];
    return { ...place, terms: [...place.terms, ...terms], bonuses };
  }

  async #placesOfAll(texts: readonly string[], fields: readonly string[]): Promise<Place[][]> {
    const all: Place[][] = [];
    for (const text of new Set(texts)) all.push(await this.words.placesOfText(text, fields));
    return all.filter((places) => places.length > 0);
  }
}
