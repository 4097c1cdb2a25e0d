import { type DictionaryLayout, SKIP_INTERVAL } from "../format/layout.js";
import { COUNTED, FREQUENCY_SHIFT, LONG, PLAIN_BODY, PLAIN_TEXT, SPECIAL } from "../format/posting-flags.js";
import { ByteWriter, MAX_VARINT_BYTES, putVarint } from "./byte-writer.js";
import { DictionaryWriter } from "./dictionary-writer.js";

/** A delta, a head, a length, a mask and five counts. */
const MAX_POSTING_BYTES = 9 * MAX_VARINT_BYTES;
/** A delta and a structure. */
const MAX_POSITION_BYTES = MAX_VARINT_BYTES + 1;

function usualStructure(occurrences: Uint32Array, start: number, end: number): number {
  for (let at = start; at < end; at += 2) {
    const structure = occurrences[at] & 0xff;
    if (structure === PLAIN_BODY || structure === PLAIN_TEXT) return structure;
  }
  return PLAIN_BODY;
}

/** Writes the positions of a special posting: each delta says whether a new structure follows. */
function putSpecialPositions(
  output: ByteWriter,
  occurrences: Uint32Array,
  start: number,
  end: number,
  usual: number,
): void {
  const bytes = output.bytes;
  let length = output.length;
  let previous = 0;
  let current = usual;
  for (let at = start; at < end; at += 2) {
    const structure = occurrences[at] & 0xff;
    const position = occurrences[at + 1] | 0;
    length = putVarint(bytes, length, ((position - previous) << 1) | (structure === current ? 0 : 1));
    if (structure !== current) bytes[length++] = structure;
    current = structure;
    previous = position;
  }
  output.length = length;
}

function putFlagCounts(output: ByteWriter, occurrences: Uint32Array, start: number, end: number): void {
  const bytes = output.bytes;
  let flags = 0;
  for (let at = start; at < end; at += 2) flags |= occurrences[at] & COUNTED;
  let length = output.length;
  bytes[length++] = flags;
  for (; flags !== 0; flags &= flags - 1) {
    const flag = flags & -flags;
    let count = 0;
    for (let at = start; at < end; at += 2) if ((occurrences[at] & flag) !== 0) count++;
    length = putVarint(bytes, length, count);
  }
  output.length = length;
}

/** Writes each term as its positions, its postings and its skip table, and then the dictionary. */
export class TermsWriter {
  readonly #output: ByteWriter;
  readonly #postings = new ByteWriter(1 << 16);
  readonly #skips = new ByteWriter();
  readonly #dictionary = new DictionaryWriter();

  /** The terms must be the first thing in `output`. */
  constructor(output: ByteWriter) {
    this.#output = output;
  }

  /** Keys ascend. `start` and `end` are offsets into `occurrences`, which are laid out as in `InvertedTerms`. */
  add(keys: Uint8Array, keyStart: number, keyEnd: number, occurrences: Uint32Array, start: number, end: number): void {
    const output = this.#output;
    const termStart = output.length;
    const usual = usualStructure(occurrences, start, end);
    output.reserve(((end - start) >>> 1) * MAX_POSITION_BYTES);
    const documents = this.#putDocuments(occurrences, start, end, usual);
    const detail = ((output.length - termStart) << 1) | (usual === PLAIN_BODY ? 1 : 0);
    output.copy(this.#postings.bytes, 0, this.#postings.length);
    output.copy(this.#skips.bytes, 0, this.#skips.length);
    this.#dictionary.add(keys, keyStart, keyEnd, output.length - termStart, documents, detail);
  }

  #putDocuments(occurrences: Uint32Array, start: number, end: number, usual: number): number {
    const output = this.#output;
    const postings = this.#postings;
    const positions = output.bytes;
    const termStart = output.length;
    let documents = 0;
    let previousDocument = -1;
    postings.length = 0;
    this.#skips.length = 0;
    for (let at = start; at < end; documents++) {
      if (documents % SKIP_INTERVAL === 0 && documents > 0) this.#putSkip(previousDocument, output.length - termStart);
      const first = at;
      const firstByte = output.length;
      const document = occurrences[at] >>> 8;

      // Most postings are plain, so write this one as plain and start again if it proves not to be.
      const plain = (document << 8) | usual;
      let length = firstByte;
      for (let previous = 0; at < end && (occurrences[at] | 0) === plain; at += 2) {
        const position = occurrences[at + 1] | 0;
        length = putVarint(positions, length, position - previous);
        previous = position;
      }
      const plainEnd = at;
      while (at < end && occurrences[at] >>> 8 === document) at += 2;
      const special = at !== plainEnd;
      if (special) putSpecialPositions(output, occurrences, first, at, usual);
      else output.length = length;

      const frequency = (at - first) >>> 1;
      const extra = output.length - firstByte - frequency;
      const head = (frequency << FREQUENCY_SHIFT) | (special ? SPECIAL : 0) | Math.min(extra, LONG);
      const bytes = postings.reserve(MAX_POSTING_BYTES);
      length = putVarint(bytes, putVarint(bytes, postings.length, document - previousDocument - 1), head);
      postings.length = extra < LONG ? length : putVarint(bytes, length, extra - LONG);
      if (special) putFlagCounts(postings, occurrences, first, at);
      previousDocument = document;
    }
    return documents;
  }

  #putSkip(lastDocument: number, positionsOffset: number): void {
    this.#skips.uint32(lastDocument);
    this.#skips.uint32(this.#postings.length);
    this.#skips.uint32(positionsOffset);
  }

  finish(): DictionaryLayout {
    return this.#dictionary.finish(this.#output);
  }
}
