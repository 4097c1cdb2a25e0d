import type { Schema } from "../../config/schema.js";
import { leavesOf } from "../query.js";
import type { Collection, CollectRequest, Selection, Statistics } from "../reader.js";
import type { TimeSlice } from "../time-slice.js";
import { Collector } from "./collector.js";
import { checkWildcards } from "./expand-term.js";
import { STEPS_PER_SLICE } from "./kernel.js";
import { QueryPlan } from "./query-plan.js";
import type { PlacedSegment } from "./segment-document.js";
import { SegmentSearch } from "./segment-search.js";

const STEPS_PER_LEAF = 100;
/** Where a segment has deletions, a word's live documents are counted. */
const DOCUMENTS_PER_STEP = 16;

/** One search over segments that share a schema. */
export class FileSearch {
  readonly #searches: readonly SegmentSearch[];
  readonly #schema: Schema;
  readonly #selection: Selection;
  readonly #timeSlice: TimeSlice;

  constructor(segments: readonly PlacedSegment[], schema: Schema, selection: Selection, timeSlice: TimeSlice) {
    const { structures } = selection;
    this.#searches = segments.map(
      (placed) => new SegmentSearch(placed, { segment: placed.segment, schema, structures, timeSlice }),
    );
    this.#schema = schema;
    this.#selection = selection;
    this.#timeSlice = timeSlice;
  }

  /** Gathers each leaf's statistics. Call it before `collect`. */
  async countLeaves(): Promise<Pick<Statistics, "leaves" | "occurrences">> {
    const { query, countsOccurrences } = this.#selection;
    const all = leavesOf(query, "all");
    if (all.some(({ slots }) => slots.some(({ terms }) => terms.some(({ kind }) => kind !== "word")))) {
      const segments = this.#searches.map(({ placed }) => placed.segment);
      await checkWildcards(segments, this.#selection, this.#timeSlice);
    }
    const leaves = new Map<string, number>();
    const occurrences = countsOccurrences ? new Map<string, number>() : undefined;
    for (const leaf of all) {
      if (leaves.has(leaf.key)) continue;
      let docFreq = 0;
      for (const search of this.#searches) {
        const found = search.addLeaf(leaf);
        if (!found.isCounted) await found.count();
        docFreq += found.docFreq;
        occurrences?.set(leaf.key, found.occurrences() + (occurrences.get(leaf.key) ?? 0));
      }
      leaves.set(leaf.key, docFreq);
      if (this.#timeSlice.due(STEPS_PER_LEAF + docFreq / DOCUMENTS_PER_STEP)) await this.#timeSlice.pause();
    }
    return { leaves, occurrences };
  }

  async collect(request: CollectRequest): Promise<Collection> {
    const plan = new QueryPlan(this.#selection.query, this.#schema, request);
    const collector = new Collector(plan, this.#selection, request, this.#timeSlice);
    for (const search of this.#searches) {
      for (const slice of search.slices(plan)) {
        if (collector.needsEveryMatch) await collector.collectListed(search, slice);
        else collector.collectInKernel(search, slice);
        if (this.#timeSlice.due(STEPS_PER_SLICE)) await this.#timeSlice.pause();
      }
      collector.endSegment(search);
    }
    return collector.finish(({ number }) => {
      const search = this.#searches.findLast(({ placed }) => placed.base < number) as SegmentSearch;
      return search.explain(plan, number - 1 - search.placed.base);
    });
  }
}
