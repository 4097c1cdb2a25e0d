import type { Schema } from "../../config/schema.js";
import type { SegmentsSnapshot } from "../../storage/read/commit.js";
import { countDeclaredWords } from "../../storage/read/field-totals.js";
import { countDistinctWords } from "../../storage/vocabulary.js";
import { headerOf } from "../header.js";
import type { Term } from "../query.js";
import type { IndexReader, PreparedSearch, Selection, StoredDocument } from "../reader.js";
import type { Completion, IndexHeader } from "../search-result.js";
import type { TimeSlice } from "../time-slice.js";
import { visitWords } from "./expand-term.js";
import { FileSearch } from "./file-search.js";
import { type PlacedSegment, SegmentDocument } from "./segment-document.js";
import { liveDocFreq } from "./term-statistics.js";

/** Searches a snapshot: the segments of an index file. */
export class FileReader implements IndexReader {
  readonly header: IndexHeader;
  readonly schema: Schema;
  private readonly snapshot: SegmentsSnapshot;
  private readonly segments: PlacedSegment[] = [];

  constructor(location: string, snapshot: SegmentsSnapshot) {
    this.snapshot = snapshot;
    this.schema = snapshot.schema;
    let base = 0;
    for (const segment of snapshot.segments) {
      if (segment.liveCount > 0) this.segments.push({ segment, base });
      base += segment.documentCount;
    }
    this.header = headerOf(snapshot.schema, {
      location,
      indexedAt: new Date(snapshot.indexedAt * 1000),
      documents: snapshot.documentCount,
      removedDocuments: base - snapshot.documentCount,
      occurrences: countDeclaredWords(snapshot.schema, snapshot.fieldTotals),
      bytes: snapshot.bytes,
      countWords: () => countDistinctWords(snapshot),
    });
  }

  async prepare(selection: Selection, timeSlice: TimeSlice): Promise<PreparedSearch> {
    const search = new FileSearch(this.segments, this.schema, selection, timeSlice);
    const { documentCount: documents, fieldTotals: fields } = this.snapshot;
    const { leaves, occurrences } = await search.countLeaves();
    const statistics = { documents, fields, leaves, occurrences };
    return { statistics, collect: (request) => search.collect(request) };
  }

  async words(field: string, term: Term, timeSlice: TimeSlice): Promise<Completion[]> {
    const counts = new Map<string, number>();
    for (const { segment } of this.segments) {
      await visitWords(segment, field, term, timeSlice, (cursor) => {
        const word = cursor.word();
        const documents = liveDocFreq(segment, cursor.entry);
        if (documents > 0) counts.set(word, documents + (counts.get(word) ?? 0));
        return 10;
      });
    }
    return Array.from(counts, ([word, documents]) => ({ word, documents }));
  }

  async document(path: string): Promise<StoredDocument | undefined> {
    for (const placed of this.segments) {
      const document = placed.segment.findPath(path);
      if (document !== undefined) return new SegmentDocument(placed, document);
    }
    return undefined;
  }

  async outerPaths(): Promise<string[]> {
    return this.segments.flatMap(({ segment }) =>
      segment.tables.flatMap(({ start, end }) => {
        let [first, last] = [start, end - 1];
        while (first < end && !segment.isLive(first)) first++;
        while (last > first && !segment.isLive(last)) last--;
        return first < end ? [segment.path(first), segment.path(last)] : [];
      }),
    );
  }

  async hasChanged(): Promise<boolean> {
    return this.snapshot.hasChanged();
  }

  async close(): Promise<void> {
    this.snapshot.close();
  }
}
