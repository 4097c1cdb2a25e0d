import type { SearchPlan, ServerAnswer, ServerRequest } from "../server.js";
import { PATH_KEY } from "../sort-keys.js";
import { type Found, type Node, quote } from "./cluster.js";
import { foundDocument, type Head, visibleDocuments } from "./head.js";
import { MatchText, unsupported } from "./match-text.js";
import { rankingOptions, WEIGHT_UNIT } from "./ranking.js";
import { boundTest, folderColumn, keyColumn } from "./sorting.js";

/** Sphinx sorts by five keys, and the path is always the last. */
const MAX_SORT_KEYS = 4;
/** Sphinx sets memory aside for as many rows as are asked for, so a larger request waits until the total is known. */
const FIRST_LIMIT = 1000;
const BY_PATH = `${keyColumn(PATH_KEY)} ASC`;

/** One search, as statements for the distributed index. */
export class SphinxSearch {
  readonly #node: Node;
  readonly #request: ServerRequest;
  /** What follows the columns, up to the end of the conditions. */
  readonly #source: string;
  readonly #ranker: string;

  constructor(node: Node, table: string, head: Head, plan: SearchPlan, request: ServerRequest) {
    const match = new MatchText(head, plan, (leaf) => request.scorerOf(leaf).bias * (leaf.boost ?? 1)).of(
      request.query,
    );
    if (request.ranges.some(({ list }) => list))
      throw unsupported("limit a search by a list. Search its field instead");
    const tests = request.ranges.flatMap(({ key, from, to }) => [
      ...(from === undefined ? [] : [boundTest(key, ">", from)]),
      ...(to === undefined ? [] : [boundTest(key, "<", to)]),
    ]);
    const [column, filter] = tests.length === 0 ? ["", ""] : [`, (${tests.join(" AND ")}) AS fits`, " AND fits = 1"];
    this.#node = node;
    this.#request = request;
    this.#source = `${column} FROM ${table} WHERE MATCH(${quote(match)}) AND ${visibleDocuments(head)}${filter}`;
    this.#ranker = rankingOptions(head, request);
  }

  async answer(): Promise<ServerAnswer> {
    const { order, count } = this.#request;
    if (order.length > MAX_SORT_KEYS) throw unsupported(`sort by more than ${MAX_SORT_KEYS} keys`);
    const { rows, total } = await this.#first(order, count);
    const scoreOf = (weight = "0"): number => Number(weight) / WEIGHT_UNIT;
    const bestLeads = total <= 1 || count === 0 || (order[0]?.by === "score" && order[0].descending);
    const [best] = bestLeads ? rows : (await this.#first([{ by: "score", descending: true }], 1)).rows;
    const facets = [];
    for (const facet of this.#request.facets) facets.push(await this.#countFacet(facet));
    const hits = rows.slice(0, count).map((row) => ({ ...foundDocument(row), score: scoreOf(row.score) }));
    return { total, bestScore: scoreOf(best?.score), hits, facets };
  }

  async #first(order: ServerRequest["order"], count: number): Promise<Found> {
    const columns = order.map(({ by, descending }) => {
      const column = by === "score" ? "score" : by === "number" ? "id" : keyColumn(by);
      return `${column} ${descending ? "DESC" : "ASC"}`;
    });
    const fetch = (limit: number): Promise<Found> =>
      this.#node.select(
        `SELECT id, details, WEIGHT() AS score ${this.#source} ORDER BY ${[...columns, BY_PATH].join(", ")}
         LIMIT ${limit} OPTION max_matches = ${limit}, ${count === 0 ? "ranker = none" : this.#ranker}`,
      );
    const found = await fetch(Math.max(Math.min(count, FIRST_LIMIT), 1));
    const wanted = Math.min(count, found.total);
    return wanted > found.rows.length ? fetch(wanted) : found;
  }

  /** The counts are exact only if all groups fit. */
  async #countFacet(facet: ServerRequest["facets"][number]): Promise<ServerAnswer["facets"][number]> {
    const value = "key" in facet ? keyColumn(facet.key) : folderColumn(facet.folderAfter);
    for (let limit = FIRST_LIMIT; ; limit *= 8) {
      const { rows } = await this.#node.select(
        `SELECT id, details, ${value} AS facet_value, COUNT(*) AS members ${this.#source} GROUP BY facet_value
         WITHIN GROUP ORDER BY ${BY_PATH} LIMIT ${limit} OPTION max_matches = ${limit}, ranker = none`,
      );
      if (rows.length < limit) return rows.map((row) => ({ ...foundDocument(row), count: Number(row.members) }));
    }
  }
}
