// A fragment is the chunk of one document's text and properties, so that showing a hit takes one request.
import { PATH, SIZE } from "../model/names.js";
import type { DocumentTable } from "../storage/read/document-table.js";
import { ByteWriter } from "../storage/write/byte-writer.js";
import { TEXT_BLOCK_BYTES } from "../storage/write/table-encoder.js";
import type { ChunkFolder } from "./chunk-folder.js";

/** A text that fills a block has it to itself, whatever its neighbours are. Its record starts with these bytes. */
const RECORD_HEAD_BYTES = 4;
const ROWS_PER_BATCH = 32;

/** What threads share in writing an export's fragments. */
export interface FragmentPlan {
  /** For each table: the number that the export gives each of its documents, or -1. */
  readonly numbers: readonly Int32Array[];
  /** A text below this size stays in the table. */
  readonly shortest: number;
  /** Its one element counts the batches that have been claimed. */
  readonly claims: Int32Array;
}

/** By a document's number in the export: the name of its fragment, if it has one. */
export type FragmentNames = Map<number, string | undefined>;

export class FragmentWriter {
  readonly names: FragmentNames = new Map();
  readonly #tables: readonly DocumentTable[];
  readonly #plan: FragmentPlan;
  readonly #folder: ChunkFolder;
  readonly #content = new ByteWriter();
  /** In the order of the file, so that each block of text is inflated once. */
  readonly #batches: (readonly [table: number, firstRow: number])[] = [];

  constructor(tables: readonly DocumentTable[], plan: FragmentPlan, folder: ChunkFolder) {
    this.#tables = tables;
    this.#plan = plan;
    this.#folder = folder;
    for (const [table, { count }] of tables.entries()) {
      for (let row = 0; row < count; row += ROWS_PER_BATCH) this.#batches.push([table, row]);
    }
  }

  /** Writes a batch that no thread has claimed, if one is left. */
  writeBatch(): boolean {
    const batch = this.#batches[Atomics.add(this.#plan.claims, 0, 1)];
    if (batch === undefined) return false;
    const [table, first] = batch;
    for (const [place, number] of this.#plan.numbers[table].subarray(first, first + ROWS_PER_BATCH).entries()) {
      if (number >= 0) this.names.set(number, this.#write(this.#tables[table], first + place));
    }
    return true;
  }

  #write(table: DocumentTable, row: number): string | undefined {
    const deflated = table.text.deflatedAlone(row, table.count, TEXT_BLOCK_BYTES + RECORD_HEAD_BYTES);
    if (deflated !== undefined) return this.#folder.addJoined(headOf(table, row), deflated);
    const text = table.text.get(row);
    if (text === undefined || text.length < this.#plan.shortest) return undefined;
    const content = this.#content;
    content.length = 0;
    content.copy(headOf(table, row));
    content.varint(0);
    content.varint(text.length);
    content.copy(text);
    return this.#folder.add(content.written());
  }
}

/** The time stays out, since many site builders write every page anew each night. */
function headOf(table: DocumentTable, row: number): Uint8Array {
  const properties = [...table.properties(row), [PATH, table.paths.get(row)], [SIZE, table.version(row).size]];
  return Buffer.from(`${JSON.stringify(properties)}\n`);
}
