import { collect, totalOf } from "./collect.js";
import { Dictionary } from "./dictionary.js";
import { EditDistance, toleratedEdits } from "./edit-distance.js";
import { compareKeys } from "./page.js";
import { type ResolvedSearch, resolveSearch } from "./resolve/resolve-query.js";
import { hasWildcard } from "./resolve/word-resolver.js";
import type { SearchOptions } from "./search-options.js";
import type { TimeSlice } from "./time-slice.js";
import { spellingsOf } from "./vocabulary.js";

/** A query with more unknown words than this gets no suggestion. */
const MAX_RESPELLINGS = 4;
/** How many neighbours of a word are tried. */
const CHOICES = 3;

interface Respelling {
  readonly start: number;
  readonly end: number;
  /** The likeliest first. */
  readonly choices: readonly string[];
}

/** The query with its unknown words respelled, if that finds something. */
export async function suggestQuery(
  searches: readonly ResolvedSearch[],
  text: string,
  options: SearchOptions,
  timeSlice: TimeSlice,
): Promise<string | undefined> {
  const [{ typedWords, analyser }] = searches;
  const respellings: Respelling[] = [];
  const folded = typedWords.map(({ word }) => analyser.rules.fold(text.slice(word.start, word.end)));
  // A manual may never say `ich`, and it is still no typo.
  const stopWords = analyser.languages?.guess(folded).flatMap((guess) => guess.stopWords) ?? [];
  for (const [place, { word, fields }] of typedWords.entries()) {
    if (hasWildcard(word) || stopWords.includes(folded[place])) continue;
    for (const token of analyser.rules.split(text.slice(word.start, word.end))) {
      const [start, end] = [word.start + token.start, word.start + token.end];
      const choices = await choicesFor(text.slice(start, end), fields, searches, timeSlice);
      if (choices.length > 0 && start >= (respellings.at(-1)?.end ?? 0)) respellings.push({ start, end, choices });
      if (respellings.length > MAX_RESPELLINGS) return undefined;
    }
  }
  for (const attempt of attempts(text, respellings)) {
    const retried = await resolveSearch(searches, attempt, options, timeSlice);
    if (totalOf(await collect(retried, options, { count: 0 }, timeSlice)) > 0) return attempt;
  }
  return undefined;
}

/** The likeliest choice for every word, and then each other choice alone. */
function* attempts(text: string, respellings: readonly Respelling[]): Generator<string> {
  for (let choice = 0; choice < CHOICES; choice++) {
    for (const varied of choice === 0 ? respellings.slice(0, 1) : respellings) {
      if (choice >= varied.choices.length) continue;
      yield respellings.reduceRight((query, each) => {
        return query.slice(0, each.start) + each.choices[each === varied ? choice : 0] + query.slice(each.end);
      }, text);
    }
  }
}

/** The nearest and commonest known words; none if the word itself is known. */
async function choicesFor(
  typed: string,
  fields: readonly string[],
  searches: readonly ResolvedSearch[],
  timeSlice: TimeSlice,
): Promise<string[]> {
  const neighbours = new Map<string, { edits: number; documents: number; spell(): Promise<string> }>();
  for (const search of searches) {
    const { rules, isPhonetic } = search.analyser;
    const folded = rules.fold(typed);
    const [text] = rules.codesOf(folded);
    const limit = toleratedEdits(folded);
    if (isPhonetic || limit === 0) continue;
    if (rules.spellingOf) {
      const dictionary = new Dictionary(search, timeSlice);
      const { key, written } = rules.spellingOf(typed);
      const spellings = [written, ...(await dictionary.variantsOf(key)).map((variant) => variant.written)];
      if (
        (
          await dictionary.known(
            spellings.flatMap((each) => dictionary.indexWordsOf(each)),
            fields,
          )
        ).length > 0
      )
        return [];
      for (const { word, edits, documents } of await dictionary.neighboursOf(written, limit, fields)) {
        neighbours.set(word, {
          edits,
          documents: documents + (neighbours.get(word)?.documents ?? 0),
          spell: async () => word,
        });
      }
      continue;
    }
    for (const field of fields) {
      if ((await search.reader.words(field, { kind: "word", text }, timeSlice)).length > 0) return [];
      const distance = new EditDistance(text, limit);
      for (const { word, documents } of await search.reader.words(
        field,
        { kind: "similar", text, edits: limit },
        timeSlice,
      )) {
        // Failing a stored spelling, the stem takes the ending that was typed.
        const grafted = word + folded.slice(text.length);
        const fallback = rules.codesOf(grafted).includes(word) ? grafted : word;
        const spell = async (): Promise<string> =>
          nearest(folded, await spellingsOf(word, search, field, timeSlice)) ?? fallback;
        neighbours.set(word, {
          edits: distance.to(word),
          documents: documents + (neighbours.get(word)?.documents ?? 0),
          spell,
        });
      }
    }
  }
  const likeliest = [...neighbours].sort(
    ([word, one], [otherWord, other]) =>
      one.edits - other.edits || other.documents - one.documents || compareKeys(word, otherWord),
  );
  const choices = await Promise.all(likeliest.slice(0, CHOICES).map(([, { spell }]) => spell()));
  const operators = Object.values(searches[0].analyser.schema.search.operators).map((word) => word.toLowerCase());
  return choices.filter((word) => !operators.includes(word) && !/^near\d*$|[\s"()=*?\\]/.test(word));
}

function nearest(typed: string, spellings: readonly string[]): string | undefined {
  const distance = new EditDistance(typed, typed.length);
  return spellings.toSorted((one, other) => distance.to(one) - distance.to(other))[0];
}
