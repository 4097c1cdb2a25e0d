import { QueryFault } from "../../query/query-fault.js";
import type { Phrase, Word } from "../../query/syntax-tree.js";
import { Dictionary } from "../dictionary.js";
import { combine, type Query } from "../query.js";
import type { QueryAnalyser, SearchedIndex } from "../query-analyser.js";
import type { SearchOptions } from "../search-options.js";
import type { TimeSlice } from "../time-slice.js";
import { boosted, type QueryToken, queryOf, wordsAmong } from "./query-tokens.js";
import { Respeller } from "./respeller.js";
import { synonymsAmong } from "./synonyms.js";
import { WordResolver } from "./word-resolver.js";

/** A word as the user typed it, and where it is looked for. */
export interface TypedWord {
  readonly word: Word;
  readonly fields: readonly string[];
}

/** The defaults that apply where a query does not say otherwise. */
export interface QueryDefaults {
  readonly fields: readonly string[];
  readonly defaultOperator: "and" | "or";
  readonly phraseDelimiter: string;
  /** It stands after `not`. */
  readonly excluded?: boolean;
}

/** A part of a query, and the tokens that it stands for. */
export interface QueryPart {
  readonly query: Query;
  readonly tokens: readonly QueryToken[];
}

interface ResolutionOptions {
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
  readonly #widening: ResolutionOptions["widening"];
  readonly #dictionary: Dictionary;
  /** The word at the very end of the query, which may still be half typed. */
  #unfinished: QueryToken["typed"];

  constructor(index: SearchedIndex, { forgiving, inContext, indexes, timeSlice, widening }: ResolutionOptions) {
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

  tokensOf(operand: Word | Phrase, fields: readonly string[]): Promise<QueryToken[]> {
    for (const word of operand.kind === "word" ? [operand] : operand.words) this.typedWords.push({ word, fields });
    const found = this.words.tokensOf(operand, fields);
    if (this.#widening?.prefix !== "last" || operand.kind !== "word" || operand.end !== this.#widening.queryEnd)
      return found;
    return found.then((tokens) => {
      this.#unfinished = tokens.at(-1)?.typed;
      return tokens;
    });
  }

  withBonuses(query: Query): Query {
    return this.bonuses.length === 0 ? query : { kind: "prefer", operands: [query, combine("or", this.bonuses)] };
  }

  /** The tokens as an exact phrase, without synonyms or typo correction. */
  phraseQuery(tokens: readonly QueryToken[], fields: readonly string[]): Query {
    const parts = [queryOf(tokens, fields)];
    for (const { bonuses, condition } of tokens) {
      if (bonuses) this.bonuses.push(...bonuses);
      if (condition) parts.push(condition);
    }
    return combine("and", parts);
  }

  /** Whether a word may stand for more than itself: its synonyms, its longer forms or its corrections. */
  get widens(): boolean {
    const { synonyms, tolerateTypos } = this.analyser.schema.search;
    return Boolean(synonyms || tolerateTypos || this.#widening?.prefix || this.#widening?.fuzzy);
  }

  /** Each word among the tokens, anywhere in a document, just as it was typed. */
  asTyped(tokens: readonly QueryToken[], fields: readonly string[]): Query {
    if (tokens.length === 1) return this.phraseQuery(tokens, fields);
    return combine(
      "and",
      wordsAmong(tokens).map((word) => this.phraseQuery(word, fields)),
    );
  }

  /** Each word among the tokens, anywhere in a document. What is `excluded` is taken as it was typed. */
  async allWords(tokens: readonly QueryToken[], fields: readonly string[], excluded = false): Promise<Query> {
    if (excluded) return this.asTyped(tokens, fields);
    const queries: Query[] = [];
    for (const word of wordsAmong(tokens)) queries.push(await this.wordQuery(word, fields));
    return combine("and", queries);
  }

  /** The query for one word (see `wordsAmong`), with its synonyms, or else with its typo corrected. */
  async wordQuery(typed: readonly QueryToken[], fields: readonly string[]): Promise<Query> {
    if (!this.widens) return this.phraseQuery(typed, fields);
    const word = [...typed.slice(0, -1), await this.#widened(typed[typed.length - 1], fields)];
    const matches = synonymsAmong(typed, this.analyser).filter(({ tokens }) => tokens.length === word.length);
    const synonyms = await this.#tokensOfAll(
      matches.flatMap((match) => match.synonyms),
      fields,
    );
    if (word.length > 1 || word[0].unspaced) {
      return combine("or", [this.phraseQuery(word, fields), ...synonyms.map((tokens) => queryOf(tokens, fields))]);
    }
    let [token] = word;
    if (synonyms.length === 0 && token === typed[0] && this.analyser.schema.search.tolerateTypos)
      token = await this.respeller.correct(token, fields);
    // In one slot they have one idf, so that a rare synonym does not outrank the word itself.
    const isSingle = (tokens: readonly QueryToken[]): boolean => tokens.length === 1 && !tokens[0].unspaced;
    const terms = [...token.terms, ...synonyms.filter(isSingle).flatMap(([single]) => single.terms)];
    const phrases = synonyms.filter((tokens) => !isSingle(tokens)).map((tokens) => queryOf(tokens, fields));
    return combine("or", [this.phraseQuery([{ ...token, terms }], fields), ...phrases]);
  }

  /**
   * Adds, as alternatives, the synonyms of the entries that overlap this part of the query without being just one word.
   */
  async withLongSynonyms(
    { query, tokens }: QueryPart,
    all: readonly QueryToken[],
    fields: readonly string[],
  ): Promise<Query> {
    const alternatives = [query];
    for (const match of synonymsAmong(all, this.analyser)) {
      const shared = match.tokens.filter((token) => tokens.includes(token)).length;
      // `wordQuery` has taken the entries for exactly one word. Those within a compound do not count.
      if (shared === 0 || (shared === match.tokens.length && !tokens[0].unspaced)) continue;
      for (const synonym of await this.#tokensOfAll(match.synonyms, fields)) {
        alternatives.push(boosted(queryOf(synonym, fields), shared / match.tokens.length));
      }
    }
    return combine("or", alternatives);
  }

  /** The token with what `prefix` and `fuzzy` add, if the index has any of it. The word as typed counts twice. */
  async #widened(token: QueryToken, fields: readonly string[]): Promise<QueryToken> {
    const { prefix = false, fuzzy = false } = this.#widening ?? {};
    if (!prefix && !fuzzy) return token;
    const isPrefix = prefix === "last" ? token.typed === this.#unfinished : prefix;
    const terms = await this.words.widerTerms(token, fields, isPrefix, fuzzy);
    const found = await Promise.all(
      fields.flatMap((field) => terms.map((term) => this.#dictionary.words(field, term))),
    );
    if (found.every((words) => words.length === 0)) return token;
    const bonuses = [...(token.bonuses ?? []), queryOf([token], fields)];
    return { ...token, terms: [...token.terms, ...terms], bonuses };
  }

  async #tokensOfAll(texts: readonly string[], fields: readonly string[]): Promise<QueryToken[][]> {
    const all: QueryToken[][] = [];
    for (const text of new Set(texts)) all.push(await this.words.tokensOfText(text, fields));
    return all.filter((tokens) => tokens.length > 0);
  }
}
