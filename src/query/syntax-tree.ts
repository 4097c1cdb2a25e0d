/** A stretch of a query between spaces or punctuation, with its escapes resolved. The word rules may split it. */
export interface Word {
  readonly kind: "word";
  readonly text: string;
  /** The places in `text` of characters that were escaped, and so are no wildcards. */
  readonly literals: ReadonlySet<number>;
  /** Where it stands in the query. */
  readonly start: number;
  readonly end: number;
}

export interface Phrase {
  readonly kind: "phrase";
  readonly words: readonly Word[];
}

export interface Group {
  readonly kind: "group";
  readonly items: readonly Item[];
}

export type Operator =
  | { readonly kind: "and" | "or" | "not"; readonly start: number }
  | { readonly kind: "near"; readonly start: number; readonly distance: number };

/** `name=`, which governs the next word, phrase or group. */
export interface FieldName {
  readonly kind: "field";
  readonly name: string;
  readonly start: number;
}

/**
 * One level of a Swish-e query stays a flat list until the word rules have run: its operators bind strictly from left
 * to right, and stop words may vanish from between them.
 */
export type Item = Word | Phrase | Group | Operator | FieldName;

/** One term of the simple syntax. */
export interface Clause {
  readonly presence: "required" | "excluded" | "plain";
  readonly field?: string;
  readonly operand: Word | Phrase;
}

/** A query in the advanced syntax. `prefer` matches as its first operand does; the second only raises the rank. */
export type Expression =
  | Word
  | Phrase
  | (FieldName & { readonly operand: Expression })
  | { readonly kind: "not"; readonly operand: Expression }
  | { readonly kind: "and" | "or"; readonly operands: readonly Expression[] }
  | { readonly kind: "near"; readonly operands: readonly [Expression, Expression]; readonly distance: number }
  | { readonly kind: "prefer"; readonly operands: readonly [Expression, Expression] };
