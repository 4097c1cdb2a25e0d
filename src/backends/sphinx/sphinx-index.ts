import { SwishError } from "../../model/errors.js";
import type { Leaf } from "../../search/query.js";
import type { TimeSlice } from "../../search/time-slice.js";
import { inBatches } from "../batches.js";
import { missingIndex, withinTimeLimit } from "../failures.js";
import type {
  FoundDocument,
  SearchPlan,
  ServerAnswer,
  ServerIndex,
  ServerRequest,
  ServerView,
  WordFilter,
  WordRow,
} from "../server.js";
import { PATH_KEY } from "../sort-keys.js";
import { readDetails } from "../stored-forms.js";
import { labelOf } from "../tokens.js";
import { similarityCondition } from "../vocabulary.js";
import type { Cluster } from "./cluster.js";
import {
  findDocuments,
  foundDocument,
  type Head,
  headIn,
  matchAny,
  readStateRows,
  stampFault,
  visibleDocuments,
  visibleWords,
} from "./head.js";
import { MatchText } from "./match-text.js";
import { keyColumn } from "./sorting.js";
import { SphinxSearch } from "./sphinx-search.js";
import { onAllNodes, type SideTable, sideTable, WORD_MARK } from "./tables.js";

const MAX_ATTEMPTS = 10;
/** A node's whole answer must fit in 128 MB, and a text may have 4. */
const TEXTS_PER_FETCH = 30;

export class SphinxIndex implements ServerIndex {
  readonly #cluster: Cluster;
  #head: Head | undefined;

  constructor(cluster: Cluster) {
    this.#cluster = cluster;
  }

  read<Result>(timeSlice: TimeSlice, work: (view: ServerView) => Promise<Result>): Promise<Result> {
    return withinTimeLimit(timeSlice, this.#readSteadily(timeSlice, work));
  }

  /** A commit deletes what it has replaced, so an answer counts only if the head is still the one that it was for. */
  async #readSteadily<Result>(timeSlice: TimeSlice, work: (view: ServerView) => Promise<Result>): Promise<Result> {
    let head = this.#head ?? (await this.#readHead());
    for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
      const view = new SphinxView(this.#cluster, head);
      const [outcome] = await Promise.allSettled([(async () => work(view))()]);
      timeSlice.check();
      head = await this.#readHead();
      if (head.commit !== view.state.commit) continue;
      if (outcome.status === "rejected") throw outcome.reason;
      return outcome.value;
    }
    throw new SwishError("index-changed", `The index changed ${MAX_ATTEMPTS} times during one search. Search again`);
  }

  async #readHead(isRetry = false): Promise<Head> {
    const rows = await readStateRows(this.#cluster);
    const head = headIn(rows, this.#cluster);
    if (head === undefined) throw missingIndex(this.#cluster.location);
    const fault = stampFault(rows, head, this.#cluster);
    // The nodes are not read at one instant, and a commit may have come between.
    if (fault && !isRetry) return this.#readHead(true);
    if (fault) throw fault;
    this.#head = head;
    return head;
  }

  async close(): Promise<void> {
    this.#cluster.close();
  }
}

class SphinxView implements ServerView {
  readonly state: Head;
  readonly #cluster: Cluster;

  constructor(cluster: Cluster, head: Head) {
    this.state = head;
    this.#cluster = cluster;
  }

  #table(table: SideTable): string {
    return onAllNodes(sideTable(this.#cluster.index, table, this.state.side));
  }

  async bytes(): Promise<undefined> {
    return undefined;
  }

  async *words({ pattern, similar }: WordFilter): AsyncIterable<readonly WordRow[]> {
    const conditions = [visibleWords(this.state)];
    if (pattern !== "") conditions.unshift(matchAny([WORD_MARK + pattern]));
    if (similar) conditions.push("fits = 1");
    const columns = `id, token, entry${similar ? `, ${similarityCondition(similar)} AS fits` : ""}`;
    for await (const rows of this.#cluster.first.scan(this.#table("words"), columns, conditions.join(" AND "))) {
      yield rows.map(({ token, entry }) => ({ token, entry }));
    }
  }

  async find(label: string): Promise<FoundDocument | undefined> {
    return (await findDocuments(this.#cluster, this.state, [label]))[0];
  }

  async texts(labels: readonly string[]): Promise<Map<string, Buffer>> {
    const texts = new Map<string, Buffer>();
    for (const batch of inBatches(labels, TEXTS_PER_FETCH)) {
      const found = await findDocuments(this.#cluster, this.state, batch);
      const labelsById = new Map(
        found.map(({ number, details }) => [String(number), labelOf(readDetails(details).path)]),
      );
      const ids = `id IN (${[0, ...labelsById.keys()]})`;
      for (const { id, stored_text } of await this.#cluster.first.all(this.#table("stored"), "id, stored_text", ids)) {
        if (stored_text) texts.set(labelsById.get(id) ?? "", Buffer.from(stored_text, "base64"));
      }
    }
    return texts;
  }

  async outerDocuments(): Promise<FoundDocument[]> {
    const from = `FROM ${this.#table("documents")} WHERE ${visibleDocuments(this.state)}`;
    const ends = ["ASC", "DESC"].map((direction) =>
      this.#cluster.first.select(`SELECT id, details ${from} ORDER BY ${keyColumn(PATH_KEY)} ${direction} LIMIT 1`),
    );
    return (await Promise.all(ends)).flatMap(({ rows }) => rows.map(foundDocument));
  }

  async count(plan: SearchPlan, leaf: Leaf): Promise<number> {
    const condition = `${matchAny([new MatchText(this.state, plan).of(leaf)])} AND ${visibleDocuments(this.state)}`;
    const statement = `SELECT id FROM ${this.#table("documents")} WHERE ${condition} LIMIT 1 OPTION ranker = none`;
    return (await this.#cluster.first.select(statement)).total;
  }

  search(plan: SearchPlan, request: ServerRequest): Promise<ServerAnswer> {
    return new SphinxSearch(this.#cluster.first, this.#table("documents"), this.state, plan, request).answer();
  }
}
