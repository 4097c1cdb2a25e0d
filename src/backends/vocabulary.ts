// The table of an index's words, which serves wildcards, completions, suggestions and document frequencies.
import { PATH, TITLE } from "../model/names.js";
import type { Term } from "../search/query.js";
import type { Completion } from "../search/search-result.js";
import { fixedStartOf, termTest } from "../search/terms.js";
import type { SegmentReader } from "../storage/index-reader.js";
import { countDeclaredWords } from "../storage/read/field-totals.js";
import { wordGroups } from "../storage/vocabulary.js";
import type { IndexState, NewWordRow, ServerTransaction, ServerView, WordFilter } from "./server.js";
import { prefixPattern, wordToken } from "./tokens.js";

/** Characters are sorted into as many classes as a signed 32-bit column has bits. */
const LETTER_CLASSES = 31;

/** Numbers of documents, by the number of the field. */
export type FieldCounts = Record<number, number>;
/** Only OpenSearch keeps the numbers of occurrences. */
export type WordEntry = readonly [word: string, counts: FieldCounts, occurrences?: FieldCounts];

function shapeOf(word: string): { size: number; letters: number } {
  const codes = Array.from(word, (character) => character.codePointAt(0) ?? 0);
  return { size: codes.length, letters: codes.reduce((bits, code) => bits | (1 << (code % LETTER_CLASSES)), 0) };
}

/**
 * An SQL prefilter for fuzzy search, on a word's length and the bit set of its letters. One edit sets at most one bit
 * and clears at most one.
 */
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
  if (term.kind === "similar")
    return { pattern: "", similar: { ...shapeOf(term.text), word: term.text, edits: term.edits } };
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

/**
 * The key under which a word is counted in `wordCounts`. Words of paths and titles count only if MetaNames lists those
 * fields, which an update may change. So a word that is in no other field has the names of its fields as its key. Any
 * other word has "".
 */
export function kindOf(numbers: readonly number[], fields: IndexState["fields"]): string {
  if (numbers.some((number) => fields[number].name !== PATH && fields[number].name !== TITLE)) return "";
  if (numbers.length === 1) return fields[numbers[0]].name;
  return `${fields[Math.min(...numbers)].name} ${fields[Math.max(...numbers)].name}`;
}

/** The header's figures. */
export function countDeclared({ schema, fields, wordCounts }: IndexState): { words: number; occurrences: number } {
  const declared = new Set(["", ...schema.fields.map(({ name }) => name)]);
  const kinds = Object.keys(wordCounts).filter((kind) => kind.split(" ").some((name) => declared.has(name)));
  return {
    words: kinds.reduce((sum, kind) => sum + wordCounts[kind], 0),
    occurrences: countDeclaredWords(schema, new Map(fields.map((field) => [field.name, field]))),
  };
}

/** Applies a batch of changes to the server's words, and to `wordCounts`. */
export async function changeWords(
  transaction: ServerTransaction,
  changes: readonly WordEntry[],
  {
    fields,
    wordCounts,
    isEmpty,
  }: { fields: IndexState["fields"]; wordCounts: Record<string, number>; isEmpty: boolean },
): Promise<void> {
  const tally = (counts: FieldCounts, change: number): void => {
    const kind = kindOf(Object.keys(counts).map(Number), fields);
    wordCounts[kind] = (wordCounts[kind] ?? 0) + change;
  };
  const byToken = new Map(changes.map((change) => [wordToken(change[0]), change]));
  for (const { token, entry } of isEmpty ? [] : await transaction.removeWords([...byToken.keys()])) {
    const [, counts]: WordEntry = JSON.parse(entry);
    tally(counts, -1);
    addCounts(byToken.get(token)?.[1] ?? {}, counts);
  }
  const rows: NewWordRow[] = [];
  for (const [token, [word, counts]] of byToken) {
    if (Object.keys(counts).length === 0) continue;
    tally(counts, 1);
    rows.push({ token, entry: JSON.stringify([word, counts]), ...shapeOf(word) });
  }
  await transaction.addWords(rows);
}
