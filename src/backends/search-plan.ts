// A query's words and wildcards as the tokens that a server can match.
import { SwishError } from "../model/errors.js";
import { type Leaf, leavesOf, type Query, type Term } from "../search/query.js";
import type { Selection } from "../search/reader.js";
import { tooManyWildcardWords, wildcardsOf } from "../search/terms.js";
import type { SearchPlan, ServerView, TokenSlot } from "./server.js";
import { inField, prefixPattern, wordToken } from "./tokens.js";
import { findWords } from "./vocabulary.js";

export async function planSearch(view: ServerView, selection: Selection): Promise<SearchPlan> {
  const { commit, fields } = view.state;
  await checkWildcards(view, selection);
  const planned = new Map<string, TokenSlot[]>();
  for (const { key, field, slots } of leavesOf(selection.query, "all")) {
    if (planned.has(key)) continue;
    const number = fields.findIndex(({ name }) => name === field);
    const tokenSlots: TokenSlot[] = [];
    for (const { offset, terms } of slots) {
      const patterns = new Set<string>();
      for (const term of number < 0 ? [] : terms) {
        for (const pattern of await patternsOf(view, field, term)) patterns.add(inField(number, pattern));
      }
      tokenSlots.push({ offset, patterns: [...patterns] });
    }
    planned.set(key, tokenSlots);
  }
  return { commit, structures: selection.structures, slotsOf: (leaf) => planned.get(leaf.key) ?? [] };
}

async function patternsOf(view: ServerView, field: string, term: Term): Promise<string[]> {
  if (term.kind === "word") return [wordToken(term.text)];
  const prefix = term.kind === "prefix" ? prefixPattern(term.text) : undefined;
  return prefix?.exact ? [prefix.pattern] : (await findWords(view, field, term)).map(({ word }) => wordToken(word));
}

async function checkWildcards(view: ServerView, { query, wildcardLimit }: Selection): Promise<void> {
  const wildcards = wildcardsOf(query);
  const allWords = Object.values(view.state.wordCounts).reduce((sum, count) => sum + count, 0);
  if (wildcards.length * allWords <= wildcardLimit) return;
  let allowance = wildcardLimit;
  for (const { field, term } of wildcards) {
    allowance -= (await findWords(view, field, term, allowance)).length;
    if (allowance < 0) throw tooManyWildcardWords(wildcardLimit);
  }
}

/** The two leaves of one field, any of which may be the ones that stand near each other. */
export function nearPairs({ operands }: Extract<Query, { kind: "near" }>): [Leaf, Leaf][] {
  const [ones, others] = operands.map(alternativesOf);
  return ones.flatMap((one) =>
    others.filter((other) => other.field === one.field).map((other): [Leaf, Leaf] => [one, other]),
  );
}

function alternativesOf(query: Query): Leaf[] {
  if (query.kind === "leaf") return [query];
  if (query.kind === "or") return query.operands.flatMap(alternativesOf);
  const what = query.kind === "near" ? "a chain of near" : "near beside a group with and or not";
  throw new SwishError("unsupported", `An index in a server cannot answer ${what}. Join pairs of words with and`);
}
