/** A word, or a wildcard or fuzzy word that matches several index words. */
export type Term =
  | { readonly kind: "word"; readonly text: string }
  /** `unspaced` marks one character of Chinese or the like, which the user did not write as a wildcard. */
  | { readonly kind: "prefix"; readonly text: string; readonly unspaced?: boolean }
  /** The words made of `parts` with one character between each two and, if `open`, anything after. */
  | { readonly kind: "pattern"; readonly parts: readonly string[]; readonly open: boolean }
  | { readonly kind: "similar"; readonly text: string; readonly edits: number };

/** One position of a phrase, which any of its terms may fill. */
export interface Slot {
  /** Positions after the first slot. */
  readonly offset: number;
  readonly terms: readonly Term[];
}

/** A word, a phrase or an unspaced run in one field: the unit that is counted and scored. */
export interface Leaf {
  readonly kind: "leaf";
  readonly field: string;
  readonly slots: readonly Slot[];
  /** How many positions it spans after its first. */
  readonly width: number;
  /** Equal for leaves that match alike, whatever their boosts. */
  readonly key: string;
  /** Multiplies its score; 0 matches but weighs nothing. A leaf that a query repeats scores each time. Default: 1. */
  readonly boost?: number;
}

/** A query after the word rules of one index. */
export type Query =
  | Leaf
  | { readonly kind: "and" | "or"; readonly operands: readonly Query[] }
  | { readonly kind: "not"; readonly operand: Query }
  /** Distance is measured from a phrase's last word. In a chain, each operand must be near all those before it. */
  | { readonly kind: "near"; readonly operands: readonly [Query, Query]; readonly distance: number }
  /** Matches as the first operand does. The second only raises the rank. */
  | { readonly kind: "prefer"; readonly operands: readonly [Query, Query] };

export function leafOf(field: string, slots: readonly Slot[], width = slots[slots.length - 1].offset): Leaf {
  const word = plainWordOf({ slots });
  const key = word === undefined ? JSON.stringify([field, slots]) : `${field}\0${word}`;
  return { kind: "leaf", field, slots, width, key };
}

/** One `and` or `or` of the operands, or the only operand itself. */
export function combine(kind: "and" | "or", operands: readonly Query[]): Query {
  if (operands.length === 1) return operands[0];
  // `flatMap` would cost a tenth of a warm search.
  const flat: Query[] = [];
  for (const operand of operands) {
    if (operand.kind === kind) for (const inner of operand.operands) flat.push(inner);
    else flat.push(operand);
  }
  return { kind, operands: flat };
}

/** The leaves, in the order of the query. `wanted` omits those that are negated. */
export function leavesOf(query: Query, which: "all" | "wanted"): Leaf[] {
  const leaves: Leaf[] = [];
  const visit = (node: Query, negated: boolean): void => {
    if (node.kind === "not") visit(node.operand, !negated);
    else if (node.kind !== "leaf") for (const operand of node.operands) visit(operand, negated);
    else if (which === "all" || !negated) leaves.push(node);
  };
  visit(query, false);
  return leaves;
}

/** The index word, if the leaf is just that. */
export function plainWordOf({ slots }: Pick<Leaf, "slots">): string | undefined {
  const term = slots[0].terms[0];
  return slots.length === 1 && slots[0].terms.length === 1 && term.kind === "word" ? term.text : undefined;
}
