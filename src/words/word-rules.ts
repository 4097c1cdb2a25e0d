/** What a character does to the text around it. The indexing kernel caches these per code point. */
export const CharacterClass = {
  /** Ends a run. */
  separator: 1,
  /** Ends a run and leaves a gap of one position (BumpPositionCounterCharacters). */
  bump: 2,
  /** Joins a run of word characters. */
  word: 3,
  /** Vanishes without ending a run: soft hyphens, joiners, variation selectors. */
  ignorable: 4,
  /** Joins an unspaced run (Chinese, Japanese, Korean, Thai…). A run of these alone is its own `foldUnspaced`. */
  unspaced: 5,
  /** Joins an unspaced run, which then needs `foldUnspaced`. */
  unspacedUnfolded: 6,
  /** Stays in a run of word characters, and vanishes elsewhere: the zero-width space under JoinLines. */
  joiner: 7,
} as const;
export type CharacterClass = (typeof CharacterClass)[keyof typeof CharacterClass];

/** A run of word characters that is longer than this in UTF-8, ignorable characters apart, gives no word. */
export const MAX_RUN_BYTES = 1024;
/** The same limit where a run may be many words with signs between them. */
export const MAX_COMPOUND_RUN_BYTES = 1 << 18;

/**
 * Two fields that no query can name hold how a document's words are spelled, each spelling once. They give ranking the
 * spelling as typed, and give prefixes, typos and completions real words in place of stems. The first has every word
 * as written. The second has `key written` for compounds and for words with marks: `cote côte`, `vuejs Vue.js`.
 */
export const SPELLINGS = "=";
export const VARIANTS = "~";

export interface Spelling {
  /** In lower case, unless it is a compound. */
  readonly written: string;
  /** Folded, and without the marks and signs that a query may leave out. */
  readonly key: string;
}

export function variantOf({ key, written }: Spelling): string {
  return `${key} ${written}`;
}

/** Several parts as one word, which stands at the position of the first. */
export interface JoinedWord {
  readonly words: readonly string[];
  /** The positions that its parts take. */
  readonly length: number;
  readonly spelling: Spelling;
}

/** What one run of word characters adds to a document. */
export interface RunWords {
  /** `step` is the distance from the word before: 1 as a rule, 0 for a second code of the same word. */
  readonly words: readonly { readonly word: string; readonly step: number }[];
  /** Positions to leave empty after the last word. */
  readonly gap: number;
  /** Of its words and of its compounds, where the index keeps spellings. */
  readonly spellings?: readonly Spelling[];
  readonly compounds?: readonly Spelling[];
}

/** An index word and the part of the text that it came from, in UTF-16 offsets. */
export interface Token {
  readonly word: string;
  readonly position: number;
  readonly start: number;
  readonly end: number;
}

/** One position of a query. */
export interface QueryTerm {
  /** Any of these index words matches. There is one for each language, and two for some DoubleMetaphone words. */
  readonly words: readonly string[];
  /** The word as folded, before it was stemmed or coded. */
  readonly folded: string;
  /** `prefix`: a lone unspaced character, which begins the index words it matches. `pattern`: it holds `*` or `?`. */
  readonly match: "exact" | "prefix" | "pattern";
  /** Positions rise, but may skip. */
  readonly position: number;
  /** Set where the index keeps spellings. */
  readonly spelling?: Spelling;
  /** The longest compound that begins here. */
  readonly compound?: JoinedWord;
}

/** Why a word is not indexed. `unlisted`: not among UseWords. `shape`: its length or its characters. */
export type DropReason = "stop-word" | "unlisted" | "shape";

export interface QueryWords {
  readonly terms: readonly QueryTerm[];
  /** The words that no document can hold. They take no position, here or in a document. */
  readonly dropped: readonly { readonly word: string; readonly reason: DropReason }[];
}

/**
 * The one definition of how text becomes index words.
 *
 * Text falls into maximal runs by `classify`. A run of word characters goes through `analyseRun`. An unspaced run
 * is folded, and then gives one word for each code point: that one and the next, or the last one alone.
 */
export interface WordRules {
  classify(codePoint: number): CharacterClass;
  /** Pure, and blind to ASCII case unless it keeps spellings: callers cache the answer for each distinct run. */
  analyseRun(run: string): RunWords;
  foldUnspaced(run: string): string;
  /**
   * Set when a run of `[a-z0-9]` within these lengths, and not among `exceptions`, is its own one index word.
   * That spares most calls of `analyseRun`.
   */
  readonly plainAscii?: {
    readonly minLength: number;
    readonly maxLength: number;
    readonly exceptions: readonly string[];
  };
  /** Set when no directive tells one ASCII compound from another, so that the kernel may take them apart itself. */
  readonly plainCompounds?: { readonly maxLength: number };
  /**
   * Set where spellings are kept and this much is known of the stemmer. ASCII text gives an index word that begins with
   * `start` only where it has the returned letters and digits, in either case, with nothing but signs between them.
   */
  readonly asciiStartOf?: (start: string) => string;
  readonly maxRunBytes: number;
  /** JoinLines: a run goes on over a line end if it is unspaced or ends in a hyphen. */
  readonly joinsLines: boolean;
  /** The index words of plain text. The first position is 1. */
  split(text: string): Token[];
  /** The words of a query word or phrase. With `wildcards`, a word that holds `*` or `?` is folded and no more. */
  splitQuery(text: string, options?: { readonly wildcards?: boolean }): QueryWords;
  /** Normalises, folds and translates, without splitting or stemming. */
  fold(text: string): string;
  /** The stem or the sound codes of a folded word; the word itself when the index is not fuzzy. */
  codesOf(word: string): readonly string[];
  /** Set where the index keeps spellings. */
  readonly spellingOf?: (word: string) => Spelling;
  /** The same rules with the stems of these languages. */
  inLanguages(languages: readonly string[]): WordRules;
}
