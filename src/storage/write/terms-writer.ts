import type { DictionaryLayout } from "../format/layout.js";
import type { InvertedTerms } from "../segment-contents.js";
import type { ByteWriter } from "./byte-writer.js";
import { DictionaryWriter } from "./dictionary-writer.js";
import { encodeStretch } from "./postings-encoder.js";

/** Writes each term as its positions, its postings and its skip table, and then the dictionary. */
export class TermsWriter {
  readonly #output: ByteWriter;
  readonly #dictionary = new DictionaryWriter();

  /** The terms must be the first thing in `output`. */
  constructor(output: ByteWriter) {
    this.#output = output;
  }

  /** Keys ascend from one call to the next as well. */
  add(terms: InvertedTerms): void {
    const { keys, keyOffsets } = terms;
    for (let term = 0; term < terms.count; ) {
      const { count, bytes, entries } = encodeStretch(terms, term);
      this.#output.copy(bytes);
      for (let at = 0; at < 3 * count; at += 3, term++) {
        this.#dictionary.add(
          keys,
          keyOffsets[term],
          keyOffsets[term + 1],
          entries[at],
          entries[at + 1],
          entries[at + 2],
        );
      }
    }
  }

  finish(): DictionaryLayout {
    return this.#dictionary.finish(this.#output);
  }
}
