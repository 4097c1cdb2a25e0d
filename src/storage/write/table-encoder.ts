import type { Schema } from "../../config/schema.js";
import { DESCRIPTION, MODIFIED, SIZE } from "../../model/names.js";
import type { FieldLayout, SortedStringsLayout, TableDirectory } from "../format/layout.js";
import { hashPath } from "../format/path-hash.js";
import type { DocumentRecord } from "../segment-contents.js";
import { rankKeys, type SortRule, sortKeyOf } from "../sort-key.js";
import { StoreWriter, StringListWriter } from "./block-writers.js";
import { ByteWriter } from "./byte-writer.js";
import { Cells, writeCells } from "./column-writer.js";
import { encodeDirectory, sealInPlace } from "./seal.js";

/** Small, since showing one hit inflates a whole block. */
const PROPERTY_BLOCK_BYTES = 4096;
export const TEXT_BLOCK_BYTES = 16384;

function cellsOf<Value>(columns: Map<string, Cells<Value>>, name: string): Cells<Value> {
  let cells = columns.get(name);
  if (!cells) {
    cells = new Cells();
    columns.set(name, cells);
  }
  return cells;
}

/** Builds one table in memory, from documents in order of path. */
export class TableEncoder {
  readonly #output: ByteWriter;
  readonly #sortRules = new Map<string, SortRule>();
  readonly #paths = new StringListWriter();
  readonly #pathHashes: number[] = [];
  readonly #sequences = new Cells<number>();
  readonly #fingerprints = new Cells<number>();
  readonly #numbers = new Map<string, Cells<number>>();
  readonly #fieldLengths = new Map<string, Cells<number>>();
  readonly #sortKeys = new Map<string, Cells<string>>();
  readonly #propertyNumbers = new Map<string, number>();
  readonly #record = new ByteWriter();
  readonly #properties: StoreWriter;
  readonly #text: StoreWriter;

  /** `output` must be empty. */
  constructor(schema: Schema, output: ByteWriter) {
    this.#output = output;
    this.#properties = new StoreWriter(PROPERTY_BLOCK_BYTES, schema.content.compressionLevel);
    this.#text = new StoreWriter(TEXT_BLOCK_BYTES, schema.content.compressionLevel);
    for (const { name, type, ignoreCase, sortKeyLength } of schema.properties) {
      // Descriptions are long and hardly ever sorted by. A reader ranks them when it is asked to.
      if (type === "string" && name !== DESCRIPTION) this.#sortRules.set(name, { ignoreCase, sortKeyLength });
    }
  }

  addDocument(record: DocumentRecord): void {
    const document = this.#pathHashes.length;
    this.#paths.add(record.path);
    this.#pathHashes.push(hashPath(record.path));
    this.#sequences.add(document, record.sequence);
    this.#fingerprints.add(document, record.fingerprint);
    cellsOf(this.#numbers, SIZE).add(document, record.size);
    cellsOf(this.#numbers, MODIFIED).add(document, record.modified);
    record.fieldLengths.forEach((length, field) => {
      if (length > 0) cellsOf(this.#fieldLengths, field).add(document, length);
    });
    this.#addProperties(document, record);
    if (record.text) this.#text.add(document, record.text);
  }

  #addProperties(document: number, { properties }: DocumentRecord): void {
    const record = this.#record;
    record.length = 0;
    properties.forEach((value, name) => {
      if (!this.#propertyNumbers.has(name)) this.#propertyNumbers.set(name, this.#propertyNumbers.size);
      const tag = (this.#propertyNumbers.get(name) as number) * 2;
      if (typeof value === "number") {
        record.varint(tag + 1);
        record.double(value);
        cellsOf(this.#numbers, name).add(document, value);
      } else {
        record.varint(tag);
        record.string(value);
        const rule = this.#sortRules.get(name);
        if (rule) cellsOf(this.#sortKeys, name).add(document, sortKeyOf(value, rule));
      }
    });
    if (record.length > 0) this.#properties.add(document, record.bytes, record.length);
  }

  /** Leaves the sealed table in the output. */
  finish(): TableDirectory {
    const output = this.#output;
    const documents = this.#pathHashes.length;
    const pathHashesOffset = output.length;
    output.copy(new Uint8Array(new Int32Array(this.#pathHashes).buffer));
    const directory: TableDirectory = {
      documents,
      pathHashesOffset,
      text: this.#text.finish(output),
      properties: this.#properties.finish(output),
      propertyNames: [...this.#propertyNumbers.keys()],
      sortedStrings: Array.from(this.#sortKeys, ([name, cells]) => [name, this.#writeSortKeys(name, cells)]),
      sequences: writeCells(output, this.#sequences, documents),
      fingerprints: writeCells(output, this.#fingerprints, documents),
      paths: this.#paths.finish(output),
      numbers: Array.from(this.#numbers, ([name, cells]) => [name, writeCells(output, cells, documents)]),
      fields: Array.from(this.#fieldLengths, ([name, cells]) => [name, this.#writeField(cells)]),
    };
    output.copy(encodeDirectory(directory));
    sealInPlace(output);
    return directory;
  }

  #writeField(cells: Cells<number>): FieldLayout {
    return {
      words: cells.values.reduce((sum, length) => sum + length, 0),
      documents: cells.values.length,
      lengths: writeCells(this.#output, cells, this.#pathHashes.length),
    };
  }

  #writeSortKeys(name: string, { documents, values }: Cells<string>): SortedStringsLayout {
    const { distinct, ranks } = rankKeys(values);
    const keys = new StringListWriter();
    for (const key of distinct) keys.add(key);
    return {
      ...(this.#sortRules.get(name) as SortRule),
      keys: keys.finish(this.#output),
      ranks: writeCells(this.#output, { documents, values: ranks }, this.#pathHashes.length),
    };
  }
}
