import { type Leaf, leavesOf } from "../../search/query.js";
import type { TimeSlice } from "../../search/time-slice.js";
import { missingIndex, withinTimeLimit } from "../failures.js";
import type {
  SearchPlan,
  ServerAnswer,
  ServerIndex,
  ServerRequest,
  ServerView,
  WordFilter,
  WordRow,
} from "../server.js";
import { withoutField } from "../tokens.js";
import type { WordEntry } from "../vocabulary.js";
import { readHead, type Stored } from "./catalog.js";
import { backOff, type Cluster } from "./cluster.js";
import { collectHits, countFacet, rangeFilter, type Search } from "./collecting.js";
import { DataIndex, Superseded } from "./data-index.js";
import { type Head, labelOf, visibleIn } from "./layout.js";
import { anyOf, isPrefix, MAX_COUNTED_WORDS, MatchQuery } from "./match-query.js";
import { ScoredQuery } from "./scored-query.js";
import { StoredDocuments } from "./stored-documents.js";
import { readWords } from "./word-blocks.js";

const MAX_ATTEMPTS = 20;
const MAX_KEPT_ROWS = 100_000;

/** A commit, and the rows of its table of words that searches have asked for, by their pattern. */
interface Known {
  readonly head: Stored<Head>;
  readonly rows: Map<string, WordRow[]>;
  rowCount: number;
}

export class OpenSearchIndex implements ServerIndex {
  readonly labelOf = labelOf;
  readonly #cluster: Cluster;
  #known: Known | undefined;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  async read<Result>(timeSlice: TimeSlice, work: (view: ServerView) => Promise<Result>): Promise<Result> {
    const stopper = new AbortController();
    try {
      return await withinTimeLimit(timeSlice, this.#readOneCommit(work, stopper.signal));
    } catch (error) {
      stopper.abort();
      throw error;
    }
  }

  /** A run deletes what it has replaced only after its commit. So if the head is the same afterwards, nothing was missing. */
  async #readOneCommit<Result>(work: (view: ServerView) => Promise<Result>, signal: AbortSignal): Promise<Result> {
    let known = this.#known ?? (await this.#latest());
    for (let attempt = 0, since = Date.now(); attempt < MAX_ATTEMPTS; attempt++) {
      const result = work(new OpenSearchView(this.#cluster, known, signal));
      const isSuperseded = await result.then(
        () => false,
        (error) => error instanceof Superseded,
      );
      const latest = await this.#latest();
      if (latest.head.value.commit === known.head.value.commit) {
        // The head may come from a replica that is still taking over.
        if (!isSuperseded || Date.now() - since > this.#cluster.patience) return result;
        await backOff(attempt);
      }
      known = latest;
    }
    throw this.#cluster.failure("the index changes faster than this search can run");
  }

  async #latest(): Promise<Known> {
    const head = await readHead(this.#cluster);
    if (head === undefined) throw missingIndex(this.#cluster.location);
    const known = this.#known;
    if (known?.head.value.commit === head.value.commit) return known;
    this.#known = { head, rows: new Map(), rowCount: 0 };
    return this.#known;
  }

  async close(): Promise<void> {
    this.#cluster.close();
  }
}

class OpenSearchView extends StoredDocuments implements ServerView {
  readonly state: Head;
  readonly #known: Known;

  constructor(cluster: Cluster, known: Known, signal: AbortSignal) {
    super(new DataIndex(cluster, known.head.index, known.head.value, signal));
    this.state = known.head.value;
    this.#known = known;
  }

  bytes(): Promise<number | undefined> {
    return this.index.bytes();
  }

  async *words(filter: WordFilter): AsyncIterable<readonly WordRow[]> {
    const known = this.#known;
    const kept = known.rows.get(filter.pattern);
    if (kept) return yield kept;
    let all: WordRow[] | undefined = filter.pattern === "" ? undefined : [];
    const { index, generation } = this;
    for await (const rows of readWords({ index, generation }, filter)) {
      if (all && all.push(...rows) > MAX_KEPT_ROWS) all = undefined;
      yield rows;
    }
    if (all === undefined) return;
    if (known.rowCount > MAX_KEPT_ROWS) {
      known.rows.clear();
      known.rowCount = 0;
    }
    known.rows.set(filter.pattern, all);
    known.rowCount += all.length + 1;
  }

  /** The words of one of a plan's patterns, with their numbers in its field. */
  async #counts(name: string, pattern: string): Promise<{ token: string; documents: number; occurrences: number }[]> {
    const field = this.state.fields.findIndex((known) => known.name === name);
    const found = [];
    for await (const rows of this.words({ pattern: withoutField(pattern) })) {
      for (const { token, entry } of rows) {
        const [, documents, occurrences]: Required<WordEntry> = JSON.parse(entry);
        if (documents[field] > 0) found.push({ token, documents: documents[field], occurrences: occurrences[field] });
      }
    }
    return found;
  }

  async occurrences(plan: SearchPlan, leaf: Leaf): Promise<number | undefined> {
    const slots = plan.slotsOf(leaf);
    if (slots.length === 1 && plan.structures === 0) {
      const words = await Promise.all(slots[0].patterns.map((pattern) => this.#counts(leaf.field, pattern)));
      return [...new Map(words.flat().map(({ token, occurrences }) => [token, occurrences])).values()].reduce(
        (a, b) => a + b,
        0,
      );
    }
    const counting = (await this.#matchQuery(plan, [leaf])).counting(leaf, MAX_COUNTED_WORDS);
    if (counting.length === 0) return undefined;
    const query = { bool: { ...visibleIn(this.generation).bool, must: anyOf(counting) } };
    const search = { query, size: 0, aggs: { all: { sum: { script: "_score" } } } };
    const { aggregations } = await this.index.search<unknown, { all: { value: number } }>(search);
    return Math.round(aggregations.all.value);
  }

  /** `expanded` are the leaves whose prefixes must be spelled out. */
  async #matchQuery(plan: SearchPlan, expanded: readonly Leaf[]): Promise<MatchQuery> {
    const expansions = new Map<string, string[]>();
    for (const leaf of expanded) {
      for (const pattern of plan.slotsOf(leaf).flatMap(({ patterns }) => patterns.filter(isPrefix))) {
        const words = await this.#counts(leaf.field, pattern);
        words.sort((one, other) => other.documents - one.documents || (one.token < other.token ? -1 : 1));
        expansions.set(
          pattern,
          words.map(({ token }) => token),
        );
      }
    }
    return new MatchQuery(plan, expansions, this.state.schema);
  }

  async count(plan: SearchPlan, leaf: Leaf): Promise<number> {
    const match = await this.#matchQuery(plan, leaf.slots.length > 1 ? [leaf] : []);
    return this.index.count(visibleIn(this.generation, match.leaf(leaf)));
  }

  async search(plan: SearchPlan, request: ServerRequest): Promise<ServerAnswer> {
    const { state, generation } = this;
    const queries = new ScoredQuery(
      await this.#matchQuery(plan, leavesOf(request.query, "all")),
      request,
      state.schema,
    );
    const ranges = request.ranges.map((range) => rangeFilter(state, range));
    const unscored = visibleIn(generation, queries.of(request.query, false), ...ranges);
    const query =
      request.count === 0
        ? unscored
        : { bool: { ...visibleIn(generation, ...ranges).bool, must: queries.of(request.query, true) } };
    const search: Search = (body) => this.index.search(body);
    const [found, facets] = await Promise.all([
      collectHits(search, state, request, query),
      Promise.all(request.facets.map((facet) => countFacet(search, state, facet, unscored))),
    ]);
    return { ...found, facets };
  }
}
