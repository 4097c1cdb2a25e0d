import type { Expression, Phrase, Word } from "../../query/syntax-tree.js";
import { combine, type Query } from "../query.js";
import { show } from "./query-tokens.js";
import type { QueryDefaults, Resolution } from "./resolution.js";

/** A part of a query, and how `# Parsed Words:` shows it. */
interface Part {
  readonly query: Query;
  readonly shown: readonly string[];
  /** It needs brackets inside another part. */
  readonly compound?: boolean;
}

const JOINERS = { and: "and", or: "or", near: "<near>", prefer: "<prefer>" } as const;

/** Undefined if no word is left. An operator goes with a word that the rules drop. */
export async function resolveAdvanced(
  expression: Expression | undefined,
  resolution: Resolution,
  defaults: QueryDefaults,
): Promise<Query | undefined> {
  const part = expression && (await partOf(expression, resolution, defaults));
  resolution.shown.push(...(part?.shown ?? []));
  return part?.query;
}

function bracketed({ shown, compound }: Part): readonly string[] {
  return compound ? ["(", ...shown, ")"] : shown;
}

async function partOf(node: Expression, resolution: Resolution, defaults: QueryDefaults): Promise<Part | undefined> {
  if (node.kind === "word" || node.kind === "phrase") return wordsPart(node, resolution, defaults);
  if (node.kind === "field") {
    const part = await partOf(node.operand, resolution, {
      ...defaults,
      fields: [resolution.field(node.name, node.start)],
    });
    return part && { query: part.query, shown: [node.name, "=", ...bracketed(part)] };
  }
  if (node.kind === "not") {
    const part = await partOf(node.operand, resolution, { ...defaults, excluded: true });
    return part && { query: { kind: "not", operand: part.query }, shown: ["not", ...bracketed(part)] };
  }
  const parts: Part[] = [];
  for (const operand of node.operands) {
    const part = await partOf(operand, resolution, defaults);
    if (part !== undefined) parts.push(part);
  }
  if (parts.length < 2) return parts[0];
  const queries = parts.map(({ query }) => query);
  const shown = parts.flatMap((part) => [JOINERS[node.kind], ...bracketed(part)]).slice(1);
  const query: Query =
    node.kind === "near" || node.kind === "prefer"
      ? { ...node, operands: [queries[0], queries[1]] }
      : combine(node.kind, queries);
  return { query, shown, compound: true };
}

async function wordsPart(
  operand: Word | Phrase,
  resolution: Resolution,
  defaults: QueryDefaults,
): Promise<Part | undefined> {
  const { fields, phraseDelimiter } = defaults;
  const tokens = await resolution.tokensOf(operand, fields);
  if (tokens.length === 0) return undefined;
  // `e-mail` is a phrase. Text without spaces between its words gives no such hint.
  const isPhrase = tokens.length > 1 && (operand.kind === "phrase" || !tokens.some((token) => token.unspaced));
  return isPhrase
    ? { query: resolution.phraseQuery(tokens, fields), shown: [phraseDelimiter, ...show(tokens), phraseDelimiter] }
    : { query: await resolution.allWords(tokens, fields, defaults.excluded), shown: show(tokens) };
}
