// Rows in the binary format of PostgreSQL's COPY.
import type { FieldWords, NewDocument, NewWordRow } from "../server.js";

const SIGNATURE = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
const TYPE_IDS = { int4: 23, text: 25, float4: 700 } as const;

/** These keep most rows of `postings` under the 2 kB at which PostgreSQL moves values out of line. */
const WORDS_PER_ROW = 32;
const PLACES_PER_ROW = 128;

class CopyData {
  #bytes = Buffer.allocUnsafe(1 << 20);
  #end = SIGNATURE.copy(this.#bytes);

  #reserve(length: number): void {
    if (this.#end + length > this.#bytes.length) this.#bytes = Buffer.concat([this.#bytes], 2 * (this.#end + length));
  }

  #put(value: number): void {
    this.#reserve(4);
    this.#end = this.#bytes.writeInt32BE(value, this.#end);
  }

  row(columns: number): this {
    this.#reserve(2);
    this.#end = this.#bytes.writeInt16BE(columns, this.#end);
    return this;
  }

  int4(value: number): this {
    this.#put(4);
    this.#put(value);
    return this;
  }

  int8(value: number): this {
    this.#put(8);
    this.#put(Math.floor(value / 2 ** 32));
    this.#put(value | 0);
    return this;
  }

  float4(value: number): this {
    this.#put(4);
    this.#reserve(4);
    this.#end = this.#bytes.writeFloatBE(value, this.#end);
    return this;
  }

  text(value: string): this {
    this.#reserve(4 + 3 * value.length);
    const length = this.#bytes.write(value, this.#end + 4);
    this.#end = this.#bytes.writeInt32BE(length, this.#end) + length;
    return this;
  }

  bytea(value: Buffer | undefined): this {
    this.#put(value?.length ?? -1);
    this.#reserve(value?.length ?? 0);
    this.#end += value?.copy(this.#bytes, this.#end) ?? 0;
    return this;
  }

  /** An array of one dimension with no nulls. `add` writes the element with each number from `start` up to `end`. */
  array(type: keyof typeof TYPE_IDS, start: number, end: number, add: (index: number) => void): this {
    const lengthAt = this.#end;
    for (const value of [0, 1, 0, TYPE_IDS[type], end - start, 1]) this.#put(value);
    for (let index = start; index < end; index++) add(index);
    this.#bytes.writeInt32BE(this.#end - lengthAt - 4, lengthAt);
    return this;
  }

  finish(): Buffer {
    this.row(-1);
    return this.#bytes.subarray(0, this.#end);
  }
}

export function documentRows(documents: readonly NewDocument[]): Buffer {
  const data = new CopyData();
  for (const { number, label, keys, details, wordList, text } of documents) {
    data.row(6).int8(number).text(label);
    data.array("text", 0, keys.length, (index) => data.text(keys[index]));
    data.text(details).bytea(wordList).bytea(text);
  }
  return data.finish();
}

export function postingRows(documents: readonly NewDocument[]): Buffer {
  const data = new CopyData();
  for (const { number, fields } of documents) for (const field of fields) addField(data, number, field);
  return data.finish();
}

function addField(
  data: CopyData,
  document: number,
  { length, tokens, weights, inTitle, ends, places }: FieldWords,
): void {
  for (let start = 0, end = 1; start < tokens.length; start = end++) {
    const first = start === 0 ? 0 : ends[start - 1];
    while (end < tokens.length && end - start < WORDS_PER_ROW && ends[end] - first <= PLACES_PER_ROW) end++;
    data.row(7).int8(document).int4(length);
    data.array("text", start, end, (index) => data.text(tokens[index]));
    data.array("float4", start, end, (index) => data.float4(weights[index]));
    data.array("int4", start, end, (index) => data.int4(inTitle[index]));
    data.array("int4", start, end, (index) => data.int4(ends[index] - first));
    data.array("int4", first, ends[end - 1], (index) => data.int4(places[index]));
  }
}

export function wordRows(words: readonly NewWordRow[]): Buffer {
  const data = new CopyData();
  for (const { token, size, letters, entry } of words) data.row(4).text(token).int4(size).int4(letters).text(entry);
  return data.finish();
}
