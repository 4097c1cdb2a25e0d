import type { Schema } from "../../config/schema.js";
import { firstWhere } from "../../storage/first-where.js";
import type { TermEntry } from "../../storage/read/key-cursor.js";
import type { Segment } from "../../storage/read/segment.js";
import type { Leaf } from "../query.js";
import type { TimeSlice } from "../time-slice.js";
import { visitWords } from "./expand-term.js";
import {
  type Address,
  intersectionWork,
  type Kernel,
  type Slice,
  STEPS_PER_SLICE,
  slicesOf,
  withKernel,
} from "./kernel.js";
import { TALLY_NUMBERS, TERM_NUMBERS } from "./kernel-layout.js";
import { liveDocFreq, liveOccurrences } from "./term-statistics.js";

/** One segment, as one search sees it. */
export interface SegmentScope {
  readonly segment: Segment;
  readonly schema: Schema;
  /** Flags of `Structure`, one of which each word must carry; 0 for anywhere. */
  readonly structures: number;
  readonly timeSlice: TimeSlice;
}

/** `withKernel`, after telling the kernel whether this index gives extra weight to comments and meta tags. */
export function inKernel<Result>(
  { segment, schema: { search } }: SegmentScope,
  slice: Slice,
  work: (kernel: Kernel) => Result,
): Result {
  return withKernel(segment, slice, (kernel) => {
    kernel.exports.emphasise(search.emphasizeComments === true, search.emphasizeMetaTags === true);
    return work(kernel);
  });
}

function joined(parts: readonly Int32Array[]): Int32Array {
  if (parts.length === 1) return parts[0];
  const whole = new Int32Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/**
 * A leaf's words in one segment. A phrase, a wildcard or a word in a context is ranked as if it were one word, so it
 * is tallied before anything can be scored.
 */
export class SegmentLeaf {
  /** Live documents that hold it. */
  docFreq = 0;
  #terms = 0;
  readonly #leaf: Leaf;
  readonly #scope: SegmentScope;
  /** For each slot, `TERM_NUMBERS` for each of its words. */
  readonly #slots: number[][];
  #tally: Int32Array | undefined;
  #talliedOccurrences = 0;

  /** Looks up the plain words. If `isCounted` is false afterwards, call `count`. */
  constructor(leaf: Leaf, scope: SegmentScope) {
    this.#leaf = leaf;
    this.#scope = scope;
    this.#slots = leaf.slots.map(({ terms }) => {
      const slot: number[] = [];
      for (const term of terms) {
        const entry = term.kind === "word" ? scope.segment.findTerm(leaf.field, term.text) : undefined;
        if (entry !== undefined) this.#add(slot, entry);
      }
      return slot;
    });
    if (this.isCounted && this.#terms === 1) this.docFreq = liveDocFreq(scope.segment, this.#onlyWord());
  }

  get isCounted(): boolean {
    const { slots } = this.#leaf;
    return this.#isOneWord() && slots[0].terms.every((term) => term.kind === "word");
  }

  get isTallied(): boolean {
    return this.#tally !== undefined;
  }

  #isOneWord(): boolean {
    return this.#slots.length === 1 && this.#terms <= 1 && this.#scope.structures === 0;
  }

  #add(slot: number[], { offset, length, documents, detail }: TermEntry): void {
    this.#terms++;
    slot.push(offset, length, documents, detail);
  }

  #onlyWord(): TermEntry {
    const [offset, length, documents, detail] = this.#slots[0];
    return { offset, length, documents, detail };
  }

  async count(): Promise<void> {
    const { segment, structures, timeSlice } = this.#scope;
    const { field, slots } = this.#leaf;
    for (const [place, { terms }] of slots.entries()) {
      for (const term of terms) {
        if (term.kind === "word") continue;
        await visitWords(segment, field, term, timeSlice, ({ entry }) => {
          this.#add(this.#slots[place], entry);
          return 1;
        });
      }
    }
    if (this.#slots.some((slot) => slot.length === 0)) return;
    if (this.#isOneWord()) {
      this.docFreq = liveDocFreq(segment, this.#onlyWord());
      return;
    }
    const needsPositions = slots.length > 1 || structures !== 0;
    const parts: Int32Array[] = [];
    for (const slice of slicesOf(segment, this.#terms, this.#bytes())) {
      const part = inKernel(this.#scope, slice, (kernel) => {
        this.#talliedOccurrences += needsPositions
          ? kernel.exports.tally(this.#openWords(kernel))
          : kernel.exports.tallyWords(kernel.put(this.#slots[0]), this.#terms);
        return kernel.takeIntegers();
      });
      parts.push(part);
      if (timeSlice.due(STEPS_PER_SLICE)) await timeSlice.pause();
    }
    this.#tally = joined(parts);
    this.docFreq = this.#tally.length / TALLY_NUMBERS;
  }

  /** How often it occurs in live documents. */
  occurrences(): number {
    if (this.#tally !== undefined || this.docFreq === 0) return this.#talliedOccurrences;
    return liveOccurrences(this.#scope.segment, this.#onlyWord());
  }

  /** How many terms `open` has to open: none if the tally is enough. */
  termsOpened(withPositions: boolean): number {
    return withPositions || this.#tally === undefined ? this.#terms : 0;
  }

  bytesRead(withPositions: boolean): number {
    return this.docFreq === 0 || this.termsOpened(withPositions) === 0 ? TALLY_NUMBERS * this.docFreq : this.#bytes();
  }

  #bytes(): number {
    let [least, sum] = [Infinity, 0];
    for (const slot of this.#slots) {
      let bytes = 0;
      for (let at = 0; at < slot.length; at += TERM_NUMBERS) bytes += slot[at + 1];
      least = Math.min(least, bytes);
      sum += bytes;
    }
    return intersectionWork(least, sum, this.#slots.length);
  }

  /** Makes its `Occurrences` in the kernel. */
  open(kernel: Kernel, { from, to }: Slice, withPositions: boolean): Address {
    const tally = this.#tally;
    if (this.docFreq === 0) return kernel.exports.tallied(0, 0, 0);
    if (tally === undefined) return this.#openWords(kernel);
    const first = firstWhere(this.docFreq, (place) => tally[TALLY_NUMBERS * place] >= from);
    const end = firstWhere(this.docFreq, (place) => tally[TALLY_NUMBERS * place] >= to);
    const entries = kernel.put(tally.subarray(TALLY_NUMBERS * first, TALLY_NUMBERS * end));
    return kernel.exports.tallied(entries, end - first, withPositions ? this.#openWords(kernel) : 0);
  }

  #openWords(kernel: Kernel): Address {
    const { exports } = kernel;
    const { structures } = this.#scope;
    let whole = 0;
    for (let place = 0; place < this.#slots.length; place++) {
      const slot = this.#slots[place];
      let word =
        slot.length === TERM_NUMBERS
          ? exports.word(slot[0], slot[1], slot[2], slot[3])
          : exports.anyWord(kernel.put(slot), slot.length / TERM_NUMBERS);
      if (structures !== 0) word = exports.inContext(word, structures);
      if (place > 0) exports.addToPhrase(whole, word, this.#leaf.slots[place].offset);
      else whole = this.#slots.length > 1 ? exports.phrase(word) : word;
    }
    return whole;
  }
}
