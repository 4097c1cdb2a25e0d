// A whole search as one statement: the server scores, filters, sorts and counts, and sends only the first matches.
import type { Leaf, Query } from "../../search/query.js";
import { nearPairs } from "../search-plan.js";
import type { ServerRange, ServerRequest } from "../server.js";
import { ENCODED_ITEM_END, PATH_KEY } from "../sort-keys.js";
import type { MatchSql } from "./match-sql.js";
import type { Tables } from "./tables.js";

/** Expressions over all the rows of one document. `score` counts only where `matches` holds. */
interface MatchExpressions {
  readonly matches: string;
  readonly score: string;
  /** Whether a document with none of the words matches. */
  readonly matchesBlank: boolean;
}

/** Each leaf and each `near` is a source of rows, and the query is a condition on a document's sources. */
class Sources {
  readonly selects: string[] = [];
  readonly #numbers = new Map<string, number>();
  readonly #sql: MatchSql;
  readonly #request: ServerRequest;

  constructor(sql: MatchSql, request: ServerRequest) {
    this.#sql = sql;
    this.#request = request;
  }

  add(score: string, rows: string): number {
    const number = this.selects.length;
    this.selects.push(`SELECT document, ${number} AS source, (${score})::float8 AS score FROM (${rows}) found`);
    return number;
  }

  judge(query: Query): MatchExpressions {
    if (query.kind === "leaf") {
      const score = `max(score) FILTER (WHERE source = ${this.#numberOf(query)})`;
      return { matches: `${score} IS NOT NULL`, score, matchesBlank: false };
    }
    if (query.kind === "not") {
      const { matches, matchesBlank } = this.judge(query.operand);
      return { matches: `NOT (${matches})`, score: "0::float8", matchesBlank: !matchesBlank };
    }
    const parts = query.operands.map((operand) => this.judge(operand));
    const sum = (scores: string[]): string => `(${scores.join(" + ")})`;
    const ifMatched = ({ matches, score }: MatchExpressions): string => `CASE WHEN ${matches} THEN ${score} ELSE 0 END`;
    if (query.kind === "prefer") return { ...parts[0], score: sum([parts[0].score, ifMatched(parts[1])]) };
    const conditions = parts.map(({ matches }) => `(${matches})`);
    if (query.kind === "or") {
      const matchesBlank = parts.some((part) => part.matchesBlank);
      return { matches: conditions.join(" OR "), score: sum(parts.map(ifMatched)), matchesBlank };
    }
    if (query.kind === "near") {
      const sources = nearPairs(query).map((pair) => this.add("0", this.#sql.near(pair, query.distance)));
      conditions.push(`bool_or(source = ANY('{${sources.join(",")}}'))`);
    }
    const matchesBlank = parts.every((part) => part.matchesBlank);
    return { matches: conditions.join(" AND "), score: sum(parts.map(({ score }) => score)), matchesBlank };
  }

  #numberOf(leaf: Leaf): number {
    const identity = `${leaf.boost ?? 1} ${leaf.key}`;
    const number = this.#numbers.get(identity) ?? this.add(this.#scoreOf(leaf), this.#sql.postings(leaf));
    this.#numbers.set(identity, number);
    return number;
  }

  /** `Bm25.score` in SQL. */
  #scoreOf(leaf: Leaf): string {
    const { weight, damping, dampingPerWord, parameters } = this.#request.scorerOf(leaf);
    const { k1, titleWeight } = parameters;
    const saturated = (count: string, by: string): string => `${count} * ${k1 + 1}::float8 / (${count} + ${by})`;
    const body = saturated("weight::float8", `(${damping}::float8 + ${dampingPerWord}::float8 * length)`);
    return `${weight}::float8 * (${body} + ${titleWeight}::float8 * ${saturated("in_title::float8", `${k1}::float8`)})`;
  }
}

/** A document from before a property was defined has no entry for it. */
function keyAt(place: number): string {
  return `coalesce(keys[${place + 1}], '')`;
}

function rangeSql(sql: MatchSql, { key, from, to, list }: ServerRange): string {
  const within = (value: string): string =>
    [
      from === undefined ? "true" : `${value} >= ${sql.parameter(from, "text")}`,
      to === undefined ? "true" : `${value} <= ${sql.parameter(to, "text")}`,
    ].join(" AND ");
  if (!list) return within(keyAt(key));
  // Each item becomes a key of its own. No key at all is the one item "".
  const items = `string_to_array(substr(${keyAt(key)}, 2), ${sql.parameter(ENCODED_ITEM_END, "text")})`;
  return `EXISTS (SELECT FROM (SELECT '+' || item AS key FROM unnest(${items}) item WHERE item <> ''
    UNION ALL SELECT '' WHERE ${keyAt(key)} = '') items WHERE ${within("key")})`;
}

function matchesSql(sql: MatchSql, { documents }: Tables, request: ServerRequest): string {
  const sources = new Sources(sql, request);
  const { matches, score, matchesBlank } = sources.judge(request.query);
  if (matchesBlank) sources.add("0", `SELECT number AS document FROM ${documents}`);
  const all = sources.selects.join(" UNION ALL ");
  const found = `SELECT document AS number, ${score} AS score FROM (${all}) sources GROUP BY document HAVING ${matches}`;
  const limits = request.ranges.map((range) => rangeSql(sql, range));
  if (limits.length === 0) return found;
  return `SELECT number, score FROM (${found}) found JOIN ${documents} USING (number) WHERE ${limits.join(" AND ")}`;
}

function hitsSql({ documents }: Tables, { order, count }: ServerRequest): string {
  const columns = order.map(
    ({ by, descending }) => `${typeof by === "number" ? keyAt(by) : by} ${descending ? "DESC" : "ASC"}`,
  );
  const limit = Math.min(count, Number.MAX_SAFE_INTEGER);
  // When the score leads, only the best and their ties need their paths.
  const contenders =
    order[0]?.by === "score"
      ? `(SELECT * FROM matches ORDER BY ${columns[0]} FETCH FIRST ${limit} ROWS WITH TIES) best`
      : "matches";
  return `SELECT number, score, details FROM ${contenders} JOIN ${documents} USING (number)
    ORDER BY ${[...columns, keyAt(PATH_KEY)].join(", ")} LIMIT ${limit}`;
}

function facetSql({ documents }: Tables, facet: ServerRequest["facets"][number]): string {
  const path = keyAt(PATH_KEY);
  const after = "key" in facet ? 0 : [...facet.folderAfter].length;
  const value =
    "key" in facet ? keyAt(facet.key) : `left(${path}, ${after} + strpos(substr(${path}, ${after + 1}), '/'))`;
  return `SELECT number, details, count FROM (
      SELECT DISTINCT ON (${value}) number, count(*) OVER (PARTITION BY ${value})
      FROM matches JOIN ${documents} USING (number) ORDER BY ${value}, ${path}
    ) firsts JOIN ${documents} USING (number)`;
}

/** Gives one row, which is a `ServerAnswer`. */
export function searchSql(sql: MatchSql, tables: Tables, request: ServerRequest): string {
  const asJson = (rows: string): string => `(SELECT coalesce(json_agg(listed), '[]') FROM (${rows}) listed)`;
  const facets = request.facets.map((facet) => asJson(facetSql(tables, facet)));
  return `WITH matches AS MATERIALIZED (${matchesSql(sql, tables, request)})
    SELECT count(*)::float8 AS total, coalesce(max(score), 0) AS "bestScore",
      ${asJson(hitsSql(tables, request))} AS hits, to_json(ARRAY[${facets.join(", ")}]::json[]) AS facets
    FROM matches`;
}
