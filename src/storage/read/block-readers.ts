import { firstWhere } from "../first-where.js";
import { type BlocksLayout, STRINGS_PER_BLOCK, type StoreLayout } from "../format/layout.js";
import { forDecoding, inflate } from "../platform.js";
import { ByteReader } from "./byte-reader.js";
import { Column } from "./column.js";
import type { Pages } from "./pages.js";

/** Numbered blocks, each decoded once and then cached. */
abstract class Blocks<Decoded> {
  protected readonly blockCount: number;
  protected readonly pages: Pages;
  readonly #offset: number;
  readonly #starts: Column;
  readonly #decoded = new Map<number, Decoded>();

  constructor(pages: Pages, { offset, starts }: BlocksLayout) {
    this.blockCount = starts.count - 1;
    this.pages = pages;
    this.#offset = offset;
    this.#starts = new Column(pages, starts);
  }

  protected abstract decode(reader: ByteReader): { value: Decoded; bytes: number };

  protected block(number: number): Decoded {
    const known = this.#decoded.get(number);
    if (known !== undefined) return known;
    const { value, bytes } = this.decode(this.stored(number));
    return this.pages.source.cache.keep(this.#decoded, number, value, bytes);
  }

  protected stored(number: number): ByteReader {
    const start = this.#starts.get(number);
    return new ByteReader(forDecoding(this.pages.read(this.#offset + start, this.#starts.get(number + 1) - start)));
  }
}

const STRING_OVERHEAD = 96;

/** Strings in ascending order. */
export class StringList extends Blocks<string[]> {
  get(index: number): string {
    const value = this.block(Math.floor(index / STRINGS_PER_BLOCK))[index % STRINGS_PER_BLOCK];
    if (value === undefined) throw this.pages.malformed();
    return value;
  }

  protected decode(reader: ByteReader): { value: string[]; bytes: number } {
    const value: string[] = [];
    let bytes = 0;
    for (
      let previous = "";
      !reader.done && value.length < STRINGS_PER_BLOCK;
      bytes += previous.length + STRING_OVERHEAD
    ) {
      previous = previous.slice(0, reader.varint()) + reader.string();
      value.push(previous);
    }
    return { value, bytes };
  }
}

/** The record of `documents[n]`, counted from the first of the block, lies from `bounds[2 * n]` to the next bound. */
interface Records {
  readonly bytes: Uint8Array;
  readonly documents: number[];
  readonly bounds: number[];
}

/** A record of bytes for some of the documents. */
export class Store extends Blocks<Records> {
  readonly #firstDocuments: Column;

  constructor(pages: Pages, layout: StoreLayout) {
    super(pages, layout);
    this.#firstDocuments = new Column(pages, layout.firstDocuments);
  }

  get(document: number): Uint8Array | undefined {
    const reader = this.open(document);
    return reader?.bytes.subarray(reader.at, reader.end);
  }

  /** Reads the record where it lies. Making a view of it would take longer than reading a title. */
  open(document: number): ByteReader | undefined {
    const number = firstWhere(this.blockCount, (block) => this.#firstDocuments.cell(block) > document) - 1;
    if (number < 0) return undefined;
    const { bytes, documents, bounds } = this.block(number);
    const index = documents.indexOf(document - this.#firstDocuments.cell(number));
    return index < 0 ? undefined : new ByteReader(bytes, bounds[2 * index], bounds[2 * index + 1]);
  }

  /** The deflated block that holds this document's record alone, if it inflates to `least` bytes or more. */
  deflatedAlone(document: number, documents: number, least: number): Uint8Array | undefined {
    const next = firstWhere(this.blockCount, (block) => this.#firstDocuments.cell(block) > document);
    const end = next < this.blockCount ? this.#firstDocuments.cell(next) : documents;
    if (next === 0 || this.#firstDocuments.cell(next - 1) !== document || end !== document + 1) return undefined;
    const stored = this.stored(next - 1);
    return stored.varint() >= least ? stored.bytes.subarray(stored.at) : undefined;
  }

  #inflate(deflated: Uint8Array, length: number): Uint8Array {
    try {
      return inflate(deflated, length);
    } catch {
      throw this.pages.malformed();
    }
  }

  protected decode(stored: ByteReader): { value: Records; bytes: number } {
    const inflatedLength = stored.varint();
    const rest = stored.bytes.subarray(stored.at);
    const reader = new ByteReader(inflatedLength === 0 ? rest : this.#inflate(rest, inflatedLength));
    const value: Records = { bytes: reader.bytes, documents: [], bounds: [] };
    for (let document = 0; !reader.done; document++) {
      document += reader.varint();
      const length = reader.varint();
      value.documents.push(document);
      value.bounds.push(reader.at, reader.at + length);
      reader.at += length;
    }
    return { value, bytes: reader.bytes.length + 24 * value.documents.length };
  }
}
