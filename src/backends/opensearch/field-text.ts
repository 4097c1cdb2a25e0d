// A segment lists documents by word. OpenSearch takes each document's field as a text: its tokens in their order.
import type { SegmentReader } from "../../storage/index-reader.js";
import { wordToken } from "../tokens.js";
import { MAX_POSITION, tooLong } from "../word-window.js";
import { GAP, MARKS, SHARED } from "./layout.js";

const SPACE = 0x20;
const [GAP_BYTE, SHARED_BYTE] = [GAP, SHARED].map((character) => character.charCodeAt(0));
const MARK_BYTES = [...MARKS].map(([flag, mark]) => ({ flag, byte: mark.charCodeAt(0) }));
/** Tokens are copied four bytes at a time, so a copy may pass its end by this much. */
const OVERSHOOT = 3;
/**
 * The most tokens at one position, since the tokenizer limits their length. The rest move to the next position; only
 * fields whose positions mean nothing have so many.
 */
const MAX_SHARING = 2000;

/**
 * A posting's record has the offset of its document's next record (0 for none), these three, and then its occurrences.
 */
const [TOKEN_START, TOKEN_END, FREQUENCY, HEAD_LENGTH] = [1, 2, 3, 4];
/** An occurrence is laid out alike: it links to another at its position, and has its flags in place of a frequency. */
const FLAGS = FREQUENCY;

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

function viewOf(bytes: Buffer): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Gives the end of the copy. */
function copy(source: DataView, start: number, end: number, target: DataView, at: number): number {
  for (let from = start, to = at; from < end; from += 4, to += 4)
    target.setInt32(to, source.getInt32(from, true), true);
  return at + end - start;
}

/** Is told of each word of the field: how many of the documents hold it, and how often in all. */
type WordListener = (token: string, word: string, documents: number, occurrences: number) => void;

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
  /** For the document being written: its occurrences, and the offset of the first at each position. */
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
    this.#tokens.makeRoom(OVERSHOOT);
  }

  has(document: number): boolean {
    return this.#heads[document - this.#first] !== 0;
  }

  /** Writes the document's text, which needs no escaping in JSON. `marked` has the flags that get a mark. */
  write(document: number, marked: number, output: Output): void {
    const place = document - this.#first;
    const span = this.#highest[place] - this.#lowest[place] + 1;
    const bytes = output.makeRoom(this.#arrange(place, span, marked));
    const [target, tokens] = [viewOf(bytes), viewOf(this.#tokens.bytes)];
    const [positions, occurrences] = [this.#positions, this.#occurrences];
    let length = output.length;
    for (let position = 0; position < span; position++) {
      let at = positions[position];
      if (at === 0) bytes[length++] = GAP_BYTE;
      else if ((occurrences[at] | occurrences[at + FLAGS]) === 0) {
        length = copy(tokens, occurrences[at + TOKEN_START], occurrences[at + TOKEN_END], target, length);
      } else {
        for (let sharing = 1; at !== 0; at = occurrences[at], sharing++) {
          const start = occurrences[at + TOKEN_START];
          const end = occurrences[at + TOKEN_END];
          if (sharing % MAX_SHARING === 0) bytes[length++] = SPACE;
          bytes[length++] = SHARED_BYTE;
          length = copy(tokens, start, end, target, length);
          for (const { flag, byte } of MARK_BYTES) {
            if ((occurrences[at + FLAGS] & flag) === 0) continue;
            bytes[length++] = SHARED_BYTE;
            bytes[length++] = byte;
            length = copy(tokens, start, end, target, length);
          }
        }
      }
      bytes[length++] = SPACE;
    }
    output.length = length - 1;
  }

  /** Sorts a document's occurrences by position, and gives a number of bytes that their text does not exceed. */
  #arrange(place: number, span: number, marked: number): number {
    const lowest = this.#lowest[place];
    const records = this.#records;
    const positions = atLeast(this.#positions, span).fill(0, 0, span);
    const occurrences = atLeast(this.#occurrences, HEAD_LENGTH * this.#counts[place] + 1);
    let bytes = 2 * span + OVERSHOOT;
    let next = 1;
    for (let record = this.#heads[place]; record !== 0; record = records[record]) {
      const start = records[record + TOKEN_START];
      const end = records[record + TOKEN_END];
      const last = record + HEAD_LENGTH + records[record + FREQUENCY];
      for (let at = record + HEAD_LENGTH; at < last; at++, next += HEAD_LENGTH) {
        const position = (records[at] >> 8) - lowest;
        const flags = records[at] & marked;
        occurrences[next] = positions[position];
        occurrences[next + TOKEN_START] = start;
        occurrences[next + TOKEN_END] = end;
        occurrences[next + FLAGS] = flags;
        positions[position] = next;
        bytes += (end - start + 2) * (flags === 0 ? 1 : 1 + MARK_BYTES.length);
      }
    }
    this.#positions = positions;
    this.#occurrences = occurrences;
    return bytes;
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
