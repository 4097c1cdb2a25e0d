// Sums by token and field, in flat arrays. A Map of strings took the garbage collector longer than all the adding.
import { Output } from "./output.js";

/**
 * `counts` has three numbers for each change: the field's number, documents and occurrences. A token stands for its own
 * word where none is given, or else the table knows the word already.
 */
export type WordChange = [token: string, counts: number[], word?: string];

/** The offsets in a row. */
const START = 0;
const END = 1;
const FIELD = 2;
const HASH = 3;
const DOCUMENTS = 4;
const OCCURRENCES = 5;
const ROW_LENGTH = 6;
const FIRST_SLOTS = 1 << 10;

export class WordSums {
  /** The number of rows. */
  size = 0;
  readonly #tokens = new Output();
  /** By row, for the tokens that differ from their words. */
  readonly #words = new Map<number, string>();
  /** A seed that no document can know keeps crafted words from colliding. */
  readonly #seed = (Math.random() * 2 ** 32) | 0;
  /** A hash table with open addressing, at most half full. A slot has a row's number plus one. */
  #slots = new Int32Array(FIRST_SLOTS);
  #rows = new Float64Array((FIRST_SLOTS / 2) * ROW_LENGTH);

  /** The row of the token that has these bytes, in a field. */
  rowOf(bytes: Uint8Array, start: number, end: number, field: number): number {
    if (2 * this.size === this.#slots.length) this.#grow();
    const slots = this.#slots;
    const rows = this.#rows;
    const tokens = this.#tokens;
    let hash = Math.imul(this.#seed ^ field, 0x9e3779b1);
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ (hash >>> 15) ^ bytes[at], 0x85ebca6b);
    hash ^= hash >>> 16;
    let slot = hash & (slots.length - 1);
    for (; slots[slot] !== 0; slot = (slot + 1) & (slots.length - 1)) {
      const row = (slots[slot] - 1) * ROW_LENGTH;
      if (rows[row + HASH] !== hash || rows[row + FIELD] !== field) continue;
      let at = start;
      let own = rows[row + START] | 0;
      for (; at < end && bytes[at] === tokens.bytes[own]; at++) own++;
      if (at === end && own === rows[row + END]) return slots[slot] - 1;
    }
    const row = this.size * ROW_LENGTH;
    rows[row + START] = tokens.length;
    tokens.writeBytes(bytes, start, end);
    rows[row + END] = tokens.length;
    rows[row + FIELD] = field;
    rows[row + HASH] = hash;
    slots[slot] = this.size + 1;
    return this.size++;
  }

  add(row: number, documents: number, occurrences: number, word?: string): void {
    this.#rows[row * ROW_LENGTH + DOCUMENTS] += documents;
    this.#rows[row * ROW_LENGTH + OCCURRENCES] += occurrences;
    if (word !== undefined) this.#words.set(row, word);
  }

  /** One change for each token, in order. */
  *changes(): Generator<WordChange> {
    const rows = this.#rows;
    const { bytes } = this.#tokens;
    const tokens: string[] = [];
    for (let row = 0; row < this.size * ROW_LENGTH; row += ROW_LENGTH) {
      tokens.push(bytes.toString("utf8", rows[row + START] | 0, rows[row + END] | 0));
    }
    const order = tokens.map((_, number) => number).sort((one, other) => (tokens[one] < tokens[other] ? -1 : 1));
    for (let place = 0; place < order.length; ) {
      const change: WordChange = [tokens[order[place]], []];
      do {
        const row = order[place] * ROW_LENGTH;
        change[1].push(rows[row + FIELD], rows[row + DOCUMENTS], rows[row + OCCURRENCES]);
        const word = this.#words.get(order[place]);
        if (word !== undefined) change[2] = word;
      } while (++place < order.length && tokens[order[place]] === change[0]);
      yield change;
    }
  }

  #grow(): void {
    const rows = new Float64Array(2 * this.#rows.length);
    const slots = new Int32Array(2 * this.#slots.length);
    rows.set(this.#rows);
    for (let number = 0; number < this.size; number++) {
      let slot = rows[number * ROW_LENGTH + HASH] & (slots.length - 1);
      while (slots[slot] !== 0) slot = (slot + 1) & (slots.length - 1);
      slots[slot] = number + 1;
    }
    this.#rows = rows;
    this.#slots = slots;
  }
}
