import {
  type JoinedWord,
  type QueryTerm,
  SPELLINGS,
  type Spelling,
  VARIANTS,
  variantOf,
} from "../../words/word-rules.js";
import type { Dictionary, Neighbour } from "../dictionary.js";
import { autoCorrectEdits, toleratedEdits } from "../edit-distance.js";
import { combine, type Leaf } from "../query.js";
import type { QueryAnalyser } from "../query-analyser.js";
import { bonusOf, type QueryToken, termsOf, tokenOf } from "./query-tokens.js";
import { BOOSTS } from "./weights.js";

/** A typo stands for this many of its nearest words at most. */
const MOST_CORRECTIONS = 3;
/** Each correction reads through a dictionary, so a query gets this many at most. */
const MOST_TYPOS = 8;
/** A prefix shorter than this is not checked for stems that are shorter still. */
const SHORTEST_STEMMED_PREFIX = 3;

/** Whether one of the indexes that are searched together has the word. */
type KnowsWord = (written: string, fields: readonly string[]) => Promise<boolean>;

/** Fits the words of a query to those that an index has: other marks, compounds, prefixes of stems, and typos. */
export class Respeller {
  /** Whether a known word was searched in place of an unknown one. */
  hasCorrected = false;
  /** Each corrected word, and the nearest known word. */
  readonly corrections = new Map<string, string>();
  readonly #analyser: QueryAnalyser;
  readonly #dictionary: Dictionary;
  readonly #isKnownElsewhere: KnowsWord;
  #typos = 0;

  constructor(analyser: QueryAnalyser, dictionary: Dictionary, isKnownElsewhere: KnowsWord) {
    this.#analyser = analyser;
    this.#dictionary = dictionary;
    this.#isKnownElsewhere = isKnownElsewhere;
  }

