// The extent of a segment's terms: the terms, the dictionary and the directory. WebAssembly encodes the first two, a
// stretch at a time, and all that lasts from one stretch to the next is kept here.
import { DEFAULT_FIELD } from "../../model/names.js";
import type { DictionaryLayout, SegmentDirectory } from "../format/layout.js";
import { viewOf } from "../format/slot.js";
import type { Impacts } from "../merge-helper.js";
import { MOST_KEPT_BYTES, newPostingsModule, type PostingsModule } from "../postings-module.js";
import type { InvertedTerms } from "../segment-contents.js";
import { ByteWriter } from "./byte-writer.js";
import { BranchWriter } from "./dictionary-writer.js";
import { encodeDirectory } from "./seal.js";

/** A stretch is short enough to stay in the processor's cache. */
const STRETCH_TERMS = 2048;
const STRETCH_OCCURRENCES = 1 << 15;
/** BM25 ranks by `(length + padding) / weight`, and with the usual `b` the padding is this share of the average length. */
const PADDING_SHARE = 1 / 3;

/** The thread's encoder, and the impacts that it has. */
let kept: { readonly module: PostingsModule; impacts: Impacts } | undefined;

/** The impacts of a block need only a lower bound on each length. */
export function lengthForImpacts(words: number): number {
  return Math.min(words, 0xffff);
}

function setImpacts(module: PostingsModule, { lengths, padding }: Impacts): void {
  const address = module.exports.reserveLengths(lengths.length, padding) >>> 0;
  new Uint16Array(module.bytes.buffer).set(lengths, address / 2);
}

/** It has a cache of so many pages for the inputs of a merge. */
export function newEncoder(impacts: Impacts, cachePages: number): PostingsModule {
  const module = newPostingsModule();
  module.exports.startEncoder(cachePages);
  setImpacts(module, impacts);
  return module;
}

function endOfStretch({ count, occurrenceOffsets }: InvertedTerms, first: number): number {
  const last = Math.min(count, first + STRETCH_TERMS);
  const limit = occurrenceOffsets[first] + STRETCH_OCCURRENCES;
  let end = first + 1;
  while (end < last && occurrenceOffsets[end + 1] <= limit) end++;
  return end;
}

function encodeStretch(module: PostingsModule, terms: InvertedTerms, first: number, end: number, sorts: boolean): void {
  const keyOffsets = terms.keyOffsets.subarray(first, end + 1);
  const offsets = terms.occurrenceOffsets.subarray(first, end + 1);
  const occurrences = terms.occurrences.subarray(2 * offsets[0], 2 * offsets[end - first]);
  const keys = terms.keys.subarray(keyOffsets[0], keyOffsets[end - first]);
  const occurrencesAt =
    module.exports.reserveInput(occurrences.byteLength + 2 * offsets.byteLength + keys.length) >>> 0;
  const offsetsAt = occurrencesAt + occurrences.byteLength;
  const keyOffsetsAt = offsetsAt + offsets.byteLength;
  const keysAt = keyOffsetsAt + offsets.byteLength;
  const words = new Uint32Array(module.bytes.buffer);
  words.set(occurrences, occurrencesAt / 4);
  words.set(offsets, offsetsAt / 4);
  words.set(keyOffsets, keyOffsetsAt / 4);
  module.bytes.set(keys, keysAt);
  module.exports.encode(end - first, keysAt, keyOffsetsAt, offsetsAt, occurrencesAt, sorts);
}

export class TermsWriter {
  readonly impacts: Impacts;
  readonly #output: Pick<ByteWriter, "copy">;
  readonly #about: Omit<SegmentDirectory, "dictionary">;
  readonly #leaves = new ByteWriter();
  #branches: BranchWriter | undefined;
  #lastKey: Uint8Array = new Uint8Array(0);
  #terms = 0;
  #offset = 0;

  /** `lengths` has `lengthForImpacts` of each document's default field. */
  constructor(output: Pick<ByteWriter, "copy">, lengths: Uint16Array, about: Omit<SegmentDirectory, "dictionary">) {
    const totals = about.fields.find(([name]) => name === DEFAULT_FIELD)?.[1];
    this.#about = about;
    const padding = totals ? lengthForImpacts(Math.floor((PADDING_SHARE * totals.words) / totals.documents)) : 0;
    this.#output = output;
    this.impacts = { lengths, padding };
  }

  /** Keys ascend from one call to the next as well. If it `sorts`, a term's documents may come in any order. */
  add(terms: InvertedTerms, sorts: boolean): void {
    for (let first = 0, end = 0; first < terms.count; first = end) {
      const encoder = kept ?? { module: newEncoder(this.impacts, 0), impacts: this.impacts };
      // An encoder that fails halfway is not used again.
      kept = undefined;
      if (encoder.impacts !== this.impacts) setImpacts(encoder.module, this.impacts);
      encoder.impacts = this.impacts;
      end = endOfStretch(terms, first);
      this.takeFrom(encoder.module, () => encodeStretch(encoder.module, terms, first, end, sorts));
      if (!encoder.module.isSpent(MOST_KEPT_BYTES)) kept = encoder;
    }
  }

  /** Writes the terms that `encode` makes the module encode, or `ready` if it only adds their keys. */
  takeFrom<Result>(module: PostingsModule, encode: () => Result, ready?: Uint8Array): Result {
    const lastKeyAt = module.exports.resume(this.#terms, this.#offset, this.#lastKey.length) >>> 0;
    module.bytes.set(this.#lastKey, lastKeyAt);
    const result = encode();
    const report = new Uint32Array(module.bytes.buffer, module.exports.encoded(), 9);
    const [encoded, leaves, filled, lastKey] = [0, 2, 4, 6].map((at) =>
      module.bytes.subarray(report[at], report[at] + report[at + 1]),
    );
    const terms = ready ?? encoded;
    if (filled.length > 0) this.#addFilledLeaves(filled.slice());
    this.#output.copy(terms);
    this.#leaves.copy(leaves);
    this.#lastKey = lastKey.slice();
    this.#terms = report[8];
    this.#offset += terms.length;
    return result;
  }

  /** See `DictionaryEncoder.filled`. */
  #addFilledLeaves(filled: Uint8Array): void {
    const view = viewOf(filled);
    this.#branches ??= new BranchWriter();
    for (let at = 0, end = 0; at < filled.length; at = end) {
      end = at + 8 + view.getUint32(at + 4, true);
      this.#branches.add(filled.subarray(at + 8, end), this.#leaves.length + view.getUint32(at, true));
    }
  }

  finish(): DictionaryLayout {
    this.#branches?.add(this.#lastKey, this.#leaves.length);
    const levelOffsets: number[] = [];
    let rootLength = 0;
    for (const level of [this.#leaves.written(), ...(this.#branches?.finish() ?? [])]) {
      levelOffsets.push(this.#offset);
      this.#output.copy(level);
      this.#offset += level.length;
      rootLength = level.length;
    }
    const directory: SegmentDirectory = {
      dictionary: { terms: this.#terms, levelOffsets, rootLength },
      ...this.#about,
    };
    this.#output.copy(encodeDirectory(directory));
    return directory.dictionary;
  }
}
