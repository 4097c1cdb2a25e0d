import { emptyBits, hasBit, setBit } from "../format/bit-set.js";
import { addTotals } from "../read/field-totals.js";
import type { Segment } from "../read/segment.js";

/** Collects documents to delete from one segment. */
export class PendingDeletions {
  readonly #segment: Segment;
  #bits: Uint8Array | undefined;
  #count = 0;

  constructor(segment: Segment) {
    this.#segment = segment;
  }

  /** `document` must be live in the segment. It may be added twice. */
  add(document: number): void {
    this.#bits ??= this.#segment.deleted?.slice() ?? emptyBits(this.#segment.documentCount);
    if (hasBit(this.#bits, document)) return;
    setBit(this.#bits, document);
    this.#count++;
  }

  /** The segment without them. */
  apply(): Segment {
    const segment = this.#segment;
    const bits = this.#bits;
    if (!bits) return segment;
    const fields = new Map(segment.deletions?.fields);
    for (let document = 0; document < segment.documentCount; document++) {
      if (!hasBit(bits, document) || !segment.isLive(document)) continue;
      const { documents, start } = segment.tableOf(document);
      for (const [field, words] of documents.lengths.of(document - start)) addTotals(fields, field, words, 1);
    }
    const count = this.#count + (segment.deletions?.count ?? 0);
    return segment.withDeletions({ count, fields: [...fields], bits: () => bits });
  }
}
