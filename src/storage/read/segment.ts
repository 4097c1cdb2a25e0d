import type { PropertyDefinition } from "../../config/schema.js";
import { firstWhere } from "../first-where.js";
import { countBits, hasBit } from "../format/bit-set.js";
import { type Named, SALT_BYTES, type SegmentDirectory } from "../format/layout.js";
import { compareKeys, termKey } from "../format/term-key.js";
import type { FieldTotals, NumberColumn, Postings, SegmentReader, SortColumn } from "../index-reader.js";
import type { DocumentRecord, PropertyValue } from "../segment-contents.js";
import { memorySource } from "./byte-source.js";
import { isSoundDirectory } from "./check-shapes.js";
import { Documents } from "./documents.js";
import { FieldLengths } from "./field-lengths.js";
import { FieldTerms } from "./field-terms.js";
import { KeyCursor } from "./key-cursor.js";
import { Pages } from "./pages.js";
import { PostingList, type TermEntry } from "./posting-list.js";

interface Deletions {
  readonly count: number;
  readonly fields: Named<FieldTotals>;
  /** Where the bits stand, once they have been written. */
  readonly pages?: Pages;
  bits(): Uint8Array;
}

/** A segment of an index file. Opening it reads its directory alone. */
export class Segment implements SegmentReader {
  readonly pages: Pages;
  readonly directory: SegmentDirectory;
  readonly documentCount: number;
  readonly liveCount: number;
  readonly deletions: Deletions | undefined;
  readonly #liveCounts = new Map<number, number>();
  #deleted: Uint8Array | undefined;
  #documents: Documents | undefined;
  #lengths: FieldLengths | undefined;
  #lookUp: KeyCursor | undefined;

  constructor(pages: Pages, deletions?: Deletions) {
    const directoryLength = pages.read(pages.length - 4, 4).readUInt32LE(0);
    this.pages = pages;
    this.directory = pages.readJson(pages.length - 4 - directoryLength, directoryLength, (directory) =>
      isSoundDirectory(directory, pages.length),
    );
    this.documentCount = this.directory.documents;
    this.liveCount = this.documentCount - (deletions?.count ?? 0);
    this.deletions = deletions;
    if (this.liveCount < 0) throw pages.malformed();
  }

  get deleted(): Uint8Array | undefined {
    if (this.#deleted === undefined && this.deletions !== undefined) {
      const bits = this.deletions.bits();
      if (countBits(bits, this.documentCount) !== this.deletions.count) throw this.pages.malformed();
      this.#deleted = bits;
    }
    return this.#deleted;
  }

  get documents(): Documents {
    this.#documents ??= new Documents(this.pages, this.directory);
    return this.#documents;
  }

  get lengths(): FieldLengths {
    this.#lengths ??= new FieldLengths(this.pages, this.directory.fields);
    return this.#lengths;
  }

  /** The terms of all fields. */
  keys(): KeyCursor {
    return new KeyCursor(this.pages, this.directory.dictionary);
  }

  postingsAt(term: TermEntry): Postings {
    return new PostingList(this, term, this.#liveCounts);
  }

  isLive(document: number): boolean {
    const deleted = this.deleted;
    return deleted === undefined || !hasBit(deleted, document);
  }

  fields(): string[] {
    return this.directory.fields.map(([name]) => name);
  }

  postings(field: string, word: string): Postings | undefined {
    const term = this.findTerm(field, word);
    return term && this.postingsAt(term);
  }

  /** The answer lasts until the next call. */
  findTerm(field: string, word: string): TermEntry | undefined {
    this.#lookUp ??= this.keys();
    const keys = this.#lookUp;
    const key = termKey(field, word);
    const found = keys.seek(key) && compareKeys(keys.key, keys.keyLength, key, key.length) === 0;
    return found ? keys : undefined;
  }

  terms(field: string, prefix = ""): FieldTerms {
    return new FieldTerms(this.keys(), (term) => this.postingsAt(term), field, prefix);
  }

  fieldLengths(field: string): NumberColumn {
    return this.lengths.column(field);
  }

  sortColumn(property: PropertyDefinition): SortColumn {
    return this.documents.sortColumn(property);
  }

  path(document: number): string {
    return this.documents.paths.get(document);
  }

  findPath(path: string): number | undefined {
    const document = firstWhere(this.documentCount, (candidate) => this.path(candidate) >= path);
    return document < this.documentCount && this.path(document) === path && this.isLive(document)
      ? document
      : undefined;
  }

  property(document: number, name: string): PropertyValue | undefined {
    return this.documents.property(document, name);
  }

  text(document: number): Uint8Array | undefined {
    return this.documents.text.get(document);
  }

  record(document: number): DocumentRecord {
    const { size, modified, fingerprint } = this.documents.version(document);
    return {
      path: this.path(document),
      sequence: this.documents.sequences.get(document),
      size,
      modified,
      fingerprint,
      properties: this.documents.properties(document),
      text: this.text(document),
      fieldLengths: this.lengths.of(document),
    };
  }
}

export function countLive(segments: readonly SegmentReader[]): number {
  return segments.reduce((sum, segment) => sum + segment.liveCount, 0);
}

/** Reads the output of `encodeSegment`. */
export function openSegment(bytes: Uint8Array): Segment {
  const source = memorySource(bytes);
  const salt = source.read(0, SALT_BYTES).readUInt32LE(0);
  return new Segment(new Pages(source, { offset: SALT_BYTES, length: bytes.length - SALT_BYTES, salt }));
}
