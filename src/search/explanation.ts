// The option `explain`: a hit's score as the sum of its parts.
import { SwishError } from "../model/errors.js";
import type { Leaf, Term } from "./query.js";
import type { Candidate, Collection } from "./reader.js";
import type { Explanation, ScorePart } from "./search-result.js";

/** Adding the same scores in another order changes the sum by less than this share. */
const ROUNDING = 1e-9;

function textOfTerm(term: Term): string {
  if (term.kind === "pattern") return term.parts.join("?") + (term.open ? "*" : "");
  return term.text + { word: "", prefix: "*", similar: "~" }[term.kind];
}

function textOf({ slots }: Leaf): string {
  const text = slots.map(({ terms }) => terms.map(textOfTerm).join("|")).join(" ");
  return slots.length > 1 ? `"${text}"` : text;
}

export function explanationOf(candidate: Candidate, collection: Collection, location: string): Explanation {
  if (collection.explain === undefined) {
    throw new SwishError("unsupported", `'${location}' is ranked by its server, so its scores cannot be explained`);
  }
  const parts = collection.explain(candidate).map(({ leaves, scorer, score, ...counts }): ScorePart => {
    const { weight, docFreq, averageLength } = scorer;
    const kind = leaves.length > 1 ? "proximity" : "term";
    return {
      kind,
      score,
      terms: leaves.map(textOf),
      field: leaves[0].field,
      weight,
      docFreq,
      ...counts,
      averageLength,
    };
  });
  const rest = parts.reduce((left, { score }) => left - score, candidate.score);
  if (Math.abs(rest) > ROUNDING * candidate.score) parts.push({ kind: "path", score: rest });
  return { score: candidate.score, parts };
}
