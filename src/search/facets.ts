import { SwishError } from "../model/errors.js";
import { FOLDER_FACET } from "../model/names.js";
import { splitList } from "../model/records.js";
import type { PropertyValue } from "../storage/segment-contents.js";
import { publicValue } from "./describe-document.js";
import { compareKeys } from "./page.js";
import type { SearchedIndex } from "./query-analyser.js";
import type { Collection, Facet, FacetCount } from "./reader.js";
import type { FacetValue } from "./search-result.js";

const DEFAULT_LIMIT = 20;

/** For each index, the facets that it can count, by the names asked for. */
type FacetPlan = readonly ReadonlyMap<string, Facet>[];

export async function planFacets(
  indexes: readonly SearchedIndex[],
  names: readonly string[],
  pathPrefix: string | undefined,
): Promise<FacetPlan> {
  const plan = indexes.map(() => new Map<string, Facet>());
  for (const name of names) {
    const isFolder = name.toLowerCase() === FOLDER_FACET;
    const folder = isFolder ? { folderAfter: (pathPrefix || (await sharedFolder(indexes))).length } : undefined;
    for (const [place, { analyser }] of indexes.entries()) {
      const facet = folder ?? analyser.property(name);
      if (facet !== undefined) plan[place].set(name, facet);
    }
    if (plan.some((facets) => facets.has(name))) continue;
    throw new SwishError(
      "unknown-property",
      `Cannot count '${name}': it is neither a PropertyName nor ${FOLDER_FACET}`,
    );
  }
  return plan;
}

export async function sharedFolder(indexes: readonly Pick<SearchedIndex, "reader">[]): Promise<string> {
  const paths = (await Promise.all(indexes.map(({ reader }) => reader.outerPaths()))).flat().sort();
  const [lowest = "", highest = ""] = [paths[0], paths.at(-1)];
  let shared = 0;
  while (shared < lowest.length && lowest[shared] === highest[shared]) shared++;
  return lowest.slice(0, lowest.slice(0, shared).lastIndexOf("/") + 1);
}

interface Group {
  readonly key: PropertyValue;
  count: number;
  readonly parts: { readonly facet: Facet; readonly first: FacetCount["first"] }[];
}

export function mergeFacets(
  plan: FacetPlan,
  collections: readonly Collection[],
  limit = DEFAULT_LIMIT,
): Record<string, FacetValue[]> {
  if (plan.every((facets) => facets.size === 0)) return {};
  const byName = new Map<string, Map<PropertyValue, Group>>();
  for (const [source, facets] of plan.entries()) {
    for (const [place, [name, facet]] of [...facets].entries()) {
      const groups = byName.get(name) ?? new Map<PropertyValue, Group>();
      byName.set(name, groups);
      for (const { key: whole, count, first } of collections[source].facets[place] ?? []) {
        for (const key of isList(facet) ? new Set(splitList(String(whole))) : [whole]) {
          const group = groups.get(key) ?? { key, count: 0, parts: [] };
          groups.set(key, group);
          group.count += count;
          group.parts.push({ facet, first });
        }
      }
    }
  }
  const commonest = (groups: Iterable<Group>): Group[] =>
    [...groups].sort((one, other) => other.count - one.count || compareKeys(one.key, other.key)).slice(0, limit);
  return Object.fromEntries([...byName].map(([name, groups]) => [name, commonest(groups.values()).map(facetValueOf)]));
}

/** A back end counts whole lists, and each item then gets the counts of the lists that hold it. */
function isList(facet: Facet): boolean {
  return "list" in facet && facet.list === true;
}

function facetValueOf({ key, count, parts }: Group): FacetValue {
  if (isList(parts[0].facet)) return { value: key, count };
  const { facet, first } = parts.reduce((one, other) => (other.first.path < one.first.path ? other : one));
  return { value: "folderAfter" in facet ? key : publicValue(first.property(facet.name) ?? key, facet), count };
}
