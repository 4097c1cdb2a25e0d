// RankQuestions: what the plain words of a query stand for, and which of them weigh nothing.
import { LANGUAGE } from "../../model/names.js";
import { combine, type Query } from "../query.js";
import {
  bonusOf,
  boosted,
  characterToken,
  overlaps,
  type QueryToken,
  queryOf,
  show,
  termsOf,
  wordsAmong,
} from "./query-tokens.js";
import type { QueryPart, Resolution } from "./resolution.js";
import { BOOSTS } from "./weights.js";

/** A query of more words than this is taken for a question, not for the name of something. */
const LONGEST_NAME = 4;

const HYPHENATED = /^[^-._\d]+(?:-[^-._\d]+)+$/;
/** Signs that part words in the index, though people write them inside a name: `I/O`, `std::vector`, `R&D`. */
const JOINING_SIGN = /[^/:&@][/:&@]+[^/:&@]/;
const HAN = /^[\u3400-\u9fff\ud840-\ud8bf]/;
const HANGUL = /^[\uac00-\ud7a3]/;
/** Scripts in which a pair of characters means something. In Thai or katakana it is only a sound. */
const MEANINGFUL_PAIRS = /^[\u3005\u3041-\u309f\u3400-\ud7a3\ud840-\ud8bf]/;

/** A word of an unspaced run, in characters. */
interface Segment {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

let segmenter: Intl.Segmenter | undefined;

function segmentsOf(run: readonly QueryToken[]): Segment[] {
  const [whole] = show(run);
  segmenter ??= new Intl.Segmenter("und", { granularity: "word" });
  // Korean has spaces, and two characters are a word more often than a segmenter knows.
  const texts =
    run.length === 1 || HANGUL.test(whole) ? [whole] : Array.from(segmenter.segment(whole), ({ segment }) => segment);
  let end = 0;
  return texts.map((text) => {
    const start = end;
    end += [...text].length;
    return { text, start, end };
  });
}

/** The tokens of a word, divided where an unspaced run ends. */
function runsOf(word: readonly QueryToken[]): QueryToken[][] {
  const runs: QueryToken[][] = [];
  for (const [index, token] of word.entries()) {
    if (overlaps(word[index - 1], token)) runs[runs.length - 1].push(token);
    else runs.push([token]);
  }
  return runs;
}

/** A typed word of a query, with what the word rules made of it. */
interface PlainWord {
  readonly text: string;
  readonly tokens: readonly QueryToken[];
}

/** Reads the words of a query that have no sign and no quotes. */
export class Question {
  readonly #resolution: Resolution;
  readonly #operator: "and" | "or";
  readonly #wordCount: number;
  readonly #stopWords: ReadonlySet<string>;
  /** Capitals mark a name, such as IT or WHO, unless the whole question has them. */
  readonly #heedsCapitals: boolean;
  readonly #isTurkish: boolean;

  /** `hasOthers` says that the query also has a phrase or a required word. */
  constructor(words: readonly PlainWord[], hasOthers: boolean, resolution: Resolution, operator: "and" | "or") {
    const folded = words.flatMap(({ tokens }) =>
      wordsAmong(tokens).flatMap((word) =>
        word[0].unspaced
          ? runsOf(word).flatMap((run) => segmentsOf(run).map(({ text }) => text))
          : word.map(({ typed, shown }) => typed?.folded ?? shown[0]),
      ),
    );
    const { languages } = resolution.analyser;
    const guesses = (languages?.guess(folded) ?? []).filter((guess) => guess.stopWords.length > 0);
    const stopWords = new Set(guesses.flatMap((guess) => guess.stopWords));
    // Of a page's translations, the one in the language of the question comes first.
    if (languages?.codes.length !== 1) {
      for (const { code } of guesses) resolution.bonuses.push(bonusOf(LANGUAGE, termsOf([code]), BOOSTS.language));
    }
    this.#isTurkish = languages?.codes[0] === "tr" || guesses.some(({ code }) => code === "tr");
    const hasSubject = hasOthers || folded.some((word) => !stopWords.has(word));
    this.#resolution = resolution;
    this.#operator = operator;
    this.#wordCount = words.length;
    this.#stopWords = hasSubject ? stopWords : new Set();
    this.#heedsCapitals = words.length <= LONGEST_NAME || words.some(({ text }) => text !== text.toUpperCase());
  }

