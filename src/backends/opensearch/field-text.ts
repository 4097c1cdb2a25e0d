// OpenSearch takes each field of a document as a text: its tokens in their order.
import { DEFAULT_FIELD } from "../../model/names.js";
import { FIELD_MARK, fieldOfKey } from "../../storage/format/term-key.js";
import type { ForwardSegment } from "../../storage/segment-contents.js";
import { SPELLINGS, VARIANTS } from "../../words/word-rules.js";
import { MAX_PLAIN_LENGTH, wordToken } from "../tokens.js";
import { MAX_POSITION, tooLong } from "../word-window.js";
import { GAP, lengthField, MARKS, SHARED, wordsField } from "./layout.js";
import { Output } from "./output.js";
import type { Tally } from "./tally.js";

const SPACE = 0x20;
const QUOTE = 0x22;
const GAP_BYTE = GAP.charCodeAt(0);
const SHARED_BYTE = SHARED.charCodeAt(0);
const MARK_BYTES = [...MARKS].map(([flag, mark]) => ({ flag, byte: mark.charCodeAt(0) }));
/** Tokens are copied eight bytes at a time, so a copy may pass its end by this much. */
const OVERSHOOT = 7;
/** The most tokens at one position, since the tokenizer limits their length. The rest move to the next position. */
const MAX_SHARING = 2000;
/** More than an occurrence takes with all its marks. */
const OCCURRENCE_BYTES = 1024;
const NONE = -1;

/** What is known of a term, as offsets in its row. */
const TOKEN_START = 0;
const TOKEN_END = 1;
const LAST_DOCUMENT = 2;
const DOCUMENTS = 3;
const OCCURRENCES = 4;
const ROW_LENGTH = 5;

interface Field {
  readonly name: string;
  /** In the tally. */
  readonly number: number;
  /** No search asks where a spelling stands, and the gaps between them would be most of their text. */
  readonly hasPositions: boolean;
  readonly lengthStart: Buffer;
  readonly wordsStart: Buffer;
  /** For the document being written: the first and the end of each stretch of its occurrences. */
  readonly stretches: number[];
  stretchesEnd: number;
}

function isPlain(keys: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) {
    const byte = keys[at];
    if ((byte < 0x61 || byte > 0x7a) && (byte < 0x30 || byte > 0x39)) return false;
  }
  return end - start <= MAX_PLAIN_LENGTH;
}

/** Gives the end of the copy. */
function copy(source: DataView, start: number, end: number, target: DataView, at: number): number {
  for (let from = start, to = at; from < end; from += 8, to += 8) {
    target.setInt32(to, source.getInt32(from, true), true);
    target.setInt32(to + 4, source.getInt32(from + 4, true), true);
  }
  return at + end - start;
}

/** The same once for each of the flags, after its mark. */
function copyMarked(source: DataView, start: number, end: number, target: DataView, at: number, flags: number): number {
  let to = at;
  for (const { flag, byte } of MARK_BYTES) {
    if ((flags & flag) === 0) continue;
    target.setUint8(to, SHARED_BYTE);
    target.setUint8(to + 1, byte);
    to = copy(source, start, end, target, to + 2);
  }
  return to;
}

/** The fields of a segment's documents. There is no string and no object for an occurrence. */
export class FieldTexts {
  readonly #segment: ForwardSegment;
  readonly #tally: Tally;
  readonly #marked: number;
  readonly #fields: Field[] = [];
  readonly #rows: Int32Array;
  readonly #fieldOfTerm: Int32Array;
  /** The keys, in which most words are their own tokens, and then the tokens of the others. */
  readonly #tokens = new Output();
  /** By term, the words that differ from their tokens. */
  readonly #words = new Map<number, string>();

  /** `marked` has the flags of `Structure` that get a mark. */
  constructor(segment: ForwardSegment, tally: Tally, marked: number) {
    const { count, keys, keyOffsets } = segment.terms;
    const [rows, tokens] = [new Int32Array(count * ROW_LENGTH), this.#tokens];
    [this.#segment, this.#tally, this.#marked, this.#rows] = [segment, tally, marked, rows];
    this.#fieldOfTerm = new Int32Array(count);
    tokens.append(keys);
    let [field, prefixStart, prefixLength] = [NONE, 0, NONE];
    for (let term = 0, row = 0; term < count; term++, row += ROW_LENGTH) {
      const key = keyOffsets[term];
      const end = keyOffsets[term + 1];
      let start = keys[key] === FIELD_MARK ? keys.indexOf(0, key) + 1 : key;
      let isSameField = start - key === prefixLength;
      for (let at = 0; isSameField && at < prefixLength; at++) isSameField = keys[key + at] === keys[prefixStart + at];
      if (!isSameField) {
        [prefixStart, prefixLength] = [key, start - key];
        field = this.#fieldNamed(start === key ? DEFAULT_FIELD : fieldOfKey(keys.subarray(key, end)));
      }
      rows[row + TOKEN_END] = end;
      if (!isPlain(keys, start, end)) {
        const word = tokens.bytes.toString("utf8", start, end);
        const token = wordToken(word);
        if (token !== word) this.#words.set(term, word);
        start = tokens.length;
        tokens.write(token);
        rows[row + TOKEN_END] = tokens.length;
      }
      rows[row + TOKEN_START] = start;
      this.#fieldOfTerm[term] = field;
      rows[row + LAST_DOCUMENT] = NONE;
    }
    tokens.makeRoom(OVERSHOOT);
  }

  #fieldNamed(name: string): number {
    const number = this.#tally.table.numberOf(name);
    this.#fields[number] ??= {
      name,
      number,
      hasPositions: name !== SPELLINGS && name !== VARIANTS,
      lengthStart: Buffer.from(`,"${lengthField(name)}":`),
      wordsStart: Buffer.from(`,"${wordsField(name)}":"`),
      stretches: [],
      stretchesEnd: 0,
    };
    return number;
  }

