import type { Clause } from "../../query/syntax-tree.js";
import { combine, type Query } from "../query.js";
import { allWords, type Meaning, type Resolution } from "./resolution.js";

import { queryOf, show } from "./word-resolver.js";

const SIGNS = { required: ["+"], excluded: ["-"], plain: [] } as const;

/** Undefined if no word is left. */
export function resolveSimple(
  clauses: readonly Clause[],
  resolution: Resolution,
  { fields: defaultFields, defaultOperator, phraseDelimiter }: Meaning,
): Query | undefined {
  const found: Record<Clause["presence"], Query[]> = { required: [], excluded: [], plain: [] };
  for (const { presence, field, operand } of clauses) {
    const fields = field === undefined ? defaultFields : [resolution.field(field)];
    const places = resolution.placesOf(operand, fields);
    if (places.length === 0) continue;
    // `e-mail` is a phrase. Text without spaces between its words gives no such hint.
    const isPhrase = operand.kind === "phrase" || (places.length > 1 && !places.some((place) => place.unspaced));
    const shown = isPhrase ? [phraseDelimiter, ...show(places), phraseDelimiter] : show(places);
    resolution.shown.push(...SIGNS[presence], ...(field === undefined ? [] : [field, "="]), ...shown);
    const role = presence === "plain" && defaultOperator === "and" ? "required" : presence;
    found[role].push(isPhrase ? queryOf(places, fields) : allWords(places, fields));
  }
  const { required, excluded, plain } = found;
  const anyPlain = plain.length > 0 ? [combine("or", plain)] : [];
  const exclusions = excluded.map((operand): Query => ({ kind: "not", operand }));
  const conditions = [...(required.length > 0 ? required : anyPlain), ...exclusions];
  if (conditions.length === 0) return undefined;
  const query = combine("and", conditions);
  return required.length > 0 && plain.length > 0 ? { kind: "prefer", operands: [query, anyPlain[0]] } : query;
}
