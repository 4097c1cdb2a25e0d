import { SwishError } from "../model/errors.js";
import { EditDistance } from "./edit-distance.js";
import { leavesOf, type Query, type Term } from "./query.js";
import type { Completion } from "./search-result.js";

export function commonestFirst(one: Completion, other: Completion): number {
  return other.documents - one.documents || (one.word < other.word ? -1 : 1);
}

/** What all the words of a term begin with. */
export function fixedStartOf(term: Term): string {
  return term.kind === "pattern" ? term.parts[0] : term.kind === "similar" ? "" : term.text;
}

/** Tells whether an index word is one of the term's. */
export function termTest(term: Term): (word: string) => boolean {
  switch (term.kind) {
    case "word":
      return (word) => word === term.text;
    case "prefix":
      return (word) => word.startsWith(term.text);
    case "pattern": {
      const body = term.parts.map((part) => part.replace(/[\\^$.*+?()[\]{}|/]/g, "\\$&")).join(".");
      const pattern = new RegExp(`^${body}${term.open ? "" : "$"}`, "su");
      return (word) => pattern.test(word);
    }
    case "similar": {
      const distance = new EditDistance(term.text, term.edits);
      return (word) => distance.to(word) <= term.edits;
    }
  }
}

/** The terms that count toward a search's `wildcardLimit`. */
export function wildcardsOf(query: Query): { field: string; term: Term }[] {
  return leavesOf(query, "all").flatMap(({ field, slots }) =>
    slots.flatMap(({ terms }) => terms.filter(isWildcard).map((term) => ({ field, term }))),
  );
}

function isWildcard(term: Term): boolean {
  return term.kind === "pattern" || (term.kind === "prefix" && !term.unspaced);
}

export function tooManyWildcardWords(wildcardLimit: number): SwishError {
  const message = `The query's wildcards stand for more than ${wildcardLimit} words; put more letters before them`;
  return new SwishError("query-too-costly", message);
}
