import { firstWhere } from "../first-where.js";
import { countBits, hasBit } from "../format/bit-set.js";
import { type Named, SALT_BYTES, type SegmentDirectory, type TableDirectory } from "../format/layout.js";
import { viewOf } from "../format/slot.js";
import { termKey } from "../format/term-key.js";
import type { FieldTotals, NumberColumn, Postings, SegmentReader } from "../index-reader.js";
import type { StoredVersion } from "../index-writer.js";
import type { DocumentRecord, PropertyValue } from "../segment-contents.js";
import { memorySource } from "./byte-source.js";
import { isSoundSegment } from "./check-shapes.js";
import { DocumentTable } from "./document-table.js";
import { FieldTerms } from "./field-terms.js";
import { findTerm } from "./find-term.js";
import { KeyCursor, type TermEntry } from "./key-cursor.js";
import { Pages } from "./pages.js";
import { PostingList } from "./posting-list.js";

interface Deletions {
  readonly count: number;
  readonly fields: Named<FieldTotals>;
  /** Where the bits stand, once they have been written. */
  readonly pages?: Pages;
  bits(): Uint8Array;
}

/** A table of documents in its segment, which numbers them from `start` up to `end`. It is opened when first used. */
export class PlacedTable {
  readonly pages: Pages;
  readonly start: number;
  readonly end: number;
  #documents: DocumentTable | undefined;

  constructor(pages: Pages, start: number, end: number) {
    this.pages = pages;
    this.start = start;
    this.end = end;
  }

  get documents(): DocumentTable {
    this.#documents ??= new DocumentTable(this.pages, this.end - this.start);
    return this.#documents;
  }
}

// A segment of format 1 is one extent, with one directory for its terms and its only table of documents. Both have
// the layout of format 2 but for the terms' own bytes, which ../assembly/format-1/ reads.

type Format1Directory = TableDirectory & Pick<SegmentDirectory, "dictionary">;

function segmentPartOf({ dictionary, documents, fields }: Format1Directory): SegmentDirectory {
  return { dictionary, tables: [documents], fields };
}

function readFormat1Directory(pages: Pages): SegmentDirectory {
  return segmentPartOf(pages.readDirectory((value) => isSoundSegment(segmentPartOf(value), [pages.length])));
}

/** One dictionary and its terms, over one or more tables of documents. Opening it reads its directory alone. */
export class Segment implements SegmentReader {
  /** Of the terms. */
  readonly pages: Pages;
  readonly format: 1 | 2;
  readonly directory: SegmentDirectory;
  readonly tables: readonly PlacedTable[];
  readonly documentCount: number;
  readonly liveCount: number;
  readonly deletions: Deletions | undefined;
  readonly #tablePages: readonly Pages[] | undefined;
  #deleted: Uint8Array | undefined;

  /** A segment of format 1 has no `tablePages`. */
  constructor(pages: Pages, tablePages: readonly Pages[] | undefined, deletions?: Deletions) {
    const lengths = tablePages?.map(({ length }) => length);
    this.pages = pages;
    this.format = tablePages ? 2 : 1;
    this.directory = lengths
      ? pages.readDirectory((value) => isSoundSegment(value, lengths))
      : readFormat1Directory(pages);
    let end = 0;
    this.tables = this.directory.tables.map((count, place) => {
      end += count;
      return new PlacedTable(tablePages?.[place] ?? pages, end - count, end);
    });
    this.documentCount = end;
    this.liveCount = end - (deletions?.count ?? 0);
    this.deletions = deletions;
    this.#tablePages = tablePages;
    if (this.liveCount < 0) throw pages.malformed();
  }