  /** Writes the members for the document's fields, each after a comma, and adds their lengths to the tally. */
  write(document: number, output: Output): void {
    const { fieldLengths } = this.#segment.documents[document];
    for (const field of this.#fieldsOf(document)) {
      const length = fieldLengths.get(field.name) ?? 0;
      this.#tally.table.count(field.number, length, 1);
      output.writeBytes(field.lengthStart);
      output.writeNumber(length);
      output.writeBytes(field.wordsStart);
      this.#writeText(field, document, output);
      field.stretchesEnd = 0;
    }
  }

  /** Divides the document's occurrences among the fields, and gives those that have any. */
  #fieldsOf(document: number): Field[] {
    const { occurrences, documentOffsets } = this.#segment.terms;
    const fieldOfTerm = this.#fieldOfTerm;
    const end = documentOffsets[document + 1];
    const found: Field[] = [];
    for (let at = documentOffsets[document]; at < end; ) {
      const number = fieldOfTerm[occurrences[2 * at] >>> 8];
      const field = this.#fields[number];
      if (field.stretchesEnd === 0) found.push(field);
      field.stretches[field.stretchesEnd++] = at;
      while (++at < end && fieldOfTerm[occurrences[2 * at] >>> 8] === number);
      field.stretches[field.stretchesEnd++] = at;
    }
    if (found.length > 0 && occurrences[2 * end - 1] > MAX_POSITION)
      throw tooLong(this.#segment.documents[document].path);
    return found;
  }

  /** The text needs no escaping in JSON. It ends with the closing quote. */
  #writeText({ stretches, stretchesEnd, hasPositions }: Field, document: number, output: Output): void {
    const { occurrences } = this.#segment.terms;
    const rows = this.#rows;
    const marked = this.#marked;
    const tokens = this.#tokens.view;
    let { bytes, view, length } = output;
    let sharing = 0;
    for (let stretch = 0; stretch < stretchesEnd; stretch += 2) {
      const stop = stretches[stretch + 1];
      const following = stretch + 2 < stretchesEnd ? stretches[stretch + 2] : NONE;
      for (let at = stretches[stretch]; at < stop; at++) {
        const row = (occurrences[2 * at] >>> 8) * ROW_LENGTH;
        const flags = occurrences[2 * at] & marked;
        rows[row + DOCUMENTS] += +(rows[row + LAST_DOCUMENT] !== document);
        rows[row + LAST_DOCUMENT] = document;
        rows[row + OCCURRENCES]++;
        const next = at + 1 < stop ? at + 1 : following;
        let step = next !== NONE && hasPositions ? occurrences[2 * next + 1] - occurrences[2 * at + 1] : 1;
        if (length + OCCURRENCE_BYTES + 2 * step > bytes.length) {
          output.length = length;
          output.makeRoom(OCCURRENCE_BYTES + 2 * step);
          ({ bytes, view } = output);
        }
        const start = rows[row + TOKEN_START];
        const end = rows[row + TOKEN_END];
        if (step === 0 || (sharing | flags) !== 0) bytes[length++] = SHARED_BYTE;
        length = copy(tokens, start, end, view, length);
        if (flags !== 0) length = copyMarked(tokens, start, end, view, length, flags);
        sharing = step === 0 && sharing < MAX_SHARING ? sharing + 1 : 0;
        if (sharing === 0) bytes[length++] = SPACE;
        for (; step > 1; step--) {
          bytes[length++] = GAP_BYTE;
          bytes[length++] = SPACE;
        }
      }
    }
    bytes[length - 1] = QUOTE;
    output.length = length;
  }

  /** Call this once all documents are written. */
  tallyWords(): void {
    const { count, keys } = this.#segment.terms;
    const [rows, { words }] = [this.#rows, this.#tally];
    for (let term = 0, row = 0; term < count; term++, row += ROW_LENGTH) {
      const start = rows[row + TOKEN_START];
      const sum = words.rowOf(this.#tokens.bytes, start, rows[row + TOKEN_END], this.#fieldOfTerm[term]);
      words.add(
        sum,
        rows[row + DOCUMENTS],
        rows[row + OCCURRENCES],
        start < keys.length ? undefined : this.#words.get(term),
      );
    }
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
