import { END, type IndexSnapshot, type SegmentReader, type TermCursor } from "./index-reader.js";
import { mergeCursors } from "./merge-cursors.js";

/** The words of one field of one segment. */
export class WordSource {
  readonly segment: SegmentReader;
  readonly field: string;
  readonly terms: TermCursor;

  constructor(segment: SegmentReader, field: string) {
    this.segment = segment;
    this.field = field;
    this.terms = segment.terms(field, "");
  }

  advance(): boolean {
    return this.terms.advance();
  }

  get isLive(): boolean {
    const { segment, terms } = this;
    return terms.documentCount > segment.documentCount - segment.liveCount || terms.postings().advance() !== END;
  }
}

/** For each distinct word in order, the places that hold it, in whichever field. */
export function wordGroups(segments: readonly SegmentReader[]): Iterable<readonly WordSource[]> {
  const sources = segments.flatMap((segment) => segment.fields().map((field) => new WordSource(segment, field)));
  return mergeCursors(sources, (a, b) => a.terms.compareWords(b.terms));
}

/**
 * For each distinct word of the live documents, the places that hold it in the schema's fields. Paths and titles are
 * always indexed, but count only where MetaNames lists them.
 */
export function* declaredWordGroups(snapshot: Pick<IndexSnapshot, "segments" | "schema">): Generator<WordSource[]> {
  const declared = new Set(snapshot.schema.fields.map(({ name }) => name));
  for (const group of wordGroups(snapshot.segments)) {
    const sources = group.filter((source) => declared.has(source.field) && source.isLive);
    if (sources.length > 0) yield sources;
  }
}

/** Reads every dictionary, so an ordinary search must not call it. */
export function countDistinctWords(snapshot: Pick<IndexSnapshot, "segments" | "schema">): number {
  let count = 0;
  for (const _ of declaredWordGroups(snapshot)) count++;
  return count;
}
