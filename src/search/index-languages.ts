import { LANGUAGE } from "../model/names.js";
import { languageOfTag, languageOfWord, loadLanguage, scriptOf } from "../words/languages/languages.js";
import { withoutMarks } from "../words/marks.js";
import type { IndexReader } from "./reader.js";
import type { Completion } from "./search-result.js";
import { commonestFirst } from "./terms.js";
import { TimeSlice } from "./time-slice.js";

/** In choosing a query's language, one stop word counts as much as this many times more documents. */
const STOP_WORD_ODDS = 20;

interface LanguageGuess {
  readonly code: string;
  readonly stopWords: readonly string[];
}

/** The codes of an index's languages, each with its number of documents. The commonest comes first. */
export async function languagesIn(reader: IndexReader): Promise<readonly Completion[]> {
  if (reader.languages) return reader.languages;
  const held = await reader.words(LANGUAGE, { kind: "prefix", text: "" }, new TimeSlice({}));
  return held.map(({ word, documents }) => ({ word: languageOfTag(word), documents })).sort(commonestFirst);
}

/** The languages of an index's documents, and their stop words. */
export class IndexLanguages {
  /** The commonest first. */
  readonly codes: readonly string[];
  readonly #held: readonly Completion[];
  readonly #fold: (text: string) => string;
  readonly #stopWords = new Map<string, ReadonlySet<string>>();

  /** `held` comes from `languagesIn`. */
  constructor(held: readonly Completion[], fold: (text: string) => string) {
    this.#held = held.length > 0 ? held : [{ word: "en", documents: 1 }];
    this.codes = this.#held.map(({ word }) => word);
    this.#fold = fold;
  }

  /** Loads the languages that are written in the scripts of a text. Tells whether any was new. */
  async loadFor(text: string): Promise<boolean> {
    const letters = new Map<string, string>();
    for (const letter of text.match(/[A-Za-z\u00c0-\uffff]/g) ?? [])
      letters.set(scriptOf(letter.charCodeAt(0)), letter);
    const codes = [...letters.values()].flatMap((letter) => [...this.#candidatesFor(letter).keys()]);
    const missing = codes.filter((code) => !this.#stopWords.has(code));
    await Promise.all(
      missing.map(async (code) => {
        const words = (await loadLanguage(code)).map(this.#fold);
        this.#stopWords.set(code, new Set([...words, ...words.map(withoutMarks)]));
      }),
    );
    return missing.length > 0;
  }

  /** For each script among the folded words of a query, its likeliest language and the stop words that show it. */
  guess(words: readonly string[]): LanguageGuess[] {
    return [...new Set(words.map((word) => scriptOf(word.charCodeAt(0))))].flatMap((script) => {
      const inScript = words.filter((word) => scriptOf(word.charCodeAt(0)) === script);
      const guesses = Array.from(this.#candidatesFor(inScript[0]), ([code, documents]) => {
        const stopWords = inScript.filter((word) => this.#stopWords.get(code)?.has(word));
        return { code, stopWords, odds: Math.log(documents) + stopWords.length * Math.log(STOP_WORD_ODDS) };
      });
      return guesses.sort((one, other) => other.odds - one.odds).slice(0, 1);
    });
  }

  /** The languages that a word may be in, each with the number of documents whose rules would give it that language. */
  #candidatesFor(word: string): Map<string, number> {
    const candidates = new Map<string, number>();
    for (const held of this.#held) {
      const code = languageOfWord(word, held.word);
      if (code !== undefined) candidates.set(code, held.documents + (candidates.get(code) ?? 0));
    }
    return candidates;
  }
}
