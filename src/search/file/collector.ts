import { firstWhere } from "../../storage/first-where.js";
import {
  type Candidate,
  type Collection,
  type CollectRequest,
  type FacetCount,
  isBestFirst,
  type Selection,
} from "../reader.js";
import type { TimeSlice } from "../time-slice.js";
import { BestMatches } from "./best-matches.js";
import { countFacet } from "./count-facet.js";
import { applyFilters } from "./filters.js";
import type { Slice } from "./kernel.js";
import type { Clause, QueryPlan } from "./query-plan.js";
import { SegmentDocument } from "./segment-document.js";
import type { SegmentSearch } from "./segment-search.js";
import { firstInOrder } from "./sorted-matches.js";

const STEPS_PER_KEY = 10;
/** MaxScore pays only with at least this many matches per wanted hit. It skips if filters pass one match in 8. */
const LEAST_MATCHES_PER_HIT = 12;
const MOST_MATCHES_PER_PASSED = 8;

/** Gathers all that a request wants, slice by slice: the total, the best matches, the first in an order, and facets. */
export class Collector {
  /** Filters, facets and orders read the tables of documents, which the kernel does not. */
  readonly needsEveryMatch: boolean;
  readonly #plan: QueryPlan;
  readonly #selection: Selection;
  readonly #request: CollectRequest;
  readonly #timeSlice: TimeSlice;
  readonly #isFiltered: boolean;
  readonly #isBestFirst: boolean;
  /** The top matches by score. Under any other order it keeps only the best one, by which ranks are scaled. */
  readonly #best: BestMatches | undefined;
  readonly #clauses: readonly Clause[];
  readonly #skips: boolean;
  readonly #sorted: Candidate[] = [];
  readonly #facets: FacetCount[][];
  #total = 0;
  #inSegment = 0;
  #isLowerBound = false;

  constructor(plan: QueryPlan, selection: Selection, request: CollectRequest, timeSlice: TimeSlice) {
    const { order, count, facets } = request;
    this.#plan = plan;
    this.#selection = selection;
    this.#request = request;
    this.#timeSlice = timeSlice;
    this.#isFiltered = selection.ranges.length > 0 || selection.pathPrefix !== "";
    this.#isBestFirst = order.length === 1 && isBestFirst(order);
    this.needsEveryMatch = this.#isFiltered || facets.length > 0 || (count > 0 && !this.#isBestFirst);
    this.#best = count === 0 ? undefined : new BestMatches(this.#isBestFirst ? count : 1);
    this.#clauses = this.#best && plan.root.estimate >= LEAST_MATCHES_PER_HIT * this.#best.count ? plan.clauses() : [];
    this.#skips = this.#clauses.length > 0 && plan.isUnion();
    this.#facets = facets.map(() => []);
  }

  collectInKernel(search: SegmentSearch, slice: Slice): void {
    const plan = this.#plan;
    const skips = this.#skips;
    const met = this.#best ? search.collectBest(plan, slice, this.#best, { clauses: this.#clauses, skips }) : 0;
    if (plan.root.kind === "leaf") return;
    const hasMetAll = this.#best !== undefined && !skips;
    const skipsCount = skips && this.#request.exactTotal === false;
    this.#isLowerBound ||= skipsCount;
    this.#inSegment += hasMetAll || skipsCount ? met : search.countMatches(plan, slice);
  }

  async collectListed(search: SegmentSearch, slice: Slice): Promise<void> {
    const matches = search.listMatches(this.#plan, slice);
    const inTables: Int32Array[] = [];
    let passed = 0;
    for (let start = 0, end = 0; start < matches.length; start = end) {
      const table = search.placed.segment.tableOf(matches[start]);
      end = firstWhere(matches.length, (place) => matches[place] >= table.end);
      const kept = applyFilters(matches.subarray(start, end), this.#selection, table).length;
      matches.copyWithin(passed, start, start + kept);
      if (kept > 0) inTables.push(matches.subarray(passed, passed + kept));
      passed += kept;
      if (this.#timeSlice.due(2 * (end - start))) await this.#timeSlice.pause();
    }
    this.#inSegment += passed;
    for (const [place, facet] of this.#request.facets.entries()) {
      for (const inTable of inTables) {
        for (const count of await countFacet(facet, search.placed, inTable, this.#timeSlice))
          this.#facets[place].push(count);
      }
    }
    if (passed === 0 || this.#best === undefined) return;
    search.collectBest(this.#plan, slice, this.#best, {
      clauses: this.#clauses,
      skips: this.#skips && matches.length <= MOST_MATCHES_PER_PASSED * passed,
      within: this.#isFiltered ? matches.subarray(0, passed) : undefined,
    });
    if (!this.#isBestFirst) await this.#collectSorted(search, slice, inTables);
  }

  /** Unless the order needs them all, only the matches that are picked get scores. */
  async #collectSorted(search: SegmentSearch, slice: Slice, inTables: readonly Int32Array[]): Promise<void> {
    const { order, count } = this.#request;
    const { placed } = search;
    const needsScores = order.some(({ by }) => by === "score");
    const picked: number[] = [];
    for (const matches of inTables) {
      const scores = needsScores ? search.scoreEach(this.#plan, slice, matches) : undefined;
      const table = placed.segment.tableOf(matches[0]);
      for (const place of firstInOrder(table, matches, order, count, scores)) picked.push(matches[place]);
      if (this.#timeSlice.due(4 * matches.length)) await this.#timeSlice.pause();
    }
    const scores = search.scoreEach(this.#plan, slice, picked);
    for (const [place, document] of picked.entries()) {
      const { documents, start } = placed.segment.tableOf(document);
      const keys = order.map(({ by }) =>
        typeof by === "string" ? undefined : documents.sortColumn(by).key(document - start),
      );
      this.#sorted.push(new SegmentDocument(placed, document, scores[place], keys));
      if (this.#timeSlice.due(STEPS_PER_KEY * order.length)) await this.#timeSlice.pause();
    }
  }

  /** Each operand of an `or` gives a lower bound on the total. For a query of one leaf that bound is exact. */
  endSegment(search: SegmentSearch): void {
    this.#total += Math.max(this.#inSegment, this.#isFiltered ? 0 : search.fewestMatches(this.#plan.root));
    this.#inSegment = 0;
  }

  finish(explain: Collection["explain"]): Collection {
    const best = this.#best?.matches ?? [];
    return {
      total: this.#total,
      isLowerBound: this.#isLowerBound,
      bestScore: best.reduce((most, { score }) => Math.max(most, score), 0),
      candidates: this.#isBestFirst ? best : this.#sorted,
      facets: this.#facets,
      load: SegmentDocument.load,
      explain,
    };
  }
}
