// PathWeight: multiplies scores by a weight for each path. The readers rank without it, so it is applied here.
import { matchesAny } from "../config/patterns.js";
import { collect, type RankedCollection, type Wanted } from "./collect.js";
import { BEST_FIRST, type Candidate, isBestFirst } from "./reader.js";
import type { ResolvedSearch } from "./resolve/resolve-query.js";
import type { SearchOptions } from "./search-options.js";
import type { TimeSlice } from "./time-slice.js";

const FIRST_COUNT = 100;
const GROWTH = 8;

function rulesOf({
  analyser,
}: ResolvedSearch): NonNullable<ResolvedSearch["analyser"]["schema"]["search"]["pathWeights"]> {
  return analyser.schema.search.pathWeights ?? [];
}

function weighted(collection: RankedCollection, search: ResolvedSearch): RankedCollection {
  const rules = rulesOf(search);
  const originals = new Map<Candidate, Candidate>();
  let bestScore = 0;
  for (const candidate of collection.candidates) {
    const { number, path, keys } = candidate;
    const score = candidate.score * (rules.findLast(({ patterns }) => matchesAny(patterns, path))?.weight ?? 1);
    const property: Candidate["property"] = (name) => candidate.property(name);
    originals.set({ number, path, keys, score, property, text: () => candidate.text() }, candidate);
    bestScore = Math.max(bestScore, score);
  }
  return {
    ...collection,
    bestScore,
    candidates: [...originals.keys()],
    load: async (page, needs) =>
      collection.load?.(
        page.map((candidate) => originals.get(candidate) ?? candidate),
        needs,
      ),
  };
}

/** The score at a place, from 1, or 0 if there are fewer candidates. */
function scoreAt(place: number, candidates: readonly Candidate[]): number {
  return (
    Float64Array.from(candidates, ({ score }) => score)
      .sort()
      .at(-place) ?? 0
  );
}

/** Fetches more and more of the best matches, until no weight could lift an unfetched one onto the page. */
async function collectBest(
  searches: readonly ResolvedSearch[],
  options: SearchOptions,
  wanted: Wanted,
  timeSlice: TimeSlice,
): Promise<RankedCollection[]> {
  for (let count = Math.max(FIRST_COUNT, 2 * wanted.count); ; count *= GROWTH) {
    const plain = await collect(searches, options, { ...wanted, count }, timeSlice);
    const collections = plain.map((collection, place) => weighted(collection, searches[place]));
    const lowestWanted = scoreAt(
      wanted.count,
      collections.flatMap(({ candidates }) => candidates),
    );
    const isSettled = plain.every(({ total, isLowerBound, candidates }, place) => {
      const heaviest = Math.max(1, ...rulesOf(searches[place]).map(({ weight }) => weight));
      const lowestTaken = scoreAt(count, candidates);
      return (total <= count && !isLowerBound) || lowestTaken === 0 || lowestTaken * heaviest < lowestWanted;
    });
    if (isSettled) return collections;
  }
}

/** As `collect`, with each score multiplied by the weight of its path. The result is exact, so pages never overlap. */
export function collectWeighted(
  searches: readonly ResolvedSearch[],
  options: SearchOptions,
  wanted: Wanted,
  timeSlice: TimeSlice,
): Promise<RankedCollection[]> {
  if (wanted.count === 0 || searches.every((search) => rulesOf(search).length === 0)) {
    return collect(searches, options, wanted, timeSlice);
  }
  return (isBestFirst(searches[0].order) ? collectBest : collectSorted)(searches, options, wanted, timeSlice);
}

async function collectSorted(
  searches: readonly ResolvedSearch[],
  options: SearchOptions,
  wanted: Wanted,
  timeSlice: TimeSlice,
): Promise<RankedCollection[]> {
  const [{ order }] = searches;
  const count = order.some(({ by }) => by === "score") ? Infinity : wanted.count;
  const sorted = await collect(searches, options, { ...wanted, count }, timeSlice);
  // Ranks are scaled by the best of all matches, whatever the order.
  const best = await collectBest(
    searches.map((search) => ({ ...search, order: BEST_FIRST })),
    options,
    { count: 1 },
    timeSlice,
  );
  return sorted.map((collection, place) => ({
    ...weighted(collection, searches[place]),
    bestScore: best[place].bestScore,
  }));
}
