// The cluster filters, sorts and counts a query's matches, and sends only the first of them.
import type { PropertyDefinition } from "../../config/schema.js";
import type { FoundDocument, IndexState, ServerAnswer, ServerRange, ServerRequest } from "../server.js";
import { decodeNumber, keyRuleOf, PATH_KEY } from "../sort-keys.js";
import type { Json } from "./cluster.js";
import type { Hit, SearchAnswer } from "./data-index.js";
import { itemsField, keyField, PATH_FIELD } from "./layout.js";
import { type DocumentSource, FOUND, foundIn } from "./source.js";

/** OpenSearch gives 10,000 hits at most, so more are fetched a page after another. */
const HITS_PER_PAGE = 10_000;
const VALUES_PER_PAGE = 1000;
/** A path up to its first slash after so many characters. */
const FOLDER = `String path = doc['${PATH_FIELD}'].value; return path.substring(0, path.indexOf('/', params.after) + 1);`;

interface Values {
  readonly values: {
    readonly after_key?: Json;
    readonly buckets: readonly { readonly doc_count: number; readonly first: SearchAnswer<DocumentSource> }[];
  };
}

export type Search = <Aggregations>(body: Json) => Promise<SearchAnswer<DocumentSource, Aggregations>>;

/** Undefined for the path. */
function propertyAt({ schema, keyRules }: IndexState, key: number): PropertyDefinition | undefined {
  return key === PATH_KEY ? undefined : schema.properties.find((property) => keyRuleOf(property) === keyRules[key]);
}

/** A document without the key is below every bound. */
export function rangeFilter(state: IndexState, { key, from, to, list }: ServerRange): Json {
  const property = propertyAt(state, key);
  const { name, type } = keyField(property);
  const field = list && property ? itemsField(property) : name;
  const [gte, lte] = [from, to].map((bound) =>
    bound !== undefined && type === "double" ? decodeNumber(bound) : bound,
  );
  const within = { range: { [field]: { gte, lte } } };
  return from === undefined ? { bool: { should: [within, { bool: { must_not: { exists: { field } } } }] } } : within;
}

function sortOf(state: IndexState, { order }: ServerRequest): Json[] {
  const keys = order.map(({ by, descending }): [string, Json] => {
    const direction = { order: descending ? "desc" : "asc" };
    if (typeof by === "string") return [by === "score" ? "_score" : "number", direction];
    const { name, type } = keyField(propertyAt(state, by));
    return [name, { ...direction, missing: descending ? "_last" : "_first", unmapped_type: type }];
  });
  keys.push([PATH_FIELD, { order: "asc" }]);
  return keys
    .filter(([name], at) => keys.findIndex(([other]) => other === name) === at)
    .map(([name, how]) => ({ [name]: how }));
}

export async function collectHits(
  search: Search,
  state: IndexState,
  request: ServerRequest,
  query: Json,
): Promise<Omit<ServerAnswer, "facets">> {
  const pageAfter = (have: number, more: Json): ReturnType<Search> => {
    const size = Math.min(request.count - have, HITS_PER_PAGE);
    const listing = size > 0 && { sort: sortOf(state, request), track_scores: true, _source: FOUND };
    return search({ query, size, ...listing, ...more });
  };
  const { hits: first } = await pageAfter(0, { track_total_hits: true });
  let hits: readonly Hit<DocumentSource>[] = first.hits;
  for (let page = hits; page.length === HITS_PER_PAGE && hits.length < request.count; hits = hits.concat(page)) {
    page = (await pageAfter(hits.length, { search_after: page[page.length - 1].sort })).hits.hits;
  }
  return {
    total: first.total.value,
    bestScore: first.max_score ?? 0,
    hits: hits.map(({ _source, _score }) => ({ ...foundIn(_source), score: _score ?? 0 })),
  };
}

export async function countFacet(
  search: Search,
  state: IndexState,
  facet: ServerRequest["facets"][number],
  query: Json,
): Promise<ServerAnswer["facets"][number]> {
  const terms =
    "key" in facet
      ? { field: keyField(propertyAt(state, facet.key)).name }
      : { script: { source: FOLDER, params: { after: facet.folderAfter.length } } };
  const first = { top_hits: { size: 1, sort: [PATH_FIELD], _source: FOUND } };
  const groups: (FoundDocument & { count: number })[] = [];
  for (let after: Json | undefined; ; ) {
    const composite = { size: VALUES_PER_PAGE, sources: [{ value: { terms } }], after };
    const { values } = (await search<Values>({ query, size: 0, aggs: { values: { composite, aggs: { first } } } }))
      .aggregations;
    for (const bucket of values.buckets)
      groups.push({ ...foundIn(bucket.first.hits.hits[0]._source), count: bucket.doc_count });
    if (values.buckets.length < VALUES_PER_PAGE) return groups;
    after = values.after_key;
  }
}