  withDeletions(deletions: Deletions): Segment {
    return new Segment(this.pages, this.#tablePages, deletions);
  }

  /** The terms, and each table that is apart from them. */
  get extents(): Pages[] {
    return [this.pages, ...(this.#tablePages ?? [])];
  }

  get deleted(): Uint8Array | undefined {
    if (this.#deleted === undefined && this.deletions !== undefined) {
      const bits = this.deletions.bits();
      if (countBits(bits, this.documentCount) !== this.deletions.count) throw this.pages.malformed();
      this.#deleted = bits;
    }
    return this.#deleted;
  }

  isLive(document: number): boolean {
    const deleted = this.deleted;
    return deleted === undefined || !hasBit(deleted, document);
  }

  fields(): string[] {
    return this.directory.fields.map(([name]) => name);
  }

  /** The terms of all fields. */
  keys(): KeyCursor {
    return new KeyCursor(this.pages, this.directory.dictionary);
  }

  findTerm(field: string, word: string): TermEntry | undefined {
    return findTerm(this.pages, this.directory.dictionary, termKey(field, word));
  }

  terms(field: string, prefix = ""): FieldTerms {
    return new FieldTerms(this.keys(), (term) => this.postingsAt(term), field, prefix);
  }

  postingsAt(term: TermEntry): Postings {
    return new PostingList(this, term);
  }

  postings(field: string, word: string): Postings | undefined {
    const term = this.findTerm(field, word);
    return term && this.postingsAt(term);
  }

  tableOf(document: number): PlacedTable {
    const { tables } = this;
    return tables[tables.length === 1 ? 0 : firstWhere(tables.length - 1, (place) => tables[place].end > document)];
  }

  fieldLengths(field: string): NumberColumn {
    return {
      get: (document) => {
        const { documents, start } = this.tableOf(document);
        return documents.lengths.column(field).get(document - start);
      },
    };
  }

  /** The field's length in each of `count` documents, or 0 beyond the last. */
  readFieldLengths(field: string, first: number, count: number): Uint32Array {
    const lengths = new Uint32Array(count);
    for (const table of this.tables) {
      const [from, to] = [Math.max(first, table.start), Math.min(first + count, table.end)];
      if (from >= to) continue;
      table.documents.lengths.column(field).copyTo(lengths.subarray(from - first, to - first), from - table.start);
    }
    return lengths;
  }

  path(document: number): string {
    const { documents, start } = this.tableOf(document);
    return documents.paths.get(document - start);
  }

  findPath(path: string): number | undefined {
    for (const { documents, start, end } of this.tables) {
      const document = start + documents.firstWithPath((candidate) => candidate >= path);
      if (document < end && this.path(document) === path && this.isLive(document)) return document;
    }
    return undefined;
  }

  property(document: number, name: string): PropertyValue | undefined {
    const { documents, start } = this.tableOf(document);
    return documents.property(document - start, name);
  }

  version(document: number): StoredVersion {
    const { documents, start } = this.tableOf(document);
    return documents.version(document - start);
  }

  sequence(document: number): number {
    const { documents, start } = this.tableOf(document);
    return documents.sequences.get(document - start);
  }

  record(document: number): DocumentRecord {
    const { documents, start } = this.tableOf(document);
    return documents.record(document - start);
  }
}

export function countLive(segments: readonly SegmentReader[]): number {
  return segments.reduce((sum, segment) => sum + segment.liveCount, 0);
}

/** The output of `encodeSegment` is a sealed table, the sealed terms, and the length of the first in 4 bytes. */
export function splitSegment(bytes: Uint8Array): { table: Uint8Array; terms: Uint8Array } {
  const tableBytes = viewOf(bytes).getUint32(bytes.length - 4, true);
  return { table: bytes.subarray(0, tableBytes), terms: bytes.subarray(tableBytes, -4) };
}

/** Reads the output of `seal`. */
export function openSealed(sealed: Uint8Array): Pages {
  const extent = { offset: SALT_BYTES, length: sealed.length - SALT_BYTES, salt: viewOf(sealed).getUint32(0, true) };
  return new Pages(memorySource(sealed), extent);
}

/** Reads the output of `encodeSegment`. */
export function openSegment(bytes: Uint8Array): Segment {
  const { table, terms } = splitSegment(bytes);
  return new Segment(openSealed(terms), [openSealed(table)]);
}
