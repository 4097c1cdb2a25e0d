// A segment lists documents by word. OpenSearch takes each document's field as a text: its tokens in their order.
import type { SegmentReader } from "../../storage/index-reader.js";
import { wordToken } from "../tokens.js";
import { MAX_POSITION, tooLong } from "../word-window.js";
import { GAP, MARKS, SHARED } from "./layout.js";

const SPACE = 0x20;
const [GAP_BYTE, SHARED_BYTE] = [GAP, SHARED].map((character) => character.charCodeAt(0));
const MARK_BYTES = [...MARKS].map(([flag, mark]) => ({ flag, byte: mark.charCodeAt(0) }));
/** A token has up to 36 characters of 3 bytes. It is written once, and once more for each mark. */
const MAX_OCCURRENCE_BYTES = (1 + MARKS.size) * (2 + 36 * 3) + 8;
/**
 * Keeps a position within what the tokenizer takes. Only fields whose positions mean nothing have so many tokens at one,
 * and the rest go to the next.
 */
const MAX_SHARING = 2000;

/** A posting's record: the offset of its document's next one (0 for none), these, and then its places. */
const [TOKEN_START, TOKEN_END, FREQUENCY, HEAD_LENGTH] = [1, 2, 3, 4];

/** A Buffer that grows. Callers make room, and then write to `bytes` at `length`. */
export class Output {
  bytes: Buffer = Buffer.allocUnsafe(1 << 16);
  length = 0;

  makeRoom(count: number): Buffer {
    if (this.length + count <= this.bytes.length) return this.bytes;
    const larger = Buffer.allocUnsafe(2 * (this.length + count));
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
    return larger;
  }

  write(text: string): void {
    this.length += this.makeRoom(3 * text.length).write(text, this.length);
  }
}

function atLeast(array: Int32Array, length: number): Int32Array {
  if (length <= array.length) return array;
  const larger = new Int32Array(2 * length);
  larger.set(array);
  return larger;
}

/** Is told of each word of the field: how many of the documents hold it, and how often in all. */
export type WordListener = (token: string, word: string, documents: number, occurrences: number) => void;

/** One field of some consecutive documents of a segment. There is no string and no object for an occurrence. */
export class FieldTexts {
  readonly #first: number;
  readonly #tokens = new Output();
  /** For each document: the offset of its first record, its lowest and highest position, and its occurrences. */
  readonly #heads: Int32Array;
  readonly #lowest: Int32Array;
  readonly #highest: Int32Array;
  readonly #counts: Int32Array;
  #records: Int32Array = new Int32Array(1 << 12);
  /** For the document being written: the last occurrence at each position, and each one's record, flags and forerunner. */
  #positions: Int32Array = new Int32Array(0);
  #occurrences: Int32Array = new Int32Array(0);

