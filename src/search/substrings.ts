// The option `contains`. Substrings are not indexed, so each match's properties are read and tested here.
import type { PropertyDefinition } from "../config/schema.js";
import { SwishError } from "../model/errors.js";
import type { PropertyValue } from "../storage/segment-contents.js";
import { sortKeyOf } from "../storage/sort-key.js";
import type { QueryAnalyser } from "./query-analyser.js";
import type { Candidate, Collection, CollectRequest, Facet, FacetCount, PreparedSearch } from "./reader.js";
import type { TimeSlice } from "./time-slice.js";

const STEPS_PER_DOCUMENT = 100;

export interface Substring {
  readonly property: PropertyDefinition;
  /** Folded. */
  readonly text: string;
}

function folded(text: string): string {
  return text.normalize().toLowerCase();
}

export function resolveSubstrings(contains: Readonly<Record<string, string>>, analyser: QueryAnalyser): Substring[] {
  return Object.entries(contains).map(([name, text]) => {
    const property = analyser.property(name);
    if (property?.type === "string") return { property, text: folded(text) };
    throw new SwishError("unknown-property", `Cannot look for text in '${name}': the index has no such text property`);
  });
}

/** Collects the matches whose properties hold all the substrings. */
export async function collectContaining(
  prepared: PreparedSearch,
  request: CollectRequest,
  substrings: readonly Substring[],
  timeSlice: TimeSlice,
): Promise<Collection> {
  const all = await prepared.collect({ ...request, count: Infinity, exactTotal: true, facets: [] });
  await all.load?.(all.candidates, { text: false });
  const candidates: Candidate[] = [];
  let bestScore = 0;
  for (const candidate of all.candidates.toSorted((one, other) => one.number - other.number)) {
    if (substrings.every(({ property, text }) => folded(`${candidate.property(property.name) ?? ""}`).includes(text))) {
      candidates.push(candidate);
      bestScore = Math.max(bestScore, candidate.score);
    }
    if (timeSlice.due(STEPS_PER_DOCUMENT)) await timeSlice.pause();
  }
  const facets = request.facets.map((facet) => candidates.flatMap((candidate) => countOf(facet, candidate)));
  return { ...all, total: candidates.length, bestScore, candidates, facets };
}

function countOf(facet: Facet, first: Candidate): FacetCount[] {
  let key: PropertyValue | undefined;
  if ("folderAfter" in facet) {
    key = first.path.slice(0, first.path.indexOf("/", facet.folderAfter) + 1) || undefined;
  } else {
    const value = first.property(facet.name);
    key = typeof value === "string" ? sortKeyOf(value, facet) : value;
  }
  return key === undefined ? [] : [{ key, count: 1, first }];
}
