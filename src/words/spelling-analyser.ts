import type { WordSettings } from "../config/schema.js";
import type { Alphabet } from "./alphabet.js";
import { type Compound, CompoundSplitter, joined } from "./compounds.js";
import { type Coder, coderFor } from "./fuzzy/coders.js";
import { languageOfWord, stemmerOf, suffixOf } from "./languages/languages.js";
import type { Stemmer } from "./libraries.js";
import { withoutMarks, withoutOptionalMarks } from "./marks.js";
import { type Analyser, type Piece, RunAnalyser } from "./run-analyser.js";
import { isAscii, isEmoji } from "./unicode.js";
import type { Spelling, WordRules } from "./word-rules.js";

/** Gives a word's stem in each of the languages. */
function languageCoder(settings: WordSettings, languages: readonly string[]): Coder {
  const unchanged = (word: string): string => word;
  const [prepare, finish] = settings.foldAccents ? [withoutOptionalMarks, withoutMarks] : [unchanged, unchanged];
  if (settings.language === undefined || settings.fuzzyMode !== "None") {
    const codesOf = coderFor(settings.fuzzyMode);
    return (word) => codesOf(prepare(word)).map(finish);
  }
  const stemmers = new Map<string, { readonly stem: Stemmer; readonly suffix: string }>();
  const stemIn = (language: string, word: string): string => {
    const code = languageOfWord(word, language);
    if (code === undefined) return finish(word);
    let stemmer = stemmers.get(code);
    if (stemmer === undefined) {
      stemmer = { stem: stemmerOf(code), suffix: suffixOf(code) };
      stemmers.set(code, stemmer);
    }
    return finish(stemmer.stem(word)) + stemmer.suffix;
  };
  return (written) => {
    const word = prepare(written);
    // Numbers and names such as `utf8` and `c++` are the same in every language.
    if (/[\d+#]/.test(word)) return [finish(word)];
    return languages.length === 1
      ? [stemIn(languages[0], word)]
      : [...new Set(languages.map((language) => stemIn(language, word)))];
  };
}

/** The English stemmer writes at most these at the end of what it keeps: `dying` is `die`, and `possibility` is `possibl`. */
const ENGLISH_ENDING = /(?<=.)(?:[il]e|[eily])$/;

function asciiStartRule(settings: WordSettings, languages: readonly string[]): WordRules["asciiStartOf"] {
  const { fuzzyMode, translate, language } = settings;
  if (fuzzyMode !== "None" || translate !== undefined) return undefined;
  if (!languages.every((code) => languageOfWord("a", code) === "en")) return undefined;
  return (start) => (language === undefined ? start : start.replace(ENGLISH_ENDING, "")).replace(/[^a-z\d]/g, "");
}

/**
 * Analyses runs under Language, FoldAccents, CompoundWords and JoinLines. It divides a run into parts, leaves each to
 * Swish-e's directives, and notes how each was spelled.
 */
export class SpellingAnalyser implements Analyser {
  readonly codesOf: Coder;
  readonly asciiStartOf: WordRules["asciiStartOf"];
  readonly #alphabet: Alphabet;
  readonly #parts: RunAnalyser;
  readonly #splitter: CompoundSplitter;
  readonly #settings: WordSettings;
  readonly #isTurkish: boolean;
  #plainCompounds: WordRules["plainCompounds"] | null = null;

  constructor(settings: WordSettings, alphabet: Alphabet, languages: readonly string[]) {
    this.codesOf = languageCoder(settings, languages);
    this.asciiStartOf = asciiStartRule(settings, languages);
    this.#alphabet = alphabet;
    this.#parts = new RunAnalyser(settings, alphabet, this.codesOf);
    this.#splitter = new CompoundSplitter(alphabet.isSign, settings.compoundWords ?? false);
    this.#settings = settings;
    this.#isTurkish = languages[0] === "tr";
  }

  readonly spellingOf = (text: string): Spelling => {
    if (isAscii(text) && !this.#isTurkish && !this.#settings.translate) {
      const written = text.toLowerCase();
      return { written, key: written };
    }
    const normal = text.normalize("NFKC");
    const written = (this.#isTurkish ? normal.replaceAll("I", "ı") : normal).replaceAll("İ", "i").toLowerCase();
    const folded = this.#alphabet.fold(text);
    return { written, key: this.#settings.foldAccents ? withoutMarks(folded) : folded };
  };

  #findPlainCompounds(): WordRules["plainCompounds"] {
    const { compoundWords, buzzwords, bumpCharacters, wordCharacters, translate } = this.#settings;
    const hasOwnRules = buzzwords.length > 0 || bumpCharacters !== "" || (wordCharacters ?? translate) !== undefined;
    const plain = compoundWords && !hasOwnRules && !this.#isTurkish ? this.#parts.plainAscii() : undefined;
    return plain && plain.minLength <= 1 && plain.exceptions.length === 0 ? plain : undefined;
  }

  /** Computed on first use, since only indexing needs it. */
  get plainCompounds(): WordRules["plainCompounds"] {
    if (this.#plainCompounds === null) this.#plainCompounds = this.#findPlainCompounds();
    return this.#plainCompounds;
  }

  /** The index words of a run of small ASCII letters and digits, which is its own spelling. */
  plainWordsOf(run: string): readonly string[] | undefined {
    return /^[a-z0-9]+$/.test(run) ? this.#parts.plainWordsOf(run) : undefined;
  }

  piecesOf(run: string, wildcards = false): Piece[] {
    const buzzword = this.#parts.buzzwordIn(run, wildcards);
    if (buzzword) return [buzzword];
    const { parts, compounds } = this.#splitter.divide(run, wildcards);
    const pieces: Piece[] = [];
    /** For each part, and for the end, the number of pieces before it. */
    const places = [0];
    let before = 0;
    for (const { start, end } of parts) {
      if (this.#bumpsIn(run, before, start)) pieces.push({ folded: "", words: [], bumps: true, start, end });
      this.#addPieces(pieces, run.slice(start, end), start, wildcards);
      places.push(pieces.length);
      before = end;
    }
    if (this.#bumpsIn(run, before, run.length)) pieces.push({ folded: "", words: [], bumps: true, start: 0, end: 0 });
    for (const compound of compounds)
      this.#join(pieces, places[compound.first], places[compound.last + 1], run, compound);
    return pieces;
  }

  #addPieces(pieces: Piece[], part: string, offset: number, wildcards: boolean): void {
    const words = isEmoji(part.codePointAt(0) ?? 0) ? [part] : this.#parts.plainWordsOf(part);
    if (words?.length) {
      const spelling = this.spellingOf(part);
      pieces.push({ folded: spelling.key, words, bumps: false, start: offset, end: offset + part.length, spelling });
      return;
    }
    for (const piece of this.#parts.piecesOf(part, wildcards)) {
      const { start, end, folded, words, dropped, isPattern, bumps } = piece;
      const text = part.slice(start, end);
      const spelling = this.spellingOf(this.#alphabet.fold(text) === folded ? text : folded);
      pieces.push({ folded, words, dropped, isPattern, bumps, start: offset + start, end: offset + end, spelling });
    }
  }

  /** Notes a compound on the first of its pieces that has a position. */
  #join(pieces: Piece[], from: number, to: number, run: string, { start, end, isStemmed }: Compound): void {
    let first = -1;
    let length = 0;
    for (let place = from; place < to; place++) {
      if (pieces[place].isPattern || pieces[place].bumps) return;
      if (pieces[place].words.length > 0 && length++ === 0) first = place;
    }
    const written = run.slice(start, end).replace("\n", "");
    const word = joined(written);
    if (first < 0 || word.length > this.#settings.maxLength) return;
    const { key } = this.spellingOf(word);
    const words = isStemmed ? this.#parts.indexWordsOf(this.#alphabet.fold(word)) : [key];
    pieces[first].compounds ??= [];
    pieces[first].compounds?.push({ words, length, start, end, spelling: { written, key } });
  }

  #bumpsIn(run: string, start: number, end: number): boolean {
    if (this.#settings.bumpCharacters === "") return false;
    for (let index = start; index < end; index++) if (this.#alphabet.bumps(run.charCodeAt(index))) return true;
    return false;
  }
}
