import type { PropertyValue } from "../storage/segment-contents.js";
import { type Candidate, type Collection, isBestFirst } from "./reader.js";
import type { ResolvedSearch } from "./resolve/resolve-query.js";

export interface PageEntry {
  readonly candidate: Candidate;
  /** The place of its index among those searched. */
  readonly source: number;
}

/** The matches from `start` up to `end`, in the order asked for and then by path. */
export function pageOf(
  searches: readonly ResolvedSearch[],
  collections: readonly Collection[],
  start: number,
  end: number,
): PageEntry[] {
  const [{ order }] = searches;
  const keyOf = ({ candidate, source }: PageEntry, place: number): PropertyValue | undefined => {
    const { by } = order[place];
    if (by === "score") return candidate.score;
    if (by === "number") return candidate.number;
    return by === "location" ? searches[source].reader.header.location : candidate.keys[place];
  };
  const entries: PageEntry[] = [];
  for (let source = 0; source < collections.length; source++) {
    for (const candidate of collections[source].candidates) entries.push({ candidate, source });
  }
  const isByScore = isBestFirst(order);
  entries.sort((one, other) => {
    if (isByScore && one.candidate.score !== other.candidate.score)
      return one.candidate.score > other.candidate.score ? -1 : 1;
    for (let place = 0; place < order.length; place++) {
      const difference = compareKeys(keyOf(one, place), keyOf(other, place));
      if (difference !== 0) return order[place].descending ? -difference : difference;
    }
    return compareKeys(one.candidate.path, other.candidate.path);
  });
  return entries.slice(start, end);
}

/** No value comes first. Where indexes give a property different types, numbers come before text. */
export function compareKeys(one: PropertyValue | undefined, other: PropertyValue | undefined): number {
  if (one === other) return 0;
  if (one === undefined || other === undefined) return one === undefined ? -1 : 1;
  if (typeof one !== typeof other) return typeof one === "number" ? -1 : 1;
  return one < other ? -1 : 1;
}
