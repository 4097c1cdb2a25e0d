import { deflateRawSync } from "node:zlib";
import { type BlocksLayout, STRINGS_PER_BLOCK, type StoreLayout } from "../format/layout.js";
import { ByteWriter } from "./byte-writer.js";
import { writeColumn } from "./column-writer.js";

function writeBlocks(output: ByteWriter, blocks: ByteWriter, starts: readonly number[]): BlocksLayout {
  const offset = output.length;
  output.copy(blocks.written());
  return { offset, starts: writeColumn(output, [...starts, blocks.length]) };
}

/** Strings in ascending order, each kept as what it adds to the one before. */
export class StringListWriter {
  readonly #blocks = new ByteWriter();
  readonly #starts: number[] = [];
  #count = 0;
  #previous = "";

  add(value: string): void {
    if (this.#count++ % STRINGS_PER_BLOCK === 0) {
      this.#starts.push(this.#blocks.length);
      this.#previous = "";
    }
    const previous = this.#previous;
    const limit = Math.min(previous.length, value.length);
    let shared = 0;
    while (shared < limit && previous.charCodeAt(shared) === value.charCodeAt(shared)) shared++;
    this.#blocks.varint(shared);
    this.#blocks.string(value.slice(shared));
    this.#previous = value;
  }

  finish(output: ByteWriter): BlocksLayout {
    return writeBlocks(output, this.#blocks, this.#starts);
  }
}

/** Records that average less (a title, say) stay as they are: inflating a block for each hit costs too much. */
const WORTH_DEFLATING = 128;

/** One record of bytes for each document, in compressed blocks. Documents after the last record have none. */
export class StoreWriter {
  readonly #blocks = new ByteWriter();
  readonly #open = new ByteWriter();
  readonly #starts: number[] = [];
  readonly #firstDocuments: number[] = [];
  readonly #blockBytes: number;
  readonly #level: number;
  #next = 0;
  #records = 0;

  constructor(blockBytes: number, level: number) {
    this.#blockBytes = blockBytes;
    this.#level = level;
  }

  /** Documents ascend, and may be left out. */
  add(document: number, record: Uint8Array, length = record.length): void {
    if (length >= this.#blockBytes) this.#closeBlock();
    if (this.#records++ === 0) {
      this.#firstDocuments.push(document);
      this.#next = document;
    }
    this.#open.varint(document - this.#next);
    this.#open.varint(length);
    this.#open.copy(record, 0, length);
    this.#next = document + 1;
    if (this.#open.length >= this.#blockBytes) this.#closeBlock();
  }

  #closeBlock(): void {
    if (this.#records === 0) return;
    const raw = this.#open.written();
    const worthwhile = this.#level > 0 && raw.length >= this.#records * WORTH_DEFLATING;
    const deflated = worthwhile ? deflateRawSync(raw, { level: this.#level }) : raw;
    const smaller = deflated.length < raw.length;
    this.#starts.push(this.#blocks.length);
    this.#blocks.varint(smaller ? raw.length : 0);
    this.#blocks.copy(smaller ? deflated : raw);
    this.#open.length = 0;
    this.#records = 0;
  }

  finish(output: ByteWriter): StoreLayout {
    this.#closeBlock();
    const blocks = writeBlocks(output, this.#blocks, this.#starts);
    return { ...blocks, firstDocuments: writeColumn(output, this.#firstDocuments) };
  }
}
