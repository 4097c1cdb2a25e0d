// The option `matchedWords`. It asks the index, and so needs no stored text.
import { collect } from "./collect.js";
import { combine, type Leaf, leavesOf, type Query } from "./query.js";
import type { Collection } from "./reader.js";
import { Resolution } from "./resolve/resolution.js";
import type { ResolvedSearch } from "./resolve/resolve-query.js";
import type { SearchOptions } from "./search-options.js";
import type { Hit } from "./search-result.js";
import type { TimeSlice } from "./time-slice.js";

/** Listing this many documents costs about as much as one more search. */
const DOCUMENTS_PER_SEARCH = 50;

/** Replaces each of the hits by one that has `matchedWords`. */
export async function addMatchedWords(
  hits: Hit[],
  searches: readonly ResolvedSearch[],
  options: SearchOptions,
  timeSlice: TimeSlice,
): Promise<void> {
  for (const search of searches) {
    const isOwn = (hit: Hit): boolean => hit.index === search.reader.header.location;
    const paths = hits.filter(isOwn).map(({ path }) => path);
    if (paths.length === 0) continue;
    const matched = await matchedWordsOf(search, paths, options, timeSlice);
    for (const [place, hit] of hits.entries())
      if (isOwn(hit)) hits[place] = { ...hit, matchedWords: matched.get(hit.path) };
  }
}

async function matchedWordsOf(
  search: ResolvedSearch,
  paths: readonly string[],
  options: SearchOptions,
  timeSlice: TimeSlice,
): Promise<Map<string, string[]>> {
  const matched = new Map(paths.map((path): [string, string[]] => [path, []]));
  for (const { text, query } of await soughtWords(search, timeSlice)) {
    const lacking = await pathsLacking(query, search, paths, options, timeSlice);
    for (const [path, words] of matched) if (!lacking.has(path)) words.push(text);
  }
  return matched;
}

function termsOf({ field, slots }: Leaf): string[] {
  return slots.flatMap(({ terms }) => terms.map((term) => JSON.stringify([field, term])));
}

/** Each word once, without stop words and those that the query only excludes. */
async function soughtWords(search: ResolvedSearch, timeSlice: TimeSlice): Promise<{ text: string; query: Query }[]> {
  const { keywords, typedWords } = search;
  const wanted = new Set(keywords.flatMap(termsOf));
  const sought = new Map<string, { text: string; query: Query }>();
  for (const { word, fields } of typedWords) {
    const resolution = new Resolution(search, { forgiving: true, inContext: true, indexes: [], timeSlice });
    const tokens = await resolution.tokensOf(word, fields);
    if (tokens.length === 0) continue;
    const query = await resolution.allWords(tokens, fields);
    if (!leavesOf(query, "all").some((leaf) => termsOf(leaf).some((term) => wanted.has(term)))) continue;
    const key = word.text.toLowerCase();
    const earlier = sought.get(key);
    sought.set(
      key,
      earlier ? { ...earlier, query: combine("or", [earlier.query, query]) } : { text: word.text, query },
    );
  }
  return [...sought.values()];
}

/** Most hits hold most words, so the matches that lack one are listed. If they are many, each path is tried alone. */
async function pathsLacking(
  word: Query,
  search: ResolvedSearch,
  paths: readonly string[],
  options: SearchOptions,
  timeSlice: TimeSlice,
): Promise<Set<string>> {
  const query = search.query && combine("and", [search.query, { kind: "not", operand: word }]);
  // All documents of an index tie on their location, which leaves them in the order of their paths.
  const without: ResolvedSearch = { ...search, query, substrings: [], order: [{ by: "location", descending: false }] };
  const ask = async (count: number, pathPrefix = options.pathPrefix): Promise<Collection> =>
    (await collect([without], { ...options, pathPrefix, exactTotal: true }, { count }, timeSlice))[0];
  const { total, candidates } = await ask(DOCUMENTS_PER_SEARCH * paths.length);
  const lacking = new Set(candidates.map(({ path }) => path));
  if (candidates.length >= total) return lacking;
  for (const path of paths) {
    if (!lacking.has(path) && (await ask(1, path)).candidates.some((found) => found.path === path)) lacking.add(path);
  }
  return lacking;
}
