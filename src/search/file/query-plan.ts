// How a query is scored. It is the same in every segment, so that ranks do not depend on how an index is divided.
import type { Schema } from "../../config/schema.js";
import type { Leaf, Query } from "../query.js";
import type { CollectRequest, ScoringParameters } from "../reader.js";
import { Bm25Weight, DEFAULT_SCORING } from "../scoring.js";

/** Proximity pairs words that are at most this far apart in the query, and keeps the pairs of highest weight. */
const QUERY_REACH = 2;
const MAX_PAIRS = 12;
const FEW_ITEMS = 8;
/** Looking a document up costs as much as marking this many. A few look-ups cost less than counting the bitset. */
const LOOK_UP_COST = 48;
const FEW_LOOK_UPS = 4096;
/** MaxScore sees the leaves and not the operators, so skipping pays only if this share of their documents match. */
const LEAST_MATCHING_SHARE = 0.25;

/** One appearance of a leaf in the query. */
export interface PlannedLeaf {
  readonly kind: "leaf";
  /** Its place in `QueryPlan.leaves`. */
  readonly id: number;
  readonly leaf: Leaf;
  readonly scorer: Bm25Weight;
  readonly estimate: number;
  /** It is not negated. */
  readonly isWanted: boolean;
  /** The query may advance its iterator past a document that matches, so proximity needs a separate one. */
  readonly runsAhead: boolean;
  /** An earlier appearance of the same leaf, whose iterator it can share because neither runs ahead. */
  readonly duplicateOf: PlannedLeaf | undefined;
  needsPositions: boolean;
}

/** `estimate` is about how many documents match. The operands of `and` stand in the order that they are summed in. */
export type PlannedQuery =
  | PlannedLeaf
  | {
      readonly kind: Exclude<Query["kind"], "leaf">;
      readonly operands: readonly PlannedQuery[];
      readonly distance: number;
      readonly estimate: number;
    };

interface LeafPair {
  readonly one: PlannedLeaf;
  readonly other: PlannedLeaf;
  /** The weight of the commoner of the two leaves. */
  readonly scorer: Bm25Weight;
}

/** A leaf as MaxScore sees it: see assembly/max-score.ts. */
export interface Clause {
  readonly leaf: PlannedLeaf;
  /** How often the query has it. */
  repeats: number;
  /** How many of those add to the score of every match that holds it. */
  sureRepeats: number;
  /** Every document that holds it matches. */
  suffices: boolean;
  bit: number;
  partners: number;
}

interface PlanContext {
  readonly isWanted: boolean;
  readonly isOptional: boolean;
  readonly runsAhead: boolean;
  readonly isNear: boolean;
}

const AT_THE_ROOT: PlanContext = { isWanted: true, isOptional: false, runsAhead: false, isNear: false };

export class QueryPlan {
  readonly root: PlannedQuery;
  /** In the order of the query. */
  readonly leaves: PlannedLeaf[] = [];
  readonly pairs: readonly LeafPair[];
  readonly scoring: ScoringParameters;
  readonly #schema: Schema;
  readonly #request: CollectRequest;

  constructor(query: Query, schema: Schema, request: CollectRequest) {
    this.#schema = schema;
    this.#request = request;
    this.scoring = request.scoring ?? DEFAULT_SCORING;
    this.root = this.#plan(query, AT_THE_ROOT);
    this.pairs = this.leaves.length > 1 && this.scoring.proximityWeight > 0 ? choosePairs(this.leaves) : [];
    for (const { one, other } of this.pairs) one.needsPositions = other.needsPositions = true;
  }

  #plan(query: Query, around: PlanContext): PlannedQuery {
    const { documents, leaves } = this.#request.statistics;
    if (query.kind === "leaf") {
      const leaf: PlannedLeaf = {
        kind: "leaf",
        id: this.leaves.length,
        leaf: query,
        scorer: new Bm25Weight(query, this.#schema, this.#request),
        estimate: leaves.get(query.key) ?? 0,
        isWanted: around.isWanted,
        runsAhead: around.runsAhead,
        duplicateOf: around.runsAhead
          ? undefined
          : this.leaves.find(({ leaf, runsAhead }) => !runsAhead && leaf.key === query.key),
        needsPositions: around.isNear,
      };
      this.leaves.push(leaf);
      return leaf;
    }
    const { kind } = query;
    if (kind === "not") {
      const operand = this.#plan(query.operand, { ...around, isWanted: !around.isWanted, runsAhead: true });
      return { kind, operands: [operand], distance: 0, estimate: documents + 1 };
    }
    const operands = query.operands.map((operand, place) =>
      this.#plan(operand, {
        isWanted: around.isWanted,
        isOptional: around.isOptional || kind === "or" || (kind === "prefer" && place > 0),
        runsAhead: around.runsAhead || (around.isOptional && kind !== "or"),
        isNear: around.isNear || kind === "near",
      }),
    );
    if (kind === "and") sortBy(operands, ({ estimate }) => estimate);
    let estimate = operands[0].estimate;
    for (let place = 1; place < operands.length; place++) {
      estimate = kind === "or" ? estimate + operands[place].estimate : Math.min(estimate, operands[place].estimate);
    }
    return { kind, operands, distance: query.kind === "near" ? query.distance : 0, estimate };
  }

  /** Whether MaxScore should look for the best matches among the leaves' documents, and not in a list of all matches. */
  isUnion(): boolean {
    let postings = 0;
    for (const { isWanted, estimate } of this.leaves) if (isWanted) postings += estimate;
    return unionSize(this.root) >= LEAST_MATCHING_SHARE * postings;
  }

  /** The leaves that are not negated, in descending order of weight. */
  clauses(): Clause[] {
    const wanted = this.leaves.filter(({ isWanted }) => isWanted);
    sortBy(wanted, ({ scorer }) => -scorer.weight);
    const clauses: Clause[] = [];
    const placeOf = ({ leaf, scorer }: PlannedLeaf): number =>
      clauses.findIndex((clause) => clause.leaf.leaf.key === leaf.key && clause.leaf.scorer.weight === scorer.weight);
    for (const leaf of wanted) {
      let place = placeOf(leaf);
      if (place < 0)
        place = clauses.push({ leaf, repeats: 0, sureRepeats: 0, suffices: false, bit: 0, partners: 0 }) - 1;
      clauses[place].repeats++;
      if (!leaf.runsAhead) clauses[place].sureRepeats++;
    }
    for (const leaf of alternativesOf(this.root)) clauses[placeOf(leaf)].suffices = true;
    let bits = 0;
    for (const { one, other } of this.pairs) {
      const places = [placeOf(one), placeOf(other)];
      for (const place of places) clauses[place].bit ||= 1 << bits++;
      clauses[Math.max(places[0], places[1])].partners |= clauses[Math.min(places[0], places[1])].bit;
    }
    return clauses;
  }
}

