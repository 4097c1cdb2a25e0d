// The table of an index's words, which serves wildcards, completions, suggestions and the rarity of words.
import type { Term } from "../search/query.js";
import type { Completion } from "../search/search-result.js";
import { fixedStartOf, termTest } from "../search/term-test.js";
import type { SegmentReader } from "../storage/index-reader.js";
import { wordGroups } from "../storage/vocabulary.js";
import type { NewWordRow, ServerTransaction, ServerView, WordFilter } from "./server.js";
import { prefixPattern, wordToken } from "./tokens.js";

/** Characters are sorted into as many classes as a signed 32-bit column has bits. */
const LETTER_CLASSES = 31;

/** Numbers of documents, by the number of the field. */
export type FieldCounts = Record<number, number>;
type WordEntry = readonly [word: string, counts: FieldCounts];

function shapeOf(word: string): { size: number; letters: number } {
  const codes = Array.from(word, (character) => character.codePointAt(0) ?? 0);
  return { size: codes.length, letters: codes.reduce((bits, code) => bits | (1 << (code % LETTER_CLASSES)), 0) };
}

/** An SQL condition on `size` and `letters`. An edit brings in one class of letters at most, and takes out one. */
export function similarityCondition({ size, letters, edits }: NonNullable<WordFilter["similar"]>): string {
  const hasFewBits = (bits: string): string => {
    let rest = bits;
    for (let edit = 0; edit < edits; edit++) rest = `(${rest} & (${rest} - 1))`;
    return `${rest} = 0`;
  };
  const added = `(letters & ${2 ** LETTER_CLASSES - 1 - letters})`;
  const lost = `(${letters} - (letters & ${letters}))`;
  return `(size >= ${Math.max(size - edits, 0)} AND size <= ${size + edits} AND ${hasFewBits(added)} AND ${hasFewBits(lost)})`;
}

function filterOf(term: Term): WordFilter {
  if (term.kind === "word") return { pattern: wordToken(term.text) };
  if (term.kind === "similar") return { pattern: "", similar: { ...shapeOf(term.text), edits: term.edits } };
  const start = fixedStartOf(term);
  return { pattern: start === "" ? "" : prefixPattern(start).pattern };
}

/** The term's words in a field. It stops soon after it has found more than `limit`. */
export async function findWords(view: ServerView, field: string, term: Term, limit = Infinity): Promise<Completion[]> {
  const number = view.state.fields.findIndex(({ name }) => name === field);
  const found: Completion[] = [];
  if (number < 0) return found;
  const test = termTest(term);
  for await (const rows of view.words(filterOf(term))) {
    for (const row of rows) {
      const [word, counts]: WordEntry = JSON.parse(row.entry);
      if (counts[number] > 0 && test(word)) found.push({ word, documents: counts[number] });
    }
    if (found.length > limit) break;
  }
  return found;
}

function addCounts(counts: FieldCounts, more: FieldCounts): void {
  for (const field of Object.keys(more).map(Number)) {
    counts[field] = (counts[field] ?? 0) + more[field];
    if (counts[field] === 0) delete counts[field];
  }
}

/** By how much each word's counts change: `removed` has negative counts, and is used up. */
export function* wordChanges(
  added: readonly SegmentReader[],
  removed: Map<string, FieldCounts>,
  numberOf: (field: string) => number,
): Generator<WordEntry> {
  for (const sources of wordGroups(added)) {
    const word = sources[0].terms.word();
    const change = removed.get(word) ?? {};
    removed.delete(word);
    for (const { field, segment, terms } of sources) {
      const isWhole = segment.liveCount === segment.documentCount;
      addCounts(change, { [numberOf(field)]: isWhole ? terms.documentCount : terms.postings().liveCount() });
    }
    if (Object.keys(change).length > 0) yield [word, change];
  }
  yield* removed;
}

/** Applies a batch of changes, and gives the growth in the number of distinct words. */
export async function changeWords(
  transaction: ServerTransaction,
  changes: readonly WordEntry[],
  isEmpty: boolean,
): Promise<number> {
  const byToken = new Map(changes.map((change) => [wordToken(change[0]), change]));
  const before = isEmpty ? [] : await transaction.removeWords([...byToken.keys()]);
  for (const { token, entry } of before) {
    const [, counts]: WordEntry = JSON.parse(entry);
    addCounts(byToken.get(token)?.[1] ?? {}, counts);
  }
  const after: NewWordRow[] = [];
  for (const [token, entry] of byToken) {
    if (Object.keys(entry[1]).length > 0) after.push({ token, entry: JSON.stringify(entry), ...shapeOf(entry[0]) });
  }
  await transaction.addWords(after);
  return after.length - before.length;
}