  /** The token with every index word that its spelling stands for. */
  async respell(token: QueryToken, fields: readonly string[]): Promise<QueryToken> {
    const { typed } = token;
    if (typed?.spelling === undefined) return token;
    const { compound } = typed;
    // `C++` is a word of its own, and no way of writing `C`.
    if (compound?.length === 1 && compound.words[0] !== typed.words[0]) {
      return { ...token, ...tokenOf(token.position, compound.words, "word") };
    }
    const respelled = { ...token, ...(await this.#word(token.position, typed.words, typed.spelling, fields)) };
    return compound ? this.#withCompound(respelled, compound, fields) : respelled;
  }

  /** The token with the nearest known words, if no index has its own. */
  async correct(token: QueryToken, fields: readonly string[]): Promise<QueryToken> {
    if (token.typed === undefined || token.unspaced || this.#analyser.isPhonetic) return token;
    const { folded, spelling } = token.typed;
    const written = spelling?.written ?? folded;
    const edits = autoCorrectEdits(written);
    const words = token.terms.flatMap((term) => (term.kind === "word" ? term.text : []));
    if (edits === 0 || words.length === 0 || (await this.#dictionary.known(words, fields)).length > 0) return token;
    if ((await this.#isKnownElsewhere(written, fields)) || ++this.#typos > MOST_TYPOS) return token;
    const neighbours = await this.#dictionary.neighboursOf(written, edits, fields);
    const nearest = neighbours.filter((each) => each.edits === neighbours[0].edits).slice(0, MOST_CORRECTIONS);
    if (nearest.length === 0) return token;
    this.hasCorrected = true;
    this.corrections.set(written.toLowerCase(), nearest[0].word);
    return {
      ...token,
      ...tokenOf(token.position, indexWordsOf(nearest), "word"),
      bonuses: this.#bonusFor(nearest[0].word),
    };
  }

  /** `word~` where the index keeps spellings, which are a better guide than stems. */
  async tolerate(token: QueryToken, { words, spelling }: QueryTerm, fields: readonly string[]): Promise<QueryToken> {
    const written = spelling?.written ?? "";
    const neighbours = await this.#dictionary.neighboursOf(written, toleratedEdits(written), fields);
    const terms = termsOf([...new Set([...words, ...indexWordsOf(neighbours)])]);
    return {
      ...token,
      terms,
      shown: [`${written}~`],
      bonuses: fields.map((field) => bonusOf(field, termsOf(words), 1)),
    };
  }

  /**
   * Lets `runn*` find `running`, although its stem `run` lacks the prefix. `isExact` keeps the word `run` from
   * matching.
   */
  async prefix(position: number, { key }: Spelling, fields: readonly string[], isExact: boolean): Promise<QueryToken> {
    const token = tokenOf(position, [key], "prefix");
    if (key.length < SHORTEST_STEMMED_PREFIX && key.charCodeAt(0) < 0x80) return token;
    const spellings = await this.#dictionary.spellingsFrom(key);
    const stems = spellings.flatMap(({ written }) => this.#dictionary.indexWordsOf(written));
    const others = await this.#dictionary.known(
      stems.filter((stem) => !stem.startsWith(key)),
      fields,
    );
    if (others.length === 0) return token;
    const condition = combine(
      "or",
      [SPELLINGS, VARIANTS].map((field) => bonusOf(field, token.terms, 0)),
    );
    return { ...token, terms: [...token.terms, ...termsOf(others.sort())], condition: isExact ? condition : undefined };
  }

  /** `r?ns` is matched against spellings, and finds their stems. */
  async pattern(token: QueryToken): Promise<QueryToken> {
    const spellings = await this.#dictionary.words(SPELLINGS, token.terms[0]);
    const stems = new Set(spellings.flatMap(({ word }) => this.#dictionary.indexWordsOf(word)));
    return stems.size === 0 ? token : { ...token, terms: termsOf([...stems].sort()) };
  }

  async #word(
    position: number,
    stems: readonly string[],
    spelling: Spelling,
    fields: readonly string[],
  ): Promise<QueryToken> {
    const { rules } = this.#analyser;
    const { key, written } = spelling;
    const words = [...stems];
    const widths = new Set<number>();
    // A stemmer may go by the marks, so the same word with other marks may have another stem.
    const others = (await this.#dictionary.variantsOf(key)).map((variant) => variant.written);
    if (written !== key && (await this.#dictionary.docFreq(key, [SPELLINGS])) > 0) others.push(key);
    let hasRival = false;
    for (const other of others) {
      const { terms } = rules.splitQuery(other);
      if (terms.length > 1) {
        widths.add(terms.length);
        words.push(...(terms[0].compound?.words ?? []));
      }
      if (terms.length !== 1 || terms[0].compound || other === written) continue;
      words.push(...terms[0].words);
      hasRival = true;
    }
    const known = new Set(words).size === 1 ? [] : await this.#dictionary.known(words, fields);
    const token = tokenOf(position, known.length > 0 ? known : stems.slice(0, 1), "word");
    return {
      ...token,
      widths: [...widths],
      bonuses: this.#bonusFor(written, hasRival ? BOOSTS.spelling : BOOSTS.ending),
    };
  }

  async #withCompound(token: QueryToken, compound: JoinedWord, fields: readonly string[]): Promise<QueryToken> {
    const { length, spelling } = compound;
    const lower = spelling.written.toLowerCase();
    const variants = await this.#dictionary.variantsOf(spelling.key);
    const alike = variants.filter(({ written }) => written.toLowerCase() === lower);
    const boost = BOOSTS.spelling * length;
    const bonuses = alike.length > 0 ? [bonusOf(VARIANTS, termsOf(alike.map(variantOf)), boost)] : [];
    // Whether the whole is stemmed depends on how it is written.
    const writings = [spelling.key, ...variants.map(({ written }) => written)];
    const words = [...compound.words, ...writings.flatMap((written) => this.#dictionary.indexWordsOf(written))];
    const terms = length === 1 ? [] : termsOf(await this.#dictionary.known(words, fields));
    return { ...token, whole: { terms, length }, bonuses: [...(token.bonuses ?? []), ...bonuses] };
  }

  #bonusFor(written: string, boost = BOOSTS.ending): Leaf[] {
    return this.#analyser.rules.spellingOf ? [bonusOf(SPELLINGS, termsOf([written]), boost)] : [];
  }
}

function indexWordsOf(neighbours: readonly Neighbour[]): string[] {
  return [...new Set(neighbours.flatMap(({ indexWords }) => indexWords))];
}
