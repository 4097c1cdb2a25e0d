import type { NoiseLimits, WordSettings } from "../config/schema.js";
import { type Alphabet, type CharacterTest, codePointOf, DIGITS, LETTERS, listed } from "./alphabet.js";
import type { Span } from "./compounds.js";
import { type Coder, coderFor } from "./fuzzy/coders.js";
import { foldText, isAscii, withoutLeadingMarks } from "./unicode.js";
import { type DropReason, type JoinedWord, MAX_RUN_BYTES, type Spelling, type WordRules } from "./word-rules.js";

/** One would-be word of a run. */
export interface Piece {
  readonly folded: string;
  /** Its index words. It has none if it is dropped, or if it only stands for a gap. */
  readonly words: readonly string[];
  readonly dropped?: DropReason;
  readonly isPattern?: boolean;
  /** Whether an empty position follows. */
  readonly bumps: boolean;
  /** Offsets in the run; those of the whole run if folding has changed its length. */
  readonly start: number;
  readonly end: number;
  /** Set where the index keeps spellings. */
  readonly spelling?: Spelling;
  /** Those that begin with this piece, the longest last. */
  compounds?: JoinedPiece[];
}

export interface JoinedPiece extends JoinedWord, Span {}

/** Turns a run of word characters into words. */
export interface Analyser {
  readonly codesOf: Coder;
  piecesOf(run: string, wildcards?: boolean): Piece[];
  plainWordsOf(run: string): readonly string[] | undefined;
}

export function isWildcard(codePoint: number): boolean {
  return codePoint === 0x2a || codePoint === 0x3f;
}

function widthOf(codePoint: number): number {
  return codePoint > 0xffff ? 2 : 1;
}

function lastCodePointOf(text: string, end: number): number {
  const pair = text.codePointAt(end - 2) ?? 0;
  return pair > 0xffff ? pair : text.charCodeAt(end - 1);
}

function holdsAny(text: string, test: CharacterTest): boolean {
  for (const character of text) if (test(codePointOf(character))) return true;
  return false;
}

const VOWEL = "[aeiou]";
const CONSONANT = "[b-df-hj-np-tv-z]";
const DIGIT = "[0-9]";

/** What matches the words that SWISH 1.2's limits leave out, or nothing if no limit is set. */
function noisePattern(limits: NoiseLimits): RegExp | undefined {
  const only = (kind: string, isSet?: boolean): string[] => (isSet ? [`^${kind}+$`] : []);
  const inRow = (kind: string, most?: number): string[] => (most === undefined ? [] : [`${kind}{${most + 1}}`]);
  const tests = [
    ...only(VOWEL, limits.allVowels),
    ...only(CONSONANT, limits.allConsonants),
    ...only(DIGIT, limits.allDigits),
    ...inRow(VOWEL, limits.vowelsInRow),
    ...inRow(CONSONANT, limits.consonantsInRow),
    ...inRow(DIGIT, limits.digitsInRow),
    ...(limits.sameInRow === undefined ? [] : [`(.)\\1{${limits.sameInRow}}`]),
  ];
  return tests.length > 0 ? new RegExp(tests.join("|"), "u") : undefined;
}

/** Applies the word directives to runs of word characters, in Swish-e's order. */
export class RunAnalyser implements Analyser {
  readonly codesOf: Coder;
  private readonly settings: WordSettings;
  private readonly alphabet: Alphabet;
  private readonly stopWords: ReadonlySet<string>;
  private readonly frequentWords: ReadonlySet<string>;
  private readonly useWords: ReadonlySet<string>;
  private readonly buzzwords: ReadonlySet<string>;
  private readonly ignoresFirst: CharacterTest;
  private readonly ignoresLast: CharacterTest;
  private readonly inNumber: CharacterTest;
  private readonly noise: RegExp | undefined;
  private areAlphanumericsKept: boolean | undefined;

  constructor(settings: WordSettings, alphabet: Alphabet, codesOf = coderFor(settings.fuzzyMode)) {
    this.settings = settings;
    this.alphabet = alphabet;
    this.codesOf = codesOf;
    this.stopWords = new Set(settings.stopWords.map(alphabet.fold));
    this.frequentWords = new Set(settings.frequentWords);
    this.useWords = new Set(settings.useWords.map(alphabet.fold));
    this.buzzwords = new Set(settings.buzzwords.map(foldText));
    this.ignoresFirst = listed(settings.ignoreFirstCharacters);
    this.ignoresLast = listed(settings.ignoreLastCharacters);
    this.inNumber = listed(settings.numberCharacters);
    this.noise = settings.noise && noisePattern(settings.noise);
  }

  piecesOf(run: string, wildcards = false): Piece[] {
    if (run.length * 3 > MAX_RUN_BYTES && new TextEncoder().encode(run).length > MAX_RUN_BYTES) {
      return [{ folded: run, words: [], dropped: "shape", bumps: false, start: 0, end: run.length }];
    }
    const buzzword = this.buzzwordIn(run, wildcards);
    if (buzzword) return [buzzword];

    const { inWord, bumps, fold } = this.alphabet;
    const text = fold(run);
    const aligned = text.length === run.length;
    const pieces: Piece[] = [];
    let start = 0;
    for (let index = 0; index <= text.length; ) {
      const codePoint = text.codePointAt(index) ?? 0;
      const next = index + widthOf(codePoint);
      if (index === text.length || !(inWord(codePoint) || (wildcards && isWildcard(codePoint)))) {
        if (index > start) {
          const piece = this.pieceAt(text, start, index, wildcards);
          pieces.push(aligned ? piece : { ...piece, start: 0, end: run.length });
        }
        if (bumps(codePoint)) pieces.push({ folded: "", words: [], bumps: true, start: 0, end: 0 });
        start = next;
      }
      index = next;
    }
    return pieces;
  }

