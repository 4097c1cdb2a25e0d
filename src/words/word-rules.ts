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
} as const;
export type CharacterClass = (typeof CharacterClass)[keyof typeof CharacterClass];

/** What one run of word characters adds to a document. */
export interface RunWords {
  /** `step` is the distance from the word before: 1 as a rule, 0 for a second code of the same word. */
  readonly words: readonly { readonly word: string; readonly step: number }[];
  /** Positions to leave empty after the last word. */
  readonly gap: number;
}

/** An index word and the part of the text that it came from, in UTF-16 offsets. */
export interface Token {
  readonly word: string;
  readonly position: number;
  readonly start: number;
  readonly end: number;
}

/**
 * The one definition of how text becomes index words.
 *
 * Text falls into maximal runs by `classify`. A run of word characters goes through `analyseRun`. An unspaced run
 * is folded, and then gives one word for each code point: that one and the next, or the last one alone.
 */
export interface WordRules {
  classify(codePoint: number): CharacterClass;
  /** Pure, and blind to ASCII case: callers cache the answer for each distinct run. */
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
  /** The index words of plain text. The first position is 1. */
  split(text: string): Token[];
}