  constructor(segment: SegmentReader, field: string, first: number, last: number, onWord: WordListener) {
    const size = last - first + 1;
    const [heads, lowest, highest, counts] = Array.from({ length: 4 }, () => new Int32Array(size));
    [this.#first, this.#heads, this.#lowest, this.#highest, this.#counts] = [first, heads, lowest, highest, counts];
    lowest.fill(MAX_POSITION);
    let records = this.#records;
    let end = 1;
    for (const terms = segment.terms(field); terms.advance(); ) {
      const postings = terms.postings();
      if (postings.seek(first) > last) continue;
      const word = terms.word();
      const token = wordToken(word);
      const tokenStart = this.#tokens.length;
      this.#tokens.write(token);
      const tokenEnd = this.#tokens.length;
      let documents = 0;
      let occurrences = 0;
      do {
        postings.readPositions();
        const { frequency, positions, structures } = postings;
        if (positions[frequency - 1] > MAX_POSITION) throw tooLong(segment.path(postings.document));
        const place = postings.document - first;
        records = atLeast(records, end + HEAD_LENGTH + frequency);
        records[end] = heads[place];
        records[end + TOKEN_START] = tokenStart;
        records[end + TOKEN_END] = tokenEnd;
        records[end + FREQUENCY] = frequency;
        heads[place] = end;
        end += HEAD_LENGTH;
        for (let index = 0; index < frequency; index++) records[end++] = (positions[index] << 8) | structures[index];
        lowest[place] = Math.min(lowest[place], positions[0]);
        highest[place] = Math.max(highest[place], positions[frequency - 1]);
        counts[place] += frequency;
        documents++;
        occurrences += frequency;
      } while (postings.advance() <= last);
      onWord(token, word, documents, occurrences);
    }
    this.#records = records;
  }

  has(document: number): boolean {
    return this.#heads[document - this.#first] !== 0;
  }

  /** Writes the document's text, which needs no escaping in JSON. `marked` has the flags that get a mark. */
  write(document: number, marked: number, output: Output): void {
    const span = this.#arrange(document - this.#first);
    const [positions, occurrences, records, tokens] = [
      this.#positions,
      this.#occurrences,
      this.#records,
      this.#tokens.bytes,
    ];
    let { bytes, length } = output;
    for (let position = 0; position < span; position++) {
      let at = positions[position];
      const isShared = at !== 0 && (occurrences[at + 2] !== 0 || (occurrences[at + 1] & marked) !== 0);
      for (let sharing = 1; ; sharing++) {
        if (length + MAX_OCCURRENCE_BYTES > bytes.length) {
          output.length = length;
          bytes = output.makeRoom(MAX_OCCURRENCE_BYTES);
        }
        if (at === 0) break;
        const start = records[occurrences[at] + TOKEN_START];
        const end = records[occurrences[at] + TOKEN_END];
        if (sharing % MAX_SHARING === 0) bytes[length++] = SPACE;
        if (isShared) bytes[length++] = SHARED_BYTE;
        for (let index = start; index < end; index++) bytes[length++] = tokens[index];
        const flags = occurrences[at + 1] & marked;
        for (let mark = 0; flags !== 0 && mark < MARK_BYTES.length; mark++) {
          if ((flags & MARK_BYTES[mark].flag) === 0) continue;
          bytes[length++] = SHARED_BYTE;
          bytes[length++] = MARK_BYTES[mark].byte;
          for (let index = start; index < end; index++) bytes[length++] = tokens[index];
        }
        at = occurrences[at + 2];
      }
      if (positions[position] === 0) bytes[length++] = GAP_BYTE;
      bytes[length++] = SPACE;
    }
    output.length = length - 1;
  }

  /** Sorts a document's occurrences by position, and gives the number of positions from its first to its last. */
  #arrange(place: number): number {
    const lowest = this.#lowest[place];
    const span = this.#highest[place] - lowest + 1;
    const records = this.#records;
    const positions = atLeast(this.#positions, span).fill(0, 0, span);
    const occurrences = atLeast(this.#occurrences, 3 * this.#counts[place] + 1);
    let next = 1;
    for (let record = this.#heads[place]; record !== 0; record = records[record]) {
      const end = record + HEAD_LENGTH + records[record + FREQUENCY];
      for (let at = record + HEAD_LENGTH; at < end; at++, next += 3) {
        const position = (records[at] >> 8) - lowest;
        occurrences[next] = record;
        occurrences[next + 1] = records[at];
        occurrences[next + 2] = positions[position];
        positions[position] = next;
      }
    }
    this.#positions = positions;
    this.#occurrences = occurrences;
    return span;
  }
}

/** How often each token stands in a text that `write` made. */
export function countTokens(text: string): Map<string, number> {
  const marks = [...MARKS.values(), GAP];
  const counts = new Map<string, number>();
  for (const token of text.replaceAll(SHARED, " ").split(" ")) {
    if (token !== "" && !marks.includes(token[0])) counts.set(token, (counts.get(token) ?? 0) + 1);
  }
  return counts;
}
