/** Numbers and dates (seconds since the epoch) are numbers. */
export type PropertyValue = string | number;

/** All that a segment keeps about one document, its words aside. */
export interface DocumentRecord {
  /** After ReplaceRules. */
  readonly path: string;
  /** Its place in the run's input: of two equal paths the later stands. */
  readonly sequence: number;
  readonly size: number;
  readonly modified?: number;
  /** A hash of the raw body (an integer below 2^53), kept where the time cannot show a change. */
  readonly fingerprint?: number;
  /** By name: the title, the description and the user's own. Path, size and time stand above. */
  readonly properties: ReadonlyMap<string, PropertyValue>;
  /** UTF-8, under StoreText. */
  readonly text?: Uint8Array;
  /** The number of words in each field that has any. */
  readonly fieldLengths: ReadonlyMap<string, number>;
}

/**
 * Terms in ascending order of their keys' bytes, in flat arrays. Each has at least one occurrence.
 *
 * A key is UTF-8. In the default field it is the word itself; in any other, 0x01, the field's name, 0x00, the word.
 */
export interface InvertedTerms {
  readonly count: number;
  /** Term `t` has the bytes from `keyOffsets[t]` to `keyOffsets[t + 1]`. */
  readonly keys: Uint8Array;
  readonly keyOffsets: Uint32Array;
  /** Term `t` has the occurrences numbered from `occurrenceOffsets[t]` to `occurrenceOffsets[t + 1]`. */
  readonly occurrenceOffsets: Uint32Array;
  /**
   * Occurrence `n` is `document << 8 | structure` at `2 * n` and its position at `2 * n + 1`.
   * A term's occurrences ascend by document, and within one their positions never descend.
   */
  readonly occurrences: Uint32Array;
}

/** What indexing hands to storage. */
export interface SegmentContents {
  /** Fewer than 2^23, with distinct paths in ascending order (JavaScript's `<`). The place here is the number. */
  readonly documents: readonly DocumentRecord[];
  readonly terms: InvertedTerms;
}

/** A forward index: the occurrences by document. The keys are as in `InvertedTerms`, but in any order. */
export interface ForwardTerms extends Pick<InvertedTerms, "count" | "keys" | "keyOffsets"> {
  /** Document `d` has the occurrences numbered from `documentOffsets[d]` to `documentOffsets[d + 1]`. */
  readonly documentOffsets: Uint32Array;
  /** Occurrence `n` is `term << 8 | structure` at `2 * n` and its position at `2 * n + 1`. Positions never descend. */
  readonly occurrences: Uint32Array;
}

/** What indexing hands to a server that inverts documents itself. */
export interface ForwardSegment {
  /** With distinct paths. */
  readonly documents: readonly DocumentRecord[];
  readonly terms: ForwardTerms;
}
