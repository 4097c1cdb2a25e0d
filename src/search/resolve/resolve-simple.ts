import type { Clause } from "../../query/syntax-tree.js";
import { combine, type Query } from "../query.js";
import { type QueryToken, show } from "./query-tokens.js";
import { Question } from "./question.js";
import type { QueryDefaults, QueryPart, Resolution } from "./resolution.js";

const SIGNS = { required: ["+"], excluded: ["-"], plain: [] } as const;

interface ResolvedClause extends Clause {
  readonly fields: readonly string[];
  readonly tokens: readonly QueryToken[];
  /** Set for a word without a sign or quotes. */
  readonly text?: string;
}

/** Undefined if no word is left. */
export async function resolveSimple(
  clauses: readonly Clause[],
  resolution: Resolution,
  { fields: defaultFields, defaultOperator, phraseDelimiter }: QueryDefaults,
): Promise<Query | undefined> {
  const resolved: ResolvedClause[] = [];
  for (const clause of clauses) {
    const { presence, field, operand } = clause;
    const fields = field === undefined ? defaultFields : [resolution.field(field)];
    const tokens = await resolution.tokensOf(operand, fields);
    const text = presence === "plain" && operand.kind === "word" ? operand.text : undefined;
    if (tokens.length > 0) resolved.push({ ...clause, fields, tokens, text });
  }
  const question = resolution.analyser.schema.search.rankQuestions
    ? questionOf(resolved, resolution, defaultOperator)
    : undefined;
  const found: Record<Clause["presence"], Query[]> = { required: [], excluded: [], plain: [] };
  const plainTokens = resolved.flatMap(({ text, tokens }) => (text === undefined ? [] : tokens));
  for (const { presence, field, operand, fields, tokens, text } of resolved) {
    // `e-mail` is a phrase. Text without spaces between its words gives no such hint.
    const isPhrase = operand.kind === "phrase" || (tokens.length > 1 && !tokens.some((token) => token.unspaced));
    const isQuestion = question !== undefined && text !== undefined;
    const shown = isPhrase && !isQuestion ? [phraseDelimiter, ...show(tokens), phraseDelimiter] : show(tokens);
    resolution.shown.push(...SIGNS[presence], ...(field === undefined ? [] : [field, "="]), ...shown);
    let sought: QueryPart[];
    if (isQuestion) sought = await question.read({ text, tokens }, fields);
    else if (isPhrase) sought = [{ query: resolution.phraseQuery(tokens, fields), tokens }];
    else sought = [{ query: await resolution.allWords(tokens, fields, presence === "excluded"), tokens }];
    const role = presence === "plain" && defaultOperator === "and" ? "required" : presence;
    for (const each of sought) {
      found[role].push(text === undefined ? each.query : await resolution.withLongSynonyms(each, plainTokens, fields));
    }
  }
  const { required, excluded, plain } = found;
  const anyPlain = plain.length > 0 ? [combine("or", plain)] : [];
  const exclusions = excluded.map((operand): Query => ({ kind: "not", operand }));
  const conditions = [...(required.length > 0 ? required : anyPlain), ...exclusions];
  if (conditions.length === 0) return undefined;
  const query = combine("and", conditions);
  return required.length > 0 && plain.length > 0 ? { kind: "prefer", operands: [query, anyPlain[0]] } : query;
}

function questionOf(clauses: readonly ResolvedClause[], resolution: Resolution, operator: "and" | "or"): Question {
  const words = clauses.flatMap(({ text, tokens }) => (text === undefined ? [] : { text, tokens }));
  const hasOthers = clauses.some(({ text, presence }) => text === undefined && presence !== "excluded");
  return new Question(words, hasOthers, resolution, operator);
}
