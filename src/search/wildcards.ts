import { SwishError } from "../model/errors.js";
import { leavesOf, type Query, type Term } from "./query.js";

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