/** An `or` of one common leaf and some rare operands. */
export interface UnevenUnion {
  readonly commonest: PlannedLeaf;
  readonly rest: readonly PlannedQuery[];
}

/** Where looking the rare documents up in the common leaf is quicker than marking all of them in a bitset. */
export function unevenUnionOf(query: PlannedQuery): UnevenUnion | undefined {
  if (query.kind === "prefer") return unevenUnionOf(query.operands[0]);
  if (query.kind !== "or") return undefined;
  const commonest = query.operands.reduce((one, other) => (other.estimate > one.estimate ? other : one));
  const rare = query.estimate - commonest.estimate;
  const pays = rare * LOOK_UP_COST <= commonest.estimate || (query.operands.length === 2 && rare <= FEW_LOOK_UPS);
  if (commonest.kind !== "leaf" || !pays) return undefined;
  return { commonest, rest: query.operands.filter((operand) => operand !== commonest) };
}

/** The leaves that make a document match by themselves. */
export function alternativesOf(query: PlannedQuery, found: PlannedLeaf[] = []): PlannedLeaf[] {
  if (query.kind === "leaf") found.push(query);
  else if (query.kind === "prefer") alternativesOf(query.operands[0], found);
  else if (query.kind === "or") for (const operand of query.operands) alternativesOf(operand, found);
  return found;
}

/** About how many documents match by holding some leaf: 0 for an intersection, and NaN if one may match with none. */
function unionSize(query: PlannedQuery): number {
  if (query.kind === "leaf") return query.estimate;
  if (query.kind === "not") return Number.NaN;
  if (query.kind === "prefer") return unionSize(query.operands[0]);
  if (query.kind === "or") return query.operands.reduce((sum, operand) => sum + unionSize(operand), 0);
  const sizes = query.operands.map(unionSize).filter((size) => !Number.isNaN(size));
  return sizes.length > 1 ? 0 : (sizes[0] ?? Number.NaN);
}

function isPairable({ leaf, isWanted }: PlannedLeaf): boolean {
  return isWanted && leaf.boost !== 0 && leaf.slots.every(({ terms }) => terms.every((term) => term.kind === "word"));
}

function choosePairs(leaves: readonly PlannedLeaf[]): LeafPair[] {
  const distinct = new Map<string, PlannedLeaf>();
  for (const planned of leaves) if (isPairable(planned)) distinct.set(planned.leaf.key, planned);
  const byField = new Map<string, PlannedLeaf[]>();
  for (const planned of distinct.values()) {
    const inField = byField.get(planned.leaf.field);
    if (inField) inField.push(planned);
    else byField.set(planned.leaf.field, [planned]);
  }
  const pairs: LeafPair[] = [];
  for (const inField of byField.values()) {
    for (let place = 0; place < inField.length; place++) {
      for (let next = place + 1; next <= place + QUERY_REACH && next < inField.length; next++) {
        const [one, other] = [inField[place], inField[next]];
        pairs.push({ one, other, scorer: one.scorer.weight < other.scorer.weight ? one.scorer : other.scorer });
      }
    }
  }
  return sortBy(pairs, ({ scorer }) => -scorer.weight).slice(0, MAX_PAIRS);
}

/** A stable sort, in place. Most queries have a few words, and for those `Array.sort` takes long to start. */
function sortBy<Item>(items: Item[], keyOf: (item: Item) => number): Item[] {
  if (items.length > FEW_ITEMS) return items.sort((one, other) => keyOf(one) - keyOf(other));
  for (let next = 1; next < items.length; next++) {
    const item = items[next];
    let place = next;
    for (; place > 0 && keyOf(items[place - 1]) > keyOf(item); place--) items[place] = items[place - 1];
    items[place] = item;
  }
  return items;
}
