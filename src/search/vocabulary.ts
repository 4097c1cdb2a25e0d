import { SwishError } from "../model/errors.js";
import { DEFAULT_FIELD, DESCRIPTION, TITLE } from "../model/names.js";
import { joined } from "../words/compounds.js";
import { Dictionary } from "./dictionary.js";
import { compareKeys } from "./page.js";
import { leafOf } from "./query.js";
import type { SearchedIndex } from "./query-analyser.js";
import type { Completion } from "./search-result.js";
import { commonestFirst } from "./terms.js";
import type { TimeSlice } from "./time-slice.js";

/** How much of a document is read to learn how a stem is spelled. */
const SPELLING_SAMPLE = 50_000;
/** The bounds within which a half-typed word is cut back in search of its stem. */
const LONGEST_ENDING = 6;
const SHORTEST_STEM = 3;

function fieldOf({ analyser }: SearchedIndex, name: string): string {
  const field = analyser.field(name);
  if (field === undefined) throw new SwishError("unknown-field", `Unknown metaname: '${name}'`);
  return field;
}

export async function listWords(
  indexes: readonly SearchedIndex[],
  prefix: string,
  field: string | undefined,
  timeSlice: TimeSlice,
): Promise<string[]> {
  const words = new Set<string>();
  for (const index of indexes) {
    const { rules, schema, isPhonetic } = index.analyser;
    const text = isPhonetic ? prefix.toUpperCase() : (rules.spellingOf?.(prefix).key ?? rules.fold(prefix));
    for (const name of field === undefined ? schema.fields.map((each) => each.name) : [fieldOf(index, field)]) {
      for (const { word } of await index.reader.words(name, { kind: "prefix", text }, timeSlice)) {
        words.add(index.analyser.shown(word));
      }
    }
  }
  return [...words].sort();
}

export async function completeWord(
  indexes: readonly SearchedIndex[],
  prefix: string,
  { field = DEFAULT_FIELD, limit = 10 }: { readonly field?: string; readonly limit?: number },
  timeSlice: TimeSlice,
): Promise<Completion[]> {
  for (const { reader, analyser } of indexes) await analyser.prepare(reader, prefix);
  // Bigrams of unspaced text are indexed as written, and so have no separate spellings.
  const isSpelled = ({ analyser }: SearchedIndex): boolean =>
    analyser.rules.spellingOf !== undefined &&
    (prefix === "" || analyser.rules.splitQuery(prefix).terms.every((term) => term.spelling));
  const completions = await completeStems(
    indexes.filter((index) => !isSpelled(index)),
    prefix,
    field,
    limit,
    timeSlice,
  );
  if (!indexes.some(isSpelled)) return completions;
  for (const index of indexes.filter(isSpelled))
    completions.push(...(await completeSpellings(index, prefix, field, limit, timeSlice)));
  const counts = new Map<string, number>();
  for (const { word, documents } of completions) counts.set(word, documents + (counts.get(word) ?? 0));
  return Array.from(counts, ([word, documents]) => ({ word, documents }))
    .sort(commonestFirst)
    .slice(0, limit);
}

