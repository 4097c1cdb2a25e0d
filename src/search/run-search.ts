import { SwishError } from "../model/errors.js";
import { type RankedCollection, totalOf } from "./collect.js";
import { describerFor } from "./describe-document.js";
import { explanationOf } from "./explanation.js";
import { mergeFacets, planFacets } from "./facets.js";
import { addMatchedWords } from "./matched-words.js";
import { type PageEntry, pageOf } from "./page.js";
import { collectWeighted } from "./path-weights.js";
import type { SearchedIndex } from "./query-analyser.js";
import { QueryError } from "./query-error.js";
import { type ResolvedSearch, resolveSearch } from "./resolve/resolve-query.js";
import type { SearchOptions } from "./search-options.js";
import type { Hit, SearchResult } from "./search-result.js";
import { SnippetMaker } from "./snippets/snippet-maker.js";
import { suggestQuery } from "./suggestions.js";
import { TimeSlice } from "./time-slice.js";

const DEFAULT_LIMIT = 10;
const BEST_RANK = 1000;
const STEPS_PER_HIT = 200;
const FEW_HITS = 20;

export async function runSearch(
  indexes: readonly SearchedIndex[],
  text: string,
  options: SearchOptions,
): Promise<SearchResult> {
  const timeSlice = new TimeSlice(options);
  checkProperties(indexes, options.properties ?? []);
  const searches = await resolveSearch(indexes, text, options, timeSlice);
  const parsed = searches.map((search) => search.parsed);
  const { offset = 0, limit = indexes[0].reader.header.maxHits ?? DEFAULT_LIMIT } = options;
  try {
    const plan = options.facets ? await planFacets(indexes, options.facets, options.pathPrefix) : [];
    const wanted = { count: limit === 0 ? 0 : offset + limit, facets: plan.map((facets) => [...facets.values()]) };
    const collections = await collectWeighted(searches, options, wanted, timeSlice);
    const total = totalOf(collections);
    const page = pageOf(searches, collections, offset, offset + limit);
    const hits = page.length === 0 ? [] : await hitsOf(page, searches, collections, options, timeSlice);
    if (options.matchedWords) await addMatchedWords(hits, searches, options, timeSlice);
    const { warnings } = searches[0];
    const facets = mergeFacets(plan, collections, options.facetLimit);
    // Spreading objects into this one would take a twentieth of a warm search.
    let result: SearchResult = collections.some(({ isLowerBound }) => isLowerBound)
      ? { total, totalIsLowerBound: true, hits, parsed, facets }
      : { total, hits, parsed, facets };
    if (warnings.length > 0) result = { ...result, warnings };
    if (!options.suggest || (total > 0 && !searches.some((search) => search.hasCorrected))) return result;
    // The result is complete, so running out of time for a suggestion must not fail the search.
    const suggestion = await suggestQuery(searches, text, options, timeSlice).catch((error: unknown) => {
      if (!isTooCostly(error)) throw error;
      return undefined;
    });
    return suggestion === undefined ? result : { ...result, suggestion };
  } catch (error) {
    throw isTooCostly(error) ? new QueryError(error, parsed) : error;
  }
}

function isTooCostly(error: unknown): error is SwishError {
  return error instanceof SwishError && error.code === "query-too-costly";
}

function checkProperties(indexes: readonly SearchedIndex[], names: readonly string[]): void {
  const unknown = names.find((name) => indexes.every(({ analyser }) => analyser.property(name) === undefined));
  if (unknown !== undefined) throw new SwishError("unknown-property", `Unknown Display property name "${unknown}"`);
}

async function hitsOf(
  page: readonly PageEntry[],
  searches: readonly ResolvedSearch[],
  collections: readonly RankedCollection[],
  { properties: names, snippets = false, sections = true, rawRanks = false, explain = false }: SearchOptions,
  timeSlice: TimeSlice,
): Promise<Hit[]> {
  const unit = rawRanks ? 1 : collections.reduce((most, { bestScore }) => Math.max(most, bestScore), 0);
  const hits = new Array<Hit>(page.length);
  for (let source = 0; source < searches.length; source++) {
    const search = searches[source];
    const places = placesInStoredOrder(page, source);
    if (places.length === 0) continue;
    const { load, statistics } = collections[source];
    const findsSections = sections && search.analyser.schema.content.storeSections === true;
    const readsText = snippets !== false || findsSections;
    await load?.(
      places.map((place) => page[place].candidate),
      { text: readsText },
    );
    const describe = describerFor(search, names);
    const maker = readsText
      ? new SnippetMaker(search, statistics, typeof snippets === "object" ? snippets : {}, timeSlice)
      : undefined;
    for (const place of places) {
      const { candidate } = page[place];
      const rank = unit === 0 ? BEST_RANK : Math.max(1, Math.round((BEST_RANK * candidate.score) / unit));
      const { path, title, size, modified, index, number, properties } = describe(candidate);
      hits[place] = { path, title, size, modified, index, number, properties, rank };
      if (maker !== undefined) {
        const { snippet, section } = await maker.excerptOf(candidate);
        hits[place] = { ...hits[place], ...(snippets && { snippet }), ...(findsSections && section && { section }) };
      }
      if (explain) hits[place] = { ...hits[place], explanation: explanationOf(candidate, collections[source], index) };
      if (timeSlice.due(STEPS_PER_HIT)) await timeSlice.pause();
    }
  }
  return hits;
}

/** Stored properties are compressed in blocks, and this order opens each block once. Those of a few stay cached. */
function placesInStoredOrder(page: readonly PageEntry[], source: number): number[] {
  const places: number[] = [];
  for (let place = 0; place < page.length; place++) if (page[place].source === source) places.push(place);
  if (places.length <= FEW_HITS) return places;
  return places.sort((one, other) => page[one].candidate.number - page[other].candidate.number);
}
