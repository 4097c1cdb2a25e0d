import type { FieldTotals } from "../storage/index-reader.js";
import { structuresOf } from "./check-options.js";
import type { Collection, Facet, PreparedSearch, ScoringParameters, Statistics } from "./reader.js";
import type { ResolvedSearch } from "./resolve/resolve-query.js";
import type { SearchOptions } from "./search-options.js";
import { collectContaining } from "./substrings.js";
import type { TimeSlice } from "./time-slice.js";

const DEFAULT_WILDCARD_LIMIT = 500_000;
const NOTHING: Collection = { total: 0, bestScore: 0, candidates: [], facets: [] };

/** What one index collected, with the statistics that ranked it. */
export interface RankedCollection extends Collection {
  readonly statistics?: Statistics;
}

export interface Wanted {
  readonly count: number;
  /** For each index. */
  readonly facets?: readonly (readonly Facet[])[];
  readonly scoring?: ScoringParameters;
}

/** Asks each index for its first matches, ranked by the statistics of them all. */
export async function collect(
  searches: readonly ResolvedSearch[],
  options: SearchOptions,
  { count, facets, scoring = searches[0]?.scoring }: Wanted,
  timeSlice: TimeSlice,
): Promise<RankedCollection[]> {
  const { pathPrefix = "", wildcardLimit = DEFAULT_WILDCARD_LIMIT, rankScheme = "bm25", exactTotal } = options;
  const structures = structuresOf(options.context);
  const countsOccurrences = Boolean(scoring?.burstiness);
  const prepared: (PreparedSearch | undefined)[] = [];
  for (const { reader, query, ranges } of searches) {
    const selection = query && { query, structures, ranges, pathPrefix, wildcardLimit, countsOccurrences };
    prepared.push(selection && (await reader.prepare(selection, timeSlice)));
  }
  const statistics = sumOf(prepared);
  const collections: RankedCollection[] = [];
  for (let place = 0; place < searches.length; place++) {
    const { order, substrings } = searches[place];
    const request = { statistics, rankScheme, scoring, order, count, exactTotal, facets: facets?.[place] ?? [] };
    const search = prepared[place];
    const {
      total,
      isLowerBound,
      bestScore,
      candidates,
      facets: counted,
      load,
      explain,
    } = search === undefined
      ? NOTHING
      : await (substrings.length === 0
          ? search.collect(request)
          : collectContaining(search, request, substrings, timeSlice));
    collections.push({ total, isLowerBound, bestScore, candidates, facets: counted, load, explain, statistics });
  }
  return collections;
}

export function totalOf(collections: readonly Collection[]): number {
  return collections.reduce((sum, { total }) => sum + total, 0);
}

function sumOf(searches: readonly (PreparedSearch | undefined)[]): Statistics {
  if (searches.length === 1 && searches[0] !== undefined) return searches[0].statistics;
  const parts = searches.flatMap((search) => search?.statistics ?? []);
  const fields = new Map<string, FieldTotals>();
  const leaves = new Map<string, number>();
  const occurrences = new Map<string, number>();
  for (const part of parts) {
    for (const [name, { words, documents }] of part.fields) {
      const sum = fields.get(name) ?? { words: 0, documents: 0 };
      fields.set(name, { words: sum.words + words, documents: sum.documents + documents });
    }
    for (const [key, count] of part.leaves) {
      leaves.set(key, count + (leaves.get(key) ?? 0));
      occurrences.set(key, (part.occurrences?.get(key) ?? count) + (occurrences.get(key) ?? 0));
    }
  }
  return { documents: parts.reduce((sum, part) => sum + part.documents, 0), fields, leaves, occurrences };
}
