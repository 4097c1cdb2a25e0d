import type { Schema } from "../../config/schema.js";
import type { Postings } from "../index-reader.js";
import type { KeyCursor } from "../read/key-cursor.js";
import type { DocumentRecord } from "../segment-contents.js";
import { ByteWriter } from "../write/byte-writer.js";
import { SegmentEncoder } from "../write/segment-encoder.js";

/** Terms wait until there are this many, or this many occurrences: a call of the encoder costs more than a rare term. */
const WAITING_TERMS = 256;
const WAITING_OCCURRENCES = 4096;

/** One segment that a rewrite is making: first its documents, then its terms, all in order. */
export class RewriteOutput {
  readonly #encoder: SegmentEncoder;
  #documents = 0;
  // The waiting terms, laid out as in `InvertedTerms`.
  readonly #keys = new ByteWriter();
  readonly #keyOffsets = new Uint32Array(WAITING_TERMS + 1);
  readonly #occurrenceOffsets = new Uint32Array(WAITING_TERMS + 1);
  #occurrences = new Uint32Array(1 << 10);
  #termCount = 0;
  #occurrenceCount = 0;

  constructor(schema: Schema, expectedBytes: number) {
    this.#encoder = new SegmentEncoder(schema, new ByteWriter(expectedBytes));
  }

  /** Returns its number. */
  addDocument(record: DocumentRecord): number {
    this.#encoder.addDocument(record);
    return this.#documents++;
  }

  get isInTerm(): boolean {
    return this.#occurrenceCount > this.#occurrenceOffsets[this.#termCount];
  }

  /** Adds a posting, whose positions have been read, to the present term. Its documents may come in any order. */
  append({ frequency, positions, structures }: Postings, document: number): void {
    let at = 2 * this.#occurrenceCount;
    if (at + 2 * frequency > this.#occurrences.length) {
      const larger = new Uint32Array(2 * (at + 2 * frequency));
      larger.set(this.#occurrences);
      this.#occurrences = larger;
    }
    const occurrences = this.#occurrences;
    for (let index = 0; index < frequency; index++) {
      occurrences[at++] = (document << 8) | structures[index];
      occurrences[at++] = positions[index];
    }
    this.#occurrenceCount += frequency;
  }

  endTerm({ key, keyLength }: KeyCursor): void {
    this.#keys.copy(key, 0, keyLength);
    const count = ++this.#termCount;
    this.#keyOffsets[count] = this.#keys.length;
    this.#occurrenceOffsets[count] = this.#occurrenceCount;
    if (count === WAITING_TERMS || this.#occurrenceCount >= WAITING_OCCURRENCES) this.#encodeWaiting();
  }

  finish(): Uint8Array {
    this.#encodeWaiting();
    return this.#encoder.finish();
  }

  #encodeWaiting(): void {
    const terms = {
      count: this.#termCount,
      keys: this.#keys.bytes,
      keyOffsets: this.#keyOffsets,
      occurrenceOffsets: this.#occurrenceOffsets,
      occurrences: this.#occurrences,
    };
    this.#encoder.addTerms(terms, true);
    this.#keys.length = 0;
    this.#termCount = 0;
    this.#occurrenceCount = 0;
  }
}
