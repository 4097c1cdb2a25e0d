import { SwishError } from "../model/errors.js";
import type { FrequencyWeights } from "../search/scoring.js";
import type { NumberColumn, Postings, SegmentReader } from "../storage/index-reader.js";
import type { FieldWords } from "./server.js";
import { inField, wordToken } from "./tokens.js";

/** Sphinx has 23 bits for a position. So has PostgreSQL, where position and structure share a 32-bit integer. */
export const MAX_POSITION = 2 ** 23 - 1;

/**
 * A posting's record has the offset of its document's next record (0 for none), these four, and then its occurrences.
 */
const [TERM, WEIGHT, IN_TITLE, FREQUENCY, HEAD_LENGTH] = [1, 2, 3, 4, 5];

export function tooLong(path: string): SwishError {
  const limit = `a server takes ${MAX_POSITION.toLocaleString("en-US")} word positions in one document`;
  return new SwishError("unsupported", `'${path}' is too long: ${limit}. Divide it, or set TruncateDocSize`);
}

interface Field {
  readonly number: number;
  readonly lengths: NumberColumn;
}

interface NumberedWords extends FieldWords {
  readonly number: number;
  readonly words: string[];
}

/** The words of some consecutive documents of a segment, by document. One flat array spares the garbage collector. */
export class WordWindow {
  readonly #first: number;
  readonly #terms: { readonly field: Field; readonly word: string; readonly token: string }[] = [];
  /** The offsets of each document's first and last record. */
  readonly #heads: Int32Array;
  readonly #tails: Int32Array;
  #records = new Int32Array(1 << 16);
  #weights = new Float32Array(this.#records.buffer);
  #end = 1;

  constructor(
    segment: SegmentReader,
    first: number,
    last: number,
    weighing: FrequencyWeights,
    numberOf: (field: string) => number,
  ) {
    this.#first = first;
    this.#heads = new Int32Array(last - first + 1);
    this.#tails = new Int32Array(last - first + 1);
    for (const name of segment.fields()) {
      const field = { number: numberOf(name), lengths: segment.fieldLengths(name) };
      for (const terms = segment.terms(name); terms.advance(); ) {
        const postings = terms.postings();
        if (postings.seek(first) > last) continue;
        const word = terms.word();
        this.#terms.push({ field, word, token: inField(field.number, wordToken(word)) });
        do {
          postings.readPositions();
          if (postings.positions[postings.frequency - 1] > MAX_POSITION) throw tooLong(segment.path(postings.document));
          this.#add(postings, weighing.frequencyOf(postings));
        } while (postings.advance() <= last);
      }
    }
  }

  #add({ document, frequency, inTitle, positions, structures }: Postings, weight: number): void {
    const at = this.#end;
    this.#end += HEAD_LENGTH + frequency;
    if (this.#end > this.#records.length) {
      const larger = new Int32Array(2 * this.#end);
      larger.set(this.#records);
      this.#records = larger;
      this.#weights = new Float32Array(larger.buffer);
    }
    const records = this.#records;
    const place = document - this.#first;
    if (this.#heads[place] === 0) this.#heads[place] = at;
    else records[this.#tails[place]] = at;
    this.#tails[place] = at;
    records[at + TERM] = this.#terms.length - 1;
    this.#weights[at + WEIGHT] = weight;
    records[at + IN_TITLE] = inTitle;
    records[at + FREQUENCY] = frequency;
    for (let index = 0; index < frequency; index++) {
      records[at + HEAD_LENGTH + index] = (positions[index] << 8) | structures[index];
    }
  }

  fieldsOf(document: number): NumberedWords[] {
    const records = this.#records;
    const fields: NumberedWords[] = [];
    for (let at = this.#heads[document - this.#first]; at !== 0; at = records[at]) {
      const { field, word, token } = this.#terms[records[at + TERM]];
      if (fields.at(-1)?.number !== field.number) {
        const [number, length] = [field.number, field.lengths.get(document)];
        fields.push({ number, length, words: [], tokens: [], weights: [], inTitle: [], ends: [], places: [] });
      }
      const { words, tokens, weights, inTitle, ends, places } = fields[fields.length - 1];
      words.push(word);
      tokens.push(token);
      weights.push(this.#weights[at + WEIGHT]);
      inTitle.push(records[at + IN_TITLE]);
      for (let index = 0; index < records[at + FREQUENCY]; index++) places.push(records[at + HEAD_LENGTH + index]);
      ends.push(places.length);
    }
    return fields;
  }
}