  /** The queries for one typed word. A stop word has none. */
  async read({ text, tokens }: PlainWord, fields: readonly string[]): Promise<QueryPart[]> {
    const sought: QueryPart[] = [];
    const isName = this.#heedsCapitals && text.length > 1 && text === text.toUpperCase() && text !== text.toLowerCase();
    const words = wordsAmong(tokens);
    if (words.length > 1 && JOINING_SIGN.test(text) && !tokens.some(({ unspaced }) => unspaced)) {
      this.#resolution.bonuses.push(boosted(queryOf(tokens, fields), BOOSTS.spelling * words.length));
    }
    for (const word of words) {
      const [first] = word;
      // Turkish writes the endings of a name after an apostrophe.
      const isEnding = first !== tokens[0] && this.#isTurkishEnding(text, first);
      let queries: Query[];
      if (first.unspaced) queries = runsOf(word).flatMap((run) => this.#unspaced(run, fields));
      else if (word.length > 1 && this.#isHyphenatedStopWord(word)) queries = [];
      else if (word.length > 1) queries = [await this.#compound(word, fields)];
      else if (isEnding || (!isName && !first.typed?.compound && this.#isStopWord(first)))
        queries = this.#stopWord(first, fields);
      else queries = [await this.#resolution.wordQuery(word, fields)];
      if (queries.length > 0) sought.push({ query: combine(this.#operator, queries), tokens: word });
    }
    return sought;
  }

  #isStopWord({ typed }: QueryToken): boolean {
    return typed !== undefined && this.#stopWords.has(typed.folded);
  }

  /** French asks with `est-ce` and `puis-je`. In a short query, `to-do` may be the subject. */
  #isHyphenatedStopWord(word: readonly QueryToken[]): boolean {
    const written = word[0].typed?.compound?.spelling.written ?? "";
    return this.#wordCount > LONGEST_NAME && HYPHENATED.test(written) && word.every((part) => this.#isStopWord(part));
  }

  #isTurkishEnding(text: string, { typed }: QueryToken): boolean {
    const { rules } = this.#resolution.analyser;
    return this.#isTurkish && rules.fold(text).replaceAll("’", "'").includes(`'${typed?.folded}`);
  }

  #stopWord(token: QueryToken, fields: readonly string[]): Query[] {
    if (this.#wordCount <= LONGEST_NAME)
      this.#resolution.bonuses.push(boosted(queryOf([token], fields), BOOSTS.stopWord));
    return [];
  }

  /** A name that the index has is sought as a whole. The parts of any other compound are words of their own too. */
  async #compound(word: readonly QueryToken[], fields: readonly string[]): Promise<Query> {
    const [{ whole, typed }] = word;
    const isKnown = whole !== undefined && whole.terms.length > 0;
    const isProse = this.#wordCount > 1 && HYPHENATED.test(typed?.compound?.spelling.written ?? "");
    const parts = word.filter((token) => !this.#isStopWord(token) && !/^\d+$/.test(token.typed?.folded ?? ""));
    if ((isKnown && !isProse) || parts.length === 0) return this.#resolution.wordQuery(word, fields);
    const queries: Query[] = [];
    for (const part of parts)
      queries.push(await this.#resolution.wordQuery([{ ...part, whole: undefined, bonuses: undefined }], fields));
    const together = boosted(queryOf(word, fields), isProse ? BOOSTS.hyphenated : 1);
    return combine("or", [combine(this.#operator, queries), together]);
  }

  /** Segments an unspaced run into words. Each is searched as its bigrams, or as one phrase boosted by its length. */
  #unspaced(run: readonly QueryToken[], fields: readonly string[]): Query[] {
    const all = segmentsOf(run);
    const segments = all.filter(({ text }) => !this.#stopWords.has(text));
    if (segments.length === 0) return [];
    const isOneWord = all.length === 1 && (run.length === 1 || (this.#wordCount === 1 && !HANGUL.test(all[0].text)));
    if (isOneWord) return [queryOf(run, fields)];
    const needsAll = this.#operator === "and";
    const queries: Query[] = [];
    for (const [index, { text, start, end }] of segments.entries()) {
      const pairs = run.slice(start, end - 1);
      const joinsNext = segments[index + 1]?.start === end;
      const isAlone = !joinsNext && segments[index - 1]?.end !== start;
      const characters = [...text].map((character) => queryOf([characterToken(0, character)], fields));
      if (pairs.length === 0) {
        if (isAlone || needsAll) queries.push(characters[0]);
      } else if (MEANINGFUL_PAIRS.test(text) && (!needsAll || HANGUL.test(text))) {
        queries.push(
          combine(
            "or",
            pairs.map((pair) => queryOf([pair], fields)),
          ),
        );
      } else queries.push(boosted(queryOf(pairs, fields), Math.sqrt(pairs.length)));
      if (joinsNext && !needsAll && MEANINGFUL_PAIRS.test(text)) queries.push(queryOf([run[end - 1]], fields));
      if (HAN.test(text)) this.#resolution.bonuses.push(boosted(combine("or", characters), BOOSTS.character));
    }
    return queries.length > 0 ? queries : [queryOf(run, fields)];
  }
}