  /** The index words of a run of ASCII letters and digits, by a short cut; nothing if the run needs `piecesOf`. */
  plainWordsOf(run: string): readonly string[] | undefined {
    if (!this.keepsAlphanumerics() || run.length > MAX_RUN_BYTES || !/^[A-Za-z0-9]+$/.test(run)) return undefined;
    const word = run.toLowerCase();
    if (this.buzzwords.has(word) || this.stopWords.has(word)) return undefined;
    return word.length < this.settings.minLength || word.length > this.settings.maxLength
      ? []
      : this.indexWordsOf(word);
  }

  plainAscii(): WordRules["plainAscii"] {
    const { fuzzyMode, minLength, maxLength } = this.settings;
    if (fuzzyMode !== "None" || !this.keepsAlphanumerics()) return undefined;
    return {
      minLength,
      maxLength: Math.min(maxLength, MAX_RUN_BYTES),
      exceptions: [...this.stopWords, ...this.frequentWords].filter((word) => /^[a-z0-9]+$/.test(word)),
    };
  }

  /** Whether no directive tells one ASCII letter or digit from another. */
  private keepsAlphanumerics(): boolean {
    if (this.areAlphanumericsKept === undefined) {
      const { inWord, mayBegin, mayEnd, bumps, fold } = this.alphabet;
      const plain = LETTERS + DIGITS;
      const isSpecial: CharacterTest = (code) =>
        !(inWord(code) && mayBegin(code) && mayEnd(code)) ||
        bumps(code) ||
        this.ignoresFirst(code) ||
        this.ignoresLast(code) ||
        this.inNumber(code);
      this.areAlphanumericsKept =
        this.useWords.size === 0 && !this.noise && fold(plain) === plain && !holdsAny(plain, isSpecial);
    }
    return this.areAlphanumericsKept;
  }

  indexWordsOf(word: string): readonly string[] {
    const codes = this.useWords.size > 0 ? [word] : this.codesOf(word);
    return this.frequentWords.size > 0 ? codes.filter((code) => !this.frequentWords.has(code)) : codes;
  }

  buzzwordIn(run: string, wildcards: boolean): Piece | undefined {
    if (this.buzzwords.size === 0) return undefined;
    const text = foldText(run);
    const [start, end] = this.trimmed(text, 0, text.length);
    const folded = text.slice(start, end);
    const span = text.length === run.length ? { start, end } : { start: 0, end: run.length };
    if (this.buzzwords.has(folded)) return { folded, words: [folded], bumps: false, ...span };
    const endsInStar = wildcards && folded.endsWith("*") && this.buzzwords.has(folded.slice(0, -1));
    return endsInStar ? { folded, words: [folded], isPattern: true, bumps: false, ...span } : undefined;
  }

  /** The span that is left by IgnoreFirstChar and IgnoreLastChar. */
  private trimmed(text: string, from: number, to: number): [start: number, end: number] {
    let start = from;
    let end = to;
    while (start < end && this.ignoresLast(lastCodePointOf(text, end))) end -= widthOf(lastCodePointOf(text, end));
    while (start < end && this.ignoresFirst(text.codePointAt(start) ?? 0)) {
      start += widthOf(text.codePointAt(start) ?? 0);
    }
    return [start, end];
  }

  private pieceAt(text: string, from: number, to: number, wildcards: boolean): Piece {
    const whole = text.slice(from, to);
    const bumps = this.settings.bumpCharacters !== "" && holdsAny(whole, this.alphabet.bumps);
    const [start, end] = this.trimmed(text, from, to);
    const folded = withoutLeadingMarks(text.slice(start, end));
    if (wildcards && holdsAny(whole, isWildcard)) {
      const pattern = isWildcard(whole.charCodeAt(whole.length - 1)) ? text.slice(Math.min(start, to - 1), to) : folded;
      return { folded: pattern, words: [pattern], isPattern: true, bumps, start, end };
    }
    if (folded === "") return { folded, words: [], bumps, start, end };
    const dropped = this.useWords.has(folded) ? undefined : this.reasonToDrop(folded);
    if (dropped) return { folded, words: [], dropped, bumps, start, end };
    const words = this.indexWordsOf(folded);
    return { folded, words, dropped: words.length === 0 ? "stop-word" : undefined, bumps, start, end };
  }

  private reasonToDrop(word: string): DropReason | undefined {
    if (this.stopWords.has(word)) return "stop-word";
    if (this.useWords.size > 0) return "unlisted";
    const { minLength, maxLength, numberCharacters } = this.settings;
    const length = isAscii(word) ? word.length : [...word].length;
    const isMisshapen =
      length < minLength ||
      length > maxLength ||
      !this.alphabet.mayBegin(codePointOf(word)) ||
      !this.alphabet.mayEnd(lastCodePointOf(word, word.length)) ||
      (numberCharacters !== "" && !holdsAny(word, (code) => !this.inNumber(code))) ||
      this.noise?.test(word);
    return isMisshapen ? "shape" : undefined;
  }
}
