import type { Schema } from "../../config/schema.js";
import { firstWhere } from "../first-where.js";
import { END, type Postings } from "../index-reader.js";
import { countLive, type Segment } from "../read/segment.js";
import { declaredWordGroups, type WordSource } from "../vocabulary.js";
import { total } from "./merge-policy.js";

/** Calls `visit` for each document of any list, with the lists that stand on it. */
function forEachDocument(lists: readonly Postings[], visit: (document: number, here: Postings[]) => void): void {
  for (let document = -1; ; ) {
    const next = document + 1;
    document = lists.reduce((least, postings) => Math.min(least, postings.seek(next)), END);
    if (document === END) return;
    visit(
      document,
      lists.filter((postings) => postings.document === document),
    );
  }
}

/** A document counts once, however many of its fields have the word. */
function countDocuments(segments: readonly Segment[], sources: readonly WordSource[]): number {
  let count = 0;
  for (const segment of segments) {
    const lists = sources.filter((source) => source.segment === segment).map(({ terms }) => terms.postings());
    forEachDocument(lists, () => count++);
  }
  return count;
}

/** IgnoreLimit: the words that stand in at least so many percent of the documents, and in at least so many. */
export function findFrequentWords(segments: readonly Segment[], schema: Schema): string[] {
  const limit = schema.content.frequentWordLimit;
  if (!limit) return [];
  const threshold = Math.max(limit.files, (limit.percent * countLive(segments)) / 100, 1);
  const words: string[] = [];
  for (const sources of declaredWordGroups({ segments, schema })) {
    const atMost = total(sources, ({ terms }) => terms.documentCount);
    if (atMost >= threshold && countDocuments(segments, sources) >= threshold) words.push(sources[0].terms.word());
  }
  return words;
}

export function holdsAny(segment: Segment, words: readonly string[]): boolean {
  return words.some((word) => segment.fields().some((field) => segment.findTerm(field, word)));
}

/** The positions that removed words leave empty in one field of a segment. */
class Gaps {
  readonly #documents: number[] = [];
  readonly #starts = [0];
  readonly #positions: Uint32Array;

  constructor(open: () => Postings[]) {
    let count = 0;
    for (const postings of open()) while (postings.advance() !== END) count += postings.frequency;
    const positions = new Uint32Array(count);
    let end = 0;
    forEachDocument(open(), (document, here) => {
      const start = end;
      for (const postings of here) {
        postings.readPositions();
        for (let index = 0; index < postings.frequency; index++) positions[end++] = postings.positions[index];
      }
      // Two sound codes of one word share a position, and leave one gap.
      const sorted = positions.subarray(start, end).sort();
      end = start;
      for (const position of sorted) if (end === start || positions[end - 1] !== position) positions[end++] = position;
      this.#documents.push(document);
      this.#starts.push(end);
    });
    this.#positions = positions;
  }

  /** The place of the document in `#starts`, or -1. */
  #find(document: number): number {
    const documents = this.#documents;
    const index = firstWhere(documents.length, (candidate) => documents[candidate] >= document);
    return documents[index] === document ? index : -1;
  }

  count(document: number): number {
    const index = this.#find(document);
    return index < 0 ? 0 : this.#starts[index + 1] - this.#starts[index];
  }

  /** Moves the positions that `postings` has just read down over the gaps before them. */
  closeUp({ document, frequency, positions }: Postings): void {
    const index = this.#find(document);
    if (index < 0) return;
    const gaps = this.#positions;
    const start = this.#starts[index];
    const count = this.#starts[index + 1] - start;
    for (let at = 0; at < frequency; at++) {
      const position = positions[at];
      positions[at] -= firstWhere(count, (gap) => gaps[start + gap] >= position);
    }
  }
}

/** What taking some words out of a segment changes. */
export interface WordRemoval {
  /** The terms, by their offsets. */
  readonly terms: ReadonlySet<number>;
  readonly gapsByField: ReadonlyMap<string, Gaps>;
}

export function planWordRemoval(segment: Segment, words: readonly string[]): WordRemoval {
  const terms = new Set<number>();
  const gapsByField = new Map<string, Gaps>();
  for (const field of segment.fields()) {
    const present = words.filter((word) => {
      const term = segment.findTerm(field, word);
      if (term) terms.add(term.offset);
      return term !== undefined;
    });
    if (present.length === 0) continue;
    gapsByField.set(field, new Gaps(() => present.map((word) => segment.postings(field, word) as Postings)));
  }
  return { terms, gapsByField };
}

/** The schema with exactly these frequent words. */
export function withFrequentWords(schema: Schema, words: Iterable<string>): Schema {
  const frequentWords = [...new Set(words)].sort();
  return { ...schema, words: { ...schema.words, frequentWords: frequentWords.length > 0 ? frequentWords : undefined } };
}
