import type { Segment } from "../../storage/read/segment.js";
import type { Bm25Weight } from "../scoring.js";
import type { Address, Kernel, Slice } from "./kernel.js";
import type { Clause, PlannedLeaf, PlannedQuery, QueryPlan, UnevenUnion } from "./query-plan.js";
import type { SegmentLeaf } from "./segment-leaf.js";

/** Each field's positions are moved this far from the last one's, so that words of two fields are never near. */
const FIELD_SPACING = 2 ** 34;
const MAX_DISTANCE = 2 ** 32;

/** A query's scorers in the kernel, for one slice of one segment. They serve one collector. */
export class ScorerTree {
  readonly #kernel: Kernel;
  readonly #segment: Segment;
  readonly #slice: Slice;
  readonly #plan: QueryPlan;
  readonly #leaves: ReadonlyMap<string, SegmentLeaf>;
  // The fields met so far, and the first page of each one's lengths.
  readonly #fields: string[] = [];
  readonly #lengths: number[] = [];
  /** By the leaf's id. */
  readonly #occurrences: Address[] = [];
  #root = 0;

  constructor(
    kernel: Kernel,
    segment: Segment,
    slice: Slice,
    plan: QueryPlan,
    leaves: ReadonlyMap<string, SegmentLeaf>,
  ) {
    this.#kernel = kernel;
    this.#segment = segment;
    this.#slice = slice;
    this.#plan = plan;
    this.#leaves = leaves;
    const { k1, titleWeight, proximityWeight } = plan.scoring;
    kernel.exports.setScoring(k1, titleWeight, proximityWeight);
  }

  get root(): Address {
    this.#root ||= this.#build(this.#plan.root);
    return this.#root;
  }

  countOutside({ commonest, rest }: UnevenUnion): number {
    const isLeaf = rest.length === 1 && rest[0].kind === "leaf";
    return this.#kernel.exports.countOutside(
      this.#buildAny(rest, 0, rest.length),
      isLeaf,
      this.#open(commonest, false),
    );
  }

  /** Registers the proximity pairs, and returns the root. */
  withProximity(): Address {
    const { root } = this;
    const { exports } = this.#kernel;
    const paired: Address[] = [];
    const pairedLeaf = (planned: PlannedLeaf): Address => {
      paired[planned.id] ??= exports.pairedLeaf(
        planned.runsAhead ? this.#open(planned, true) : this.#occurrences[planned.id],
        planned.leaf.width,
      );
      return paired[planned.id];
    };
    for (const { one, other, scorer } of this.#plan.pairs) {
      exports.addPair(pairedLeaf(one), pairedLeaf(other), this.#bm25(scorer, one.leaf.field));
    }
    return root;
  }

  /** Registers the clauses for MaxScore, by which `collectBest` skips documents. */
  addClauses(clauses: readonly Clause[]): void {
    for (const { leaf, repeats, sureRepeats, suffices, bit, partners } of clauses) {
      const bm25 = this.#bm25(leaf.scorer, leaf.leaf.field, repeats);
      this.#kernel.exports.addClause(this.#open(leaf, false), bm25, repeats, sureRepeats, suffices, bit, partners);
    }
  }

  #build(query: PlannedQuery): Address {
    const { exports } = this.#kernel;
    switch (query.kind) {
      case "leaf": {
        const { id, leaf, scorer, needsPositions } = query;
        this.#occurrences[id] = this.#shared(query) ?? this.#open(query, needsPositions);
        const shift = this.#placeOf(leaf.field) * FIELD_SPACING + leaf.width;
        return exports.leaf(id, this.#occurrences[id], this.#bm25(scorer, leaf.field), shift);
      }
      case "or":
        return this.#buildAny(query.operands, 0, query.operands.length);
      case "not":
        return exports.not(this.#build(query.operands[0]));
      case "prefer":
        return exports.prefer(this.#build(query.operands[0]), this.#build(query.operands[1]));
      default: {
        const ofLeaves = query.operands.every(({ kind }) => kind === "leaf");
        const all = query.kind === "and" ? exports.and(ofLeaves) : exports.near(Math.min(query.distance, MAX_DISTANCE));
        for (const operand of query.operands) exports.addOperand(all, this.#build(operand));
        return all;
      }
    }
  }

  /** A word that the query repeats is decoded once. */
  #shared({ duplicateOf, leaf }: PlannedLeaf): Address | undefined {
    return duplicateOf && !this.#leaves.get(leaf.key)?.isTallied ? this.#occurrences[duplicateOf.id] : undefined;
  }

  #buildAny(operands: readonly PlannedQuery[], start: number, end: number): Address {
    if (end - start === 1) return this.#build(operands[start]);
    const middle = start + ((end - start) >> 1);
    return this.#kernel.exports.or(this.#buildAny(operands, start, middle), this.#buildAny(operands, middle, end));
  }

  #open({ leaf }: PlannedLeaf, withPositions: boolean): Address {
    return (this.#leaves.get(leaf.key) as SegmentLeaf).open(this.#kernel, this.#slice, withPositions);
  }

  #placeOf(field: string): number {
    const place = this.#fields.indexOf(field);
    if (place >= 0) return place;
    this.#lengths.push(this.#kernel.offerLengths(this.#segment, field));
    return this.#fields.push(field) - 1;
  }

  #bm25({ weight, damping, dampingPerWord }: Bm25Weight, field: string, repeats = 1): Address {
    const ceiling = repeats * weight * (this.#plan.scoring.k1 + 1);
    return this.#kernel.exports.bm25(ceiling, damping, dampingPerWord, this.#lengths[this.#placeOf(field)]);
  }
}
