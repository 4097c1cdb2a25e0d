import { Structure } from "../../model/structure.js";
import { hasBit } from "../format/bit-set.js";
import { END, type Postings } from "../index-reader.js";
import { MOST_KEPT_BYTES, newPostingsModule, type PostingsModule } from "../postings-module.js";
import type { TermEntry } from "./key-cursor.js";
import type { Pages } from "./pages.js";

/** What a posting list needs of its segment. */
interface PostingsSource {
  readonly pages: Pages;
  readonly format: number;
  readonly documentCount: number;
  readonly deleted: Uint8Array | undefined;
}

/** A small cache is enough, since merges and dumps read most pages once. */
const CACHE_PAGES = 1024;
const SLAB_NUMBERS = 1 << 13;
const NO_NUMBERS = new Uint32Array(0);
const NO_STRUCTURES = new Uint8Array(0);

let decoder: PostingsModule | undefined;
let memory = NO_NUMBERS;
/** Making an array costs more than decoding a rare term, so short blocks share one. */
let slab = NO_NUMBERS;
let slabUsed = 0;

/** Postings for JavaScript, which a merge, a dump or an upload walks. A search reads them in its own kernel. */
export class PostingList implements Postings {
  document = -1;
  frequency = 0;
  inTitle = 0;
  inHeading = 0;
  inEmphasis = 0;
  inComment = 0;
  inMeta = 0;
  positions: Uint32Array = NO_NUMBERS;
  structures: Uint8Array = NO_STRUCTURES;

  readonly #segment: PostingsSource;
  readonly #term: TermEntry;
  /** Some postings, each as its document, its frequency, and a distance and a structure for each occurrence. */
  #block = NO_NUMBERS;
  #next = 0;
  #end = 0;
  #last = -1;
  #isLastBlock = false;

  constructor(segment: PostingsSource, { offset, length, documents, detail }: TermEntry) {
    this.#segment = segment;
    this.#term = { offset, length, documents, detail };
  }

  advance(): number {
    return this.seek(this.document + 1);
  }

  seek(target: number): number {
    if (target <= this.document || this.document === END) return this.document;
    const { deleted } = this.#segment;
    for (let wanted = target; wanted <= this.#last || this.#decodeFrom(wanted); wanted = this.#last + 1) {
      for (const block = this.#block; this.#next < this.#end; ) {
        const document = block[this.#next];
        this.frequency = block[this.#next + 1];
        this.#next += 2 + 2 * this.frequency;
        if (document < target || (deleted !== undefined && hasBit(deleted, document))) continue;
        this.#countFlags();
        this.document = document;
        return document;
      }
    }
    this.document = END;
    return END;
  }

  #countFlags(): void {
    this.inTitle = this.inHeading = this.inEmphasis = this.inComment = this.inMeta = 0;
    for (let at = this.#next - 2 * this.frequency + 1; at < this.#next; at += 2) {
      const structure = this.#block[at];
      if (structure & Structure.title) this.inTitle++;
      if (structure & Structure.heading) this.inHeading++;
      if (structure & Structure.emphasis) this.inEmphasis++;
      if (structure & Structure.comment) this.inComment++;
      if (structure & Structure.meta) this.inMeta++;
    }
  }

  readPositions(): void {
    const frequency = this.frequency;
    if (frequency > this.positions.length) {
      this.positions = new Uint32Array(Math.max(16, 2 * frequency));
      this.structures = new Uint8Array(this.positions.length);
    }
    const { positions, structures } = this;
    const block = this.#block;
    for (let index = 0, at = this.#next - 2 * frequency, position = 0; index < frequency; index++) {
      position += block[at++];
      positions[index] = position;
      structures[index] = block[at++];
    }
  }

  liveCount(): number {
    if (this.#segment.deleted === undefined) return this.#term.documents;
    const copy = new PostingList(this.#segment, this.#term);
    let count = 0;
    while (copy.advance() !== END) count++;
    return count;
  }

  /** Says whether any document is left from `target` on. */
  #decodeFrom(target: number): boolean {
    if (this.#isLastBlock) return false;
    const { pages, format, documentCount } = this.#segment;
    const { offset, length, documents, detail } = this.#term;
    if (decoder === undefined || decoder.isSpent(MOST_KEPT_BYTES)) decoder = newPostingsModule();
    const { exports } = decoder;
    try {
      exports.resetHeap(CACHE_PAGES);
      const segment = exports.newSegment(decoder.offer(pages), pages.length, format, documentCount);
      this.#copyBlock(exports.decode(segment, offset, length, documents, detail, target) >>> 2, decoder.bytes);
    } catch (error) {
      throw decoder.explain(error);
    } finally {
      decoder.release();
    }
    return this.#last >= target;
  }

  /** Copies a decoded block. `columns` points at the start and the length of each of the decoder's four arrays. */
  #copyBlock(columns: number, bytes: Uint8Array<ArrayBuffer>): void {
    if (memory.buffer !== bytes.buffer) memory = new Uint32Array(bytes.buffer);
    const count = memory[columns + 1];
    const size = 2 * (count + memory[columns + 5]);
    if (slabUsed + size > slab.length) [slab, slabUsed] = [new Uint32Array(Math.max(size, SLAB_NUMBERS)), 0];
    const block = slab;
    const documents = memory[columns] >>> 2;
    const repeats = memory[columns + 2] >>> 2;
    let distance = memory[columns + 4] >>> 2;
    let structure = memory[columns + 6];
    for (let index = 0, at = slabUsed; index < count; index++) {
      const frequency = memory[repeats + index] + 1;
      this.#last = memory[documents + index];
      block[at++] = this.#last;
      block[at++] = frequency;
      for (let left = frequency; left > 0; left--) {
        block[at++] = memory[distance++];
        block[at++] = bytes[structure++];
      }
    }
    this.#block = block;
    this.#next = slabUsed;
    slabUsed += size;
    this.#end = slabUsed;
    this.#isLastBlock = count === this.#term.documents;
  }
}
