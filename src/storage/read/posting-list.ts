import { Structure } from "../../model/structure.js";
import { hasBit } from "../format/bit-set.js";
import { SKIP_BYTES, SKIP_INTERVAL } from "../format/layout.js";
import { FREQUENCY_SHIFT, LONG, PLAIN_BODY, PLAIN_TEXT, SPECIAL } from "../format/posting-flags.js";
import { END, type Postings } from "../index-reader.js";
import { ByteReader } from "./byte-reader.js";
import type { KeyCursor } from "./key-cursor.js";
import type { Pages } from "./pages.js";

/** A term's place in the dictionary. */
export type TermEntry = Pick<KeyCursor, "offset" | "length" | "documents" | "detail">;

/** What a posting list needs of its segment. */
interface Holder {
  readonly pages: Pages;
  readonly documentCount: number;
  readonly deleted: Uint8Array | undefined;
}

/** Positions load in windows of this size, so that a rare phrase reads little of a common word's. */
const WINDOW_BYTES = 16384;
const NO_POSITIONS = new Uint32Array(0);
const NO_STRUCTURES = new Uint8Array(0);

export class PostingList implements Postings {
  document = -1;
  frequency = 0;
  inTitle = 0;
  inHeading = 0;
  inEmphasis = 0;
  inComment = 0;
  inMeta = 0;
  positions: Uint32Array = NO_POSITIONS;
  structures: Uint8Array = NO_STRUCTURES;

  readonly #segment: Holder;
  readonly #pages: Pages;
  readonly #documentCount: number;
  readonly #positionBytes: number;
  readonly #term: TermEntry;
  readonly #deleted: Uint8Array | undefined;
  readonly #liveCounts: Map<number, number>;
  readonly #postings: ByteReader;
  /** Where the postings end and the skip table starts. */
  readonly #end: number;
  #nextSkip: number;
  #special = false;
  /** This document's positions, among those of the term. */
  #positionsStart = 0;
  #positionsEnd = 0;
  #window: ByteReader | undefined;
  #windowStart = 0;

  /** `liveCounts` belongs to the segment, and remembers answers of `liveCount` by the term's offset. */
  constructor(segment: Holder, term: TermEntry, liveCounts: Map<number, number>) {
    const { pages, deleted } = segment;
    const { offset, length, documents, detail } = term;
    const positionBytes = detail >>> 1;
    this.#segment = segment;
    this.#pages = pages;
    this.#documentCount = segment.documentCount;
    this.#positionBytes = positionBytes;
    this.#term = { offset, length, documents, detail };
    this.#deleted = deleted;
    this.#liveCounts = liveCounts;
    this.#postings = new ByteReader(pages.read(offset + positionBytes, length - positionBytes));
    this.#end = length - positionBytes - Math.floor((documents - 1) / SKIP_INTERVAL) * SKIP_BYTES;
    this.#nextSkip = this.#end;
  }

  advance(): number {
    return this.#scanTo(0);
  }

  seek(target: number): number {
    if (target <= this.document) return this.document;
    const bytes = this.#postings.bytes;
    let skip = this.#nextSkip;
    while (skip < bytes.length && uint32At(bytes, skip) < target) skip += SKIP_BYTES;
    if (skip !== this.#nextSkip) {
      this.#nextSkip = skip;
      skip -= SKIP_BYTES;
      if (uint32At(bytes, skip) > this.document) {
        this.document = uint32At(bytes, skip);
        this.#postings.at = uint32At(bytes, skip + 4) >>> 0;
        this.#positionsEnd = uint32At(bytes, skip + 8) >>> 0;
      }
    }
    return this.#scanTo(target);
  }

  /** Reads at least one more posting, up to the first live one at or after `target`. */
  #scanTo(target: number): number {
    const reader = this.#postings;
    const deleted = this.#deleted;
    let document = this.document;
    let positionsEnd = this.#positionsEnd;
    while (reader.at < this.#end) {
      document += reader.varint() + 1;
      const head = reader.varint();
      const frequency = head >>> FREQUENCY_SHIFT;
      const positionsStart = positionsEnd;
      positionsEnd += frequency + ((head & LONG) === LONG ? LONG + reader.varint() : head & LONG);
      if ((head & SPECIAL) !== 0) this.#readCounts(reader.bytes[reader.at++], true);
      else if (this.#special) this.#readCounts(0, false);
      if (document >= target && (deleted === undefined || !hasBit(deleted, document))) {
        if (document >= this.#documentCount || positionsEnd > this.#positionBytes) throw this.#pages.malformed();
        this.document = document;
        this.frequency = frequency;
        this.#positionsStart = positionsStart;
        this.#positionsEnd = positionsEnd;
        return document;
      }
    }
    this.document = END;
    return END;
  }

  #readCounts(flags: number, special: boolean): void {
    const reader = this.#postings;
    this.#special = special;
    this.inTitle = flags & Structure.title ? reader.varint() : 0;
    this.inComment = flags & Structure.comment ? reader.varint() : 0;
    this.inHeading = flags & Structure.heading ? reader.varint() : 0;
    this.inEmphasis = flags & Structure.emphasis ? reader.varint() : 0;
    this.inMeta = flags & Structure.meta ? reader.varint() : 0;
  }

  readPositions(): void {
    const frequency = this.frequency;
    const reader = this.#positionReader();
    if (frequency > this.positions.length) {
      this.positions = new Uint32Array(Math.max(16, 2 * frequency));
      this.structures = new Uint8Array(this.positions.length);
    }
    const { positions, structures } = this;
    let structure: number = this.#term.detail & 1 ? PLAIN_BODY : PLAIN_TEXT;
    const shift = this.#special ? 1 : 0;
    for (let index = 0, position = 0; index < frequency; index++) {
      const delta = reader.varint();
      if ((delta & shift) !== 0) structure = reader.bytes[reader.at++];
      position += delta >>> shift;
      positions[index] = position;
      structures[index] = structure;
    }
  }

  #positionReader(): ByteReader {
    if (this.#window === undefined || this.#positionsEnd > this.#windowStart + this.#window.bytes.length) {
      const start = this.#positionsStart - (this.#positionsStart % WINDOW_BYTES);
      const end = Math.min(Math.ceil(this.#positionsEnd / WINDOW_BYTES) * WINDOW_BYTES, this.#positionBytes);
      this.#window = new ByteReader(this.#pages.read(this.#term.offset + start, end - start));
      this.#windowStart = start;
    }
    this.#window.at = this.#positionsStart - this.#windowStart;
    return this.#window;
  }

  liveCount(): number {
    const { offset, documents } = this.#term;
    if (this.#deleted === undefined) return documents;
    const known = this.#liveCounts.get(offset);
    if (known !== undefined) return known;
    const copy = new PostingList(this.#segment, this.#term, this.#liveCounts);
    let count = 0;
    while (copy.advance() !== END) count++;
    return this.#pages.source.cache.keep(this.#liveCounts, offset, count, 0);
  }
}

function uint32At(bytes: Uint8Array, at: number): number {
  return bytes[at] | (bytes[at + 1] << 8) | (bytes[at + 2] << 16) | (bytes[at + 3] << 24);
}