/** For an index that keeps spellings. They are those of all its fields, so each is checked against the one asked for. */
async function completeSpellings(
  index: SearchedIndex,
  prefix: string,
  field: string,
  limit: number,
  timeSlice: TimeSlice,
): Promise<Completion[]> {
  const dictionary = new Dictionary(index, timeSlice);
  const fields = [fieldOf(index, field)];
  const start = joined(prefix);
  const spellings = await dictionary.spellingsFrom(index.analyser.rules.spellingOf?.(start).key ?? start);
  // If the prefix has punctuation, a completion must have it too. If not, words like `--flag` are not offered.
  const fits = (word: string): boolean =>
    start === prefix ? !/^[-._#]/.test(word) : word.toLowerCase().startsWith(prefix.toLowerCase());
  const candidates = spellings
    .map(({ written, documents }) => ({ word: written, documents }))
    .filter(({ word }) => fits(word));
  const completions = new Map<string, Completion>();
  for (const { word, documents } of candidates.sort(commonestFirst)) {
    if (completions.size >= limit) break;
    if (completions.has(word.toLowerCase())) continue;
    let inField = 0;
    for (const stem of dictionary.indexWordsOf(word)) inField += await dictionary.docFreq(stem, fields);
    if (inField > 0) completions.set(word.toLowerCase(), { word, documents: Math.min(documents, inField) });
  }
  return [...completions.values()];
}

async function completeStems(
  indexes: readonly SearchedIndex[],
  prefix: string,
  field: string,
  limit: number,
  timeSlice: TimeSlice,
): Promise<Completion[]> {
  const found = new Map<string, { documents: number; readonly index: SearchedIndex }>();
  for (const index of indexes) {
    const { rules, isPhonetic } = index.analyser;
    // Sound codes say nothing of how a word goes on.
    if (isPhonetic) continue;
    const name = fieldOf(index, field);
    const text = rules.fold(prefix);
    const words = await index.reader.words(name, { kind: "prefix", text }, timeSlice);
    // What has been typed may already be longer than its stem.
    for (const stem of shorterStems(text, index)) {
      words.push(...(await index.reader.words(name, { kind: "word", text: stem }, timeSlice)));
    }
    for (const { word, documents } of words) {
      const entry = found.get(word) ?? { documents: 0, index };
      entry.documents += documents;
      found.set(word, entry);
    }
  }
  const commonest = [...found].sort(
    ([word, one], [otherWord, other]) => other.documents - one.documents || compareKeys(word, otherWord),
  );
  const completions: Completion[] = [];
  for (const [stem, { documents, index }] of commonest) {
    if (completions.length >= limit) break;
    const { rules } = index.analyser;
    const typed = rules.fold(prefix);
    const spelling = (await spellingsOf(stem, index, fieldOf(index, field), timeSlice)).find((word) =>
      word.startsWith(typed),
    );
    if (spelling !== undefined || stem.startsWith(typed)) completions.push({ word: spelling ?? stem, documents });
    else if (rules.codesOf(typed).includes(stem)) completions.push({ word: typed, documents });
  }
  return completions;
}

/** The stems that a word may have if it begins with `text` and they do not: `run` for `runn`, and `happi` for `happy`. */
function shorterStems(text: string, { analyser }: SearchedIndex): Set<string> {
  const stems = new Set(analyser.rules.codesOf(text).filter((code) => !code.startsWith(text)));
  if (analyser.schema.words.fuzzyMode === "None") return stems;
  const shortest = Math.max(text.length - LONGEST_ENDING, SHORTEST_STEM);
  for (let length = shortest; length < text.length; length++) stems.add(text.slice(0, length));
  return stems;
}

/** The real words behind a stem, as far as the stored text of its best documents shows them. */
export async function spellingsOf(
  stem: string,
  index: SearchedIndex,
  field: string,
  timeSlice: TimeSlice,
): Promise<string[]> {
  const { rules, schema } = index.analyser;
  if (schema.words.fuzzyMode === "None") return [stem];
  const query = leafOf(field, [{ offset: 0, terms: [{ kind: "word", text: stem }] }]);
  const search = await index.reader.prepare(
    { query, structures: 0, ranges: [], pathPrefix: "", wildcardLimit: 0 },
    timeSlice,
  );
  const { statistics } = search;
  const order = [{ by: "score", descending: true }] as const;
  const collection = await search.collect({ statistics, rankScheme: "bm25", order, count: 1, facets: [] });
  const best = collection.candidates
    .toSorted((one, other) => other.score - one.score || compareKeys(one.path, other.path))
    .slice(0, 1);
  await collection.load?.(best, { text: true });
  const text = best
    .flatMap((document) => [document.property(TITLE), document.property(DESCRIPTION), document.text()])
    .join("\n")
    .slice(0, SPELLING_SAMPLE);
  // Stemming only changes the ends of words, so most of them need not be stemmed.
  const start = stem.slice(0, Math.max(stem.length - 2, 1));
  const likely = new Set(text.split(/\s+/).filter((chunk) => chunk.toLowerCase().includes(start)));
  const sample = [...likely].join(" ");
  return rules
    .split(sample)
    .filter(({ word }) => word === stem)
    .map((token) => rules.fold(sample.slice(token.start, token.end)));
}
