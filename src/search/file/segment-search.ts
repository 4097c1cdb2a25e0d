import type { Leaf } from "../query.js";
import type { ScoredPart } from "../reader.js";
import type { BestMatches } from "./best-matches.js";
import { intersectionWork, type Kernel, type Slice, slicesOf } from "./kernel.js";
import {
  alternativesOf,
  type Clause,
  type PlannedQuery,
  type QueryPlan,
  type UnevenUnion,
  unevenUnionOf,
} from "./query-plan.js";
import { ScorerTree } from "./scorer-tree.js";
import type { PlacedSegment } from "./segment-document.js";
import { inKernel, SegmentLeaf, type SegmentScope } from "./segment-leaf.js";

/** A part of a score is an id (a leaf's, or -1 minus a pair's index), frequency, inTitle, length and score. */
const PART_NUMBERS = 5;

/** How the best matches are found. With no clauses, every match is scored. */
interface Ranking {
  readonly clauses: readonly Clause[];
  readonly skips: boolean;
  /** The matches that passed the filters. */
  readonly within?: Int32Array;
}

/** Hands one segment's part of a search to the kernel's collectors, a slice at a time. */
export class SegmentSearch {
  readonly placed: PlacedSegment;
  readonly #scope: SegmentScope;
  readonly #leaves = new Map<string, SegmentLeaf>();

  constructor(placed: PlacedSegment, scope: SegmentScope) {
    this.placed = placed;
    this.#scope = scope;
  }

  /** Call this for each leaf of the query, and count what it gives, before anything is collected. */
  addLeaf(leaf: Leaf): SegmentLeaf {
    const found = new SegmentLeaf(leaf, this.#scope);
    this.#leaves.set(leaf.key, found);
    return found;
  }

  /** A lower bound on the number of matches. */
  fewestMatches(query: PlannedQuery): number {
    return alternativesOf(query).reduce((most, { leaf }) => Math.max(most, this.#leafOf(leaf).docFreq), 0);
  }

  /** The slices to search: none if the segment lacks a word that every match needs. */
  slices(plan: QueryPlan): Slice[] {
    const work = this.#workOf(plan.root);
    let terms = 0;
    for (const { leaf, needsPositions } of plan.leaves) terms += this.#leafOf(leaf).termsOpened(needsPositions);
    return work === 0 ? [] : slicesOf(this.#scope.segment, terms, work);
  }

  /** About how many bytes it reads, or 0 if nothing matches. An intersection reads little beyond what its lead offers. */
  #workOf(query: PlannedQuery): number {
    if (query.kind === "leaf") return this.#leafOf(query.leaf).bytesRead(query.needsPositions);
    let [least, sum] = [Infinity, 0];
    for (const operand of query.operands) {
      const work = this.#workOf(operand);
      if (work === 0 && query.kind === "prefer" && sum === 0) return 0;
      least = Math.min(least, work);
      sum += work;
    }
    if (query.kind === "not") return sum + this.#scope.segment.documentCount;
    return query.kind === "or" || query.kind === "prefer" ? sum : intersectionWork(least, sum, query.operands.length);
  }

  /** The counts of a segment's slices add up to its matches. */
  countMatches(plan: QueryPlan, slice: Slice): number {
    const union = unevenUnionOf(plan.root);
    if (union !== undefined) return this.#countUnion(plan, slice, union);
    return this.#run(plan, slice, ({ exports }, tree) => exports.countMatches(tree.root));
  }

  /** The matches without the commonest leaf. The first slice counts all that have it, which the dictionary knows. */
  #countUnion(plan: QueryPlan, slice: Slice, union: UnevenUnion): number {
    const known = slice.from === 0 ? this.#leafOf(union.commonest.leaf).docFreq : 0;
    return known + this.#run(plan, slice, (_, tree) => tree.countOutside(union));
  }

  listMatches(plan: QueryPlan, slice: Slice): Int32Array {
    return this.#run(plan, slice, (kernel, tree) => {
      kernel.exports.listMatches(tree.root);
      return kernel.takeIntegers();
    });
  }

  /** Returns how many matches it met: all of them, unless it `skips`, which only a union can. */
  collectBest(plan: QueryPlan, slice: Slice, best: BestMatches, { clauses, skips, within }: Ranking): number {
    const { tables, documentCount } = this.#scope.segment;
    return this.#run(plan, slice, (kernel, tree) => {
      const root = tree.withProximity();
      tree.addClauses(clauses);
      const listed = within === undefined ? 0 : kernel.exports.listed(kernel.put(within), within.length);
      const tableEnds = kernel.put(tables.map(({ end }) => end));
      const count = Math.min(best.count, documentCount);
      const met = kernel.exports.collectBest(root, listed, skips, count, best.floor, tableEnds);
      best.add(this.placed, kernel.viewDoubles());
      return met;
    });
  }

  /** The matches must ascend. */
  scoreEach(plan: QueryPlan, slice: Slice, matches: ArrayLike<number>): Float64Array {
    return this.#run(plan, slice, (kernel, tree) => {
      kernel.exports.scoreEach(tree.withProximity(), kernel.put(matches), matches.length);
      return kernel.viewDoubles().slice();
    });
  }

  explain(plan: QueryPlan, document: number): ScoredPart[] {
    const numbers = this.#run(plan, { from: document, to: document + 1 }, (kernel, tree) => {
      kernel.exports.explain(tree.withProximity());
      return kernel.viewDoubles().slice();
    });
    const parts: ScoredPart[] = [];
    for (let at = 0; at < numbers.length; at += PART_NUMBERS) {
      const [id, frequency, inTitle, length, score] = numbers.subarray(at);
      const pair = id < 0 ? plan.pairs[-1 - id] : undefined;
      const leaves = pair ? [pair.one.leaf, pair.other.leaf] : [plan.leaves[id].leaf];
      parts.push({ leaves, scorer: (pair ?? plan.leaves[id]).scorer, frequency, inTitle, length, score });
    }
    return parts;
  }

  #leafOf({ key }: Leaf): SegmentLeaf {
    return this.#leaves.get(key) as SegmentLeaf;
  }

  #run<Result>(plan: QueryPlan, slice: Slice, collect: (kernel: Kernel, tree: ScorerTree) => Result): Result {
    return inKernel(this.#scope, slice, (kernel) =>
      collect(kernel, new ScorerTree(kernel, this.#scope.segment, slice, plan, this.#leaves)),
    );
  }
}
