// A whole query with the file's BM25 as its score. A token's own score is its frequency (see the index's settings).
import type { Schema } from "../../config/schema.js";
import { Structure } from "../../model/structure.js";
import { type Leaf, leavesOf, type Query } from "../../search/query.js";
import { structureExtras } from "../occurrence-weights.js";
import { nearPairs } from "../search-plan.js";
import type { ServerRequest } from "../server.js";
import type { Json } from "./cluster.js";
import { IS_DOCUMENT, lengthField } from "./layout.js";
import { anyOf, MAX_COUNTED_WORDS, type MatchQuery } from "./match-query.js";

/** OpenSearch takes 1,024 clauses unless it is told otherwise. Scoring makes do with less detail beyond this many. */
const SCORING_CLAUSES = 600;

/**
 * `Bm25.score` as two scripts, for the body and the title. A match whose occurrences were not counted counts as one.
 */
const BODY_SCORE = `double f = Math.max(_score, 1);
  return params.ceiling * f / (f + params.damping + params.dampingPerWord * doc[params.length].value);`;
const TITLE_SCORE = "return params.ceiling * _score / (_score + params.k1);";

function scripted(query: Json, source: string, params: Json): Json {
  return { script_score: { query, script: { source, params } } };
}

export class ScoredQuery {
  readonly #match: MatchQuery;
  readonly #request: ServerRequest;
  readonly #extras: readonly (readonly [flag: number, extra: number])[];
  readonly #countedWords: number;

  constructor(match: MatchQuery, request: ServerRequest, schema: Schema) {
    this.#match = match;
    this.#request = request;
    const extras = [...structureExtras(schema)];
    const words = SCORING_CLAUSES / leavesOf(request.query, "all").reduce((sum, { slots }) => sum + slots.length, 0);
    this.#extras = words >= extras.length + 3 ? extras : [];
    this.#countedWords = Math.max(Math.min(Math.floor((words - 1) / (this.#extras.length + 2)), MAX_COUNTED_WORDS), 0);
  }

  /** Where no score is wanted, a leaf is one clause. */
  of(query: Query, scored: boolean): Json {
    if (query.kind === "leaf") return scored ? this.#leaf(query) : this.#match.leaf(query);
    if (query.kind === "not") return { bool: { filter: IS_DOCUMENT, must_not: this.of(query.operand, false) } };
    const parts = query.operands.map((operand) => this.of(operand, scored));
    if (query.kind === "or") return anyOf(parts);
    if (query.kind === "prefer") return scored ? { bool: { must: parts[0], should: parts[1] } } : parts[0];
    if (query.kind !== "near") return { bool: { must: parts } };
    const filter = anyOf(nearPairs(query).map((pair) => this.#match.near(pair, query.distance)));
    return { bool: { must: parts, filter } };
  }

  #leaf(leaf: Leaf): Json {
    const { weight, damping, dampingPerWord, parameters } = this.#request.scorerOf(leaf);
    const { k1, titleWeight } = parameters;
    const filter = this.#match.leaf(leaf);
    if (weight === 0) return { bool: { filter } };
    const ceiling = weight * (k1 + 1);
    const counting = (flag?: number, boost?: number): Json[] =>
      this.#match.counting(leaf, this.#countedWords, flag, boost);

    const frequency = [...counting(), ...this.#extras.flatMap(([flag, extra]) => counting(flag, extra))];
    const constants = { ceiling, damping, dampingPerWord, length: lengthField(leaf.field) };
    const body = scripted({ bool: { filter, should: frequency } }, BODY_SCORE, constants);
    const inTitle = titleWeight === 0 ? [] : counting(Structure.title);
    if (inTitle.length === 0) return body;
    return {
      bool: { must: body, should: scripted(anyOf(inTitle), TITLE_SCORE, { ceiling: ceiling * titleWeight, k1 }) },
    };
  }
}
