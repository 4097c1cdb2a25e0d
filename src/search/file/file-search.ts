import type { Schema } from "../../config/schema.js";
import type { Pace } from "../pace.js";
import { type Leaf, leavesOf, plainWordOf, type Query } from "../query.js";
import type { Candidate, Collection, CollectRequest, FacetCount, Selection } from "../reader.js";
import { LeafScorer, Weighing } from "../scoring.js";
import { countFacet } from "./count-facet.js";
import { checkWildcards } from "./expand-term.js";
import { applyFilters } from "./filters.js";
import { FirstMatches } from "./first-matches.js";
import { choosePairs } from "./proximity.js";
import { type PlacedSegment, SegmentDocument } from "./segment-document.js";
import { SegmentSearch, type Weights } from "./segment-search.js";

/** One search over segments that share a schema. */
export class FileSearch {
  private readonly segments: readonly PlacedSegment[];
  private readonly searches: readonly SegmentSearch[];
  private readonly schema: Schema;
  private readonly selection: Selection;
  private readonly pace: Pace;

  constructor(segments: readonly PlacedSegment[], schema: Schema, selection: Selection, pace: Pace) {
    this.segments = segments;
    const { structures } = selection;
    const weighing = new Weighing(schema);
    this.searches = segments.map(({ segment }) => new SegmentSearch({ segment, structures, weighing, pace }));
    this.schema = schema;
    this.selection = selection;
    this.pace = pace;
  }

  /** How many documents hold each leaf. It comes before `collect`. */
  async countLeaves(): Promise<Map<string, number>> {
    const segments = this.segments.map(({ segment }) => segment);
    const leaves = leavesOf(this.selection.query, "all");
    if (leaves.some((leaf) => plainWordOf(leaf) === undefined))
      await checkWildcards(segments, this.selection, this.pace);
    const counts = new Map<string, number>();
    for (const leaf of leaves) {
      if (counts.has(leaf.key)) continue;
      let count = 0;
      for (const search of this.searches) count += await search.count(leaf);
      counts.set(leaf.key, count);
      if (this.pace.due(count + 100)) await this.pace.pause();
    }
    return counts;
  }

  async countOccurrences(): Promise<Map<string, number>> {
    const counts = new Map<string, number>();
    for (const leaf of leavesOf(this.selection.query, "wanted")) {
      let count = 0;
      for (const search of this.searches) count += await search.occurrences(leaf);
      counts.set(leaf.key, count);
    }
    return counts;
  }

  async collect(request: CollectRequest): Promise<Collection> {
    const { order, count } = request;
    const weights = weightsFor(this.schema, request);
    const pairs = choosePairs(this.selection.query, weights);
    const bestFirst = order.length === 1 && order[0].by === "score" && order[0].descending;
    const isFiltered = this.selection.ranges.length > 0 || this.selection.pathPrefix !== "";
    const candidates: Candidate[] = [];
    const facets = request.facets.map((): FacetCount[][] => []);
    let total = 0;
    let bestScore = 0;
    let floor = 0;
    for (const [place, search] of this.searches.entries()) {
      const placed = this.segments[place];
      const matches = await search.matches(this.selection.query, weights);
      if (isFiltered) await applyFilters(matches, this.selection, search.scope);
      total += matches.count;
      if (matches.count === 0) continue;
      for (const [which, facet] of request.facets.entries()) {
        facets[which].push(await countFacet(facet, placed, matches, this.pace));
      }
      if (count === 0) continue;
      const picker = new FirstMatches(search.scope, matches, pairs);
      const best = await (bestFirst ? picker.best(count, floor) : picker.best(1, bestScore));
      bestScore = Math.max(bestScore, best[0]?.score ?? 0);
      if (best.length === count) floor = best[count - 1].score;
      const columns = order.map(({ by }) => (typeof by === "string" ? undefined : placed.segment.sortColumn(by)));
      for (const { document, score } of bestFirst ? best : await picker.first(count, order)) {
        const keys = bestFirst ? undefined : columns.map((column) => column?.key(document));
        candidates.push(new SegmentDocument(placed, document, score, keys));
        if (this.pace.due(10)) await this.pace.pause();
      }
    }
    return { total, bestScore, candidates, facets: facets.map((counts) => counts.flat()) };
  }
}

function weightsFor(schema: Schema, request: CollectRequest): Weights {
  const { documents, leaves } = request.statistics;
  const scorers = new Map<Leaf, LeafScorer>();
  const estimates = new Map<Query, number>();
  const scorerOf = (leaf: Leaf): LeafScorer => {
    const scorer = scorers.get(leaf) ?? new LeafScorer(leaf, schema, request);
    scorers.set(leaf, scorer);
    return scorer;
  };
  const estimate = (query: Query): number => {
    if (query.kind === "leaf") return leaves.get(query.key) ?? 0;
    if (query.kind === "not") return documents + 1;
    let size = estimates.get(query);
    if (size === undefined) {
      const sizes = query.operands.map(estimate);
      size = query.kind === "or" ? sizes.reduce((sum, each) => sum + each) : Math.min(...sizes);
      estimates.set(query, size);
    }
    return size;
  };
  return { scorerOf, estimate };
}
