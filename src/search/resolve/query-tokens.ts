// The tokens of a query after the word rules, and the leaves that are built from them.
import { withoutSuffix } from "../../words/languages/languages.js";
import type { QueryTerm } from "../../words/word-rules.js";
import { combine, type Leaf, leafOf, type Query, type Slot, type Term } from "../query.js";

/** One position of a query, with the index terms that may stand there. */
export interface QueryToken {
  readonly position: number;
  readonly terms: readonly Term[];
  /** As `# Parsed Words:` shows it. */
  readonly shown: readonly string[];
  /** Part of an unspaced run. */
  readonly unspaced: boolean;
  /** What the word rules made of the word that was typed, if it is to be matched as a whole. */
  readonly typed?: QueryTerm;
  /** The compound that begins here, as one word in place of `length` tokens. `terms` is empty if the index lacks it. */
  readonly whole?: { readonly terms: readonly Term[]; readonly length: number };
  /** How many positions the word may span in documents, other than one: `javascript` spans two as `JavaScript`. */
  readonly widths?: readonly number[];
  /** Leaves that raise a document which spells it as it was typed. */
  readonly bonuses?: readonly Query[];
  /** A further query that must match. A prefix needs one when its stems also belong to words without that prefix. */
  readonly condition?: Query;
}

/** A phrase with many compounds is sought in this many ways at most. */
const MOST_PHRASINGS = 8;

export function termsOf(words: readonly string[], kind: "word" | "prefix" = "word"): Term[] {
  return words.map((text) => ({ kind, text }));
}

export function tokenOf(position: number, words: readonly string[], kind: "word" | "prefix"): QueryToken {
  const star = kind === "prefix" ? "*" : "";
  const forms = words.length === 1 ? [withoutSuffix(words[0])] : [...new Set(words.map(withoutSuffix))];
  const shown =
    forms.length <= 1 ? [forms[0] + star] : ["(", ...forms.flatMap((word) => ["or", word]).slice(1), `)${star}`];
  return { position, terms: termsOf(words, kind), shown, unspaced: false };
}

/** One character of unspaced text, such as Chinese. It matches the indexed bigrams that begin with it. */
export function characterToken(position: number, character: string): QueryToken {
  return { position, terms: [{ kind: "prefix", text: character, unspaced: true }], shown: [character], unspaced: true };
}

/** Divides tokens into words, each of which is one token, a compound or a whole unspaced run. */
export function wordsAmong(tokens: readonly QueryToken[]): QueryToken[][] {
  if (tokens.length === 1) return [[tokens[0]]];
  const words: QueryToken[][] = [];
  for (const [index, token] of tokens.entries()) {
    const word = words.at(-1) ?? [];
    if ((token.unspaced && tokens[index - 1]?.unspaced) || word.length < (word[0]?.whole?.length ?? 0))
      word.push(token);
    else words.push([token]);
  }
  return words;
}

/** Whether a token is the next bigram of the same unspaced run. */
export function overlaps(before: QueryToken | undefined, token: QueryToken): boolean {
  return (
    token.unspaced &&
    before?.unspaced === true &&
    before.terms[0].kind === "word" &&
    before.position === token.position - 1
  );
}

/** Adds the tokens to `shown` as `# Parsed Words:` has them, with the pairs of an unspaced run joined again. */
export function show(tokens: readonly QueryToken[], shown: string[] = []): string[] {
  let before: QueryToken | undefined;
  for (const token of tokens) {
    if (overlaps(before, token)) shown[shown.length - 1] += [...token.shown[0]].at(-1);
    else for (const word of token.shown) shown.push(word);
    before = token;
  }
  return shown;
}

/** The ways to write the tokens from `index` on as a phrase that starts at `offset`: compounds whole, or in parts. */
function* phrasings(tokens: readonly QueryToken[], index: number, offset: number): Generator<Slot[]> {
  const { terms, whole, widths = [] } = tokens[index];
  const ways = [{ terms, length: 1, width: 1 }];
  if (whole?.terms.length && index + whole.length <= tokens.length) ways.push({ ...whole, width: 1 });
  if (index + 1 < tokens.length) ways.push(...widths.map((width) => ({ terms, length: 1, width })));
  for (const way of ways) {
    const slot = { offset, terms: way.terms };
    const next = index + way.length;
    if (next === tokens.length) yield [slot];
    else {
      const step = tokens[next].position - tokens[next - 1].position + way.width - 1;
      for (const rest of phrasings(tokens, next, offset + step)) yield [slot, ...rest];
    }
  }
}

/** The tokens as a phrase, or one word, in any of the fields. */
export function queryOf(tokens: readonly QueryToken[], fields: readonly string[]): Query {
  const forms: Slot[][] = [];
  const term = tokens[0].terms[0];
  // A word as typed counts a second time, and so outranks its neighbours in spelling.
  if (tokens.length === 1 && term.kind === "similar") forms.push([{ offset: 0, terms: termsOf([term.text]) }]);
  if (tokens.some(({ whole, widths }) => whole || widths)) {
    for (const slots of phrasings(tokens, 0, 0)) if (forms.push(slots) === MOST_PHRASINGS) break;
  } else {
    forms.push(tokens.map(({ position, terms }) => ({ offset: position - tokens[0].position, terms })));
  }
  const last = tokens[tokens.length - 1];
  // A pair of unspaced characters covers the next position too.
  const overhang = last.unspaced && last.terms[0].kind === "word" ? 1 : 0;
  const leaves: Query[] = [];
  for (const field of fields) {
    for (const slots of forms) leaves.push(leafOf(field, slots, slots[slots.length - 1].offset + overhang));
  }
  return combine("or", leaves);
}

export function bonusOf(field: string, terms: readonly Term[], boost: number): Leaf {
  return { ...leafOf(field, [{ offset: 0, terms }]), boost };
}

/** The query with each leaf's weight multiplied. */
export function boosted(query: Query, factor: number): Query {
  if (query.kind === "leaf") return { ...query, boost: (query.boost ?? 1) * factor };
  if (query.kind !== "and" && query.kind !== "or") return query;
  return { kind: query.kind, operands: query.operands.map((operand) => boosted(operand, factor)) };
}
