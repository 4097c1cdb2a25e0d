import type { PropertyDefinition } from "../config/schema.js";
import type { CollectRequest, Selection } from "../search/reader.js";
import { LeafScorer } from "../search/scoring.js";
import type { IndexState, ServerRequest } from "./server.js";
import { encodeKey, KEY_CEILING, keyRuleOf, PATH_KEY } from "./sort-keys.js";

/** A search in the terms of a server's columns. `somePath` begins as the paths of all matches do. */
export function requestOf(
  { keyRules, schema }: IndexState,
  { query, ranges, pathPrefix }: Selection,
  request: CollectRequest,
  somePath: string,
): ServerRequest {
  const keyOf = (property: PropertyDefinition): number => keyRules.indexOf(keyRuleOf(property));
  const prefix = { key: PATH_KEY, from: encodeKey(pathPrefix), to: encodeKey(pathPrefix) + KEY_CEILING };
  const limits = ranges.map(({ property, from, to }) => ({
    key: keyOf(property),
    list: property.list,
    from: from === undefined ? undefined : encodeKey(from),
    to: to === undefined ? undefined : encodeKey(to),
  }));
  return {
    query,
    scorerOf: (leaf) => new LeafScorer(leaf, schema, request),
    rankScheme: request.rankScheme,
    ranges: pathPrefix === "" ? limits : [prefix, ...limits],
    order: request.order.flatMap(({ by, descending }) =>
      by === "location" ? [] : { by: typeof by === "string" ? by : keyOf(by), descending },
    ),
    count: request.count,
    facets: request.facets.map((facet) =>
      "folderAfter" in facet ? { folderAfter: encodeKey(somePath.slice(0, facet.folderAfter)) } : { key: keyOf(facet) },
    ),
  };
}
