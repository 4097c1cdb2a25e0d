// Writes what an export keeps of its documents, their words apart: one table, and for each long text a fragment. That is
// a chunk with the text and the properties, so that showing a hit takes one request.
import type { Schema } from "../config/schema.js";
import { PATH, SIZE } from "../model/names.js";
import type { ChunkList } from "../storage/format/export-layout.js";
import type { DocumentTable } from "../storage/read/document-table.js";
import { openSealed } from "../storage/read/segment.js";
import type { DocumentRecord } from "../storage/segment-contents.js";
import { ByteWriter } from "../storage/write/byte-writer.js";
import { TableEncoder, TEXT_BLOCK_BYTES } from "../storage/write/table-encoder.js";
import type { ChunkFolder } from "./chunk-folder.js";
import { writeTable } from "./table-chunks.js";

/** A text that fills a block has it to itself, whatever its neighbours are. Its record starts with these bytes. */
const RECORD_HEAD_BYTES = 4;
const DOCUMENTS_PER_PAUSE = 64;

/** Plain data, which a thread can be sent. */
export interface DocumentPlan {
  readonly schema: Schema;
  /** For each document in turn: the place of its table, and its row there. */
  readonly order: Int32Array;
  /** A text below this size stays in the table. */
  readonly shortest: number;
}

class FragmentWriter {
  readonly #folder: ChunkFolder;
  readonly #shortest: number;
  readonly #listed: ReadonlySet<string>;
  readonly #content = new ByteWriter();

  constructor({ schema, shortest }: DocumentPlan, folder: ChunkFolder) {
    this.#folder = folder;
    this.#shortest = shortest;
    this.#listed = new Set(schema.properties.map(({ name }) => name));
  }

  /** Writes the document's fragment, if it is to have one, and gives what is left for the table. */
  take(table: DocumentTable, row: number): DocumentRecord {
    const path = table.paths.get(row);
    const { size, modified } = table.version(row);
    const properties = table.properties(row);
    const fieldLengths = table.lengths.of(row);
    const deflated = table.text.deflatedAlone(row, table.count, TEXT_BLOCK_BYTES + RECORD_HEAD_BYTES);
    const text = deflated ? undefined : table.text.get(row);
    if (!deflated && (text === undefined || text.length < this.#shortest)) {
      return { path, sequence: 0, size, modified, fingerprint: undefined, properties, text, fieldLengths };
    }
    const content = this.#content;
    content.length = 0;
    // The time stays out, since many site builders write every page anew each night.
    content.copy(Buffer.from(`${JSON.stringify([...properties, [PATH, path], [SIZE, size]])}\n`));
    if (text) {
      content.varint(0);
      content.varint(text.length);
      content.copy(text);
    }
    const name = deflated ? this.#folder.addJoined(content.written(), deflated) : this.#folder.add(content.written());
    // The table keeps those that a search may sort or filter by.
    for (const property of properties.keys()) if (!this.#listed.has(property)) properties.delete(property);
    const fingerprint = Number.parseInt(name, 16);
    return { path, sequence: 0, size, modified, fingerprint, properties, text: undefined, fieldLengths };
  }
}

export async function writeDocuments(
  tables: readonly DocumentTable[],
  plan: DocumentPlan,
  folder: ChunkFolder,
  pause?: () => Promise<void>,
): Promise<ChunkList> {
  const { schema, order } = plan;
  const sealed = new ByteWriter();
  // Whole chunks are compressed, in a way that browsers can undo by themselves.
  const encoder = new TableEncoder({ ...schema, content: { ...schema.content, compressionLevel: 0 } }, sealed);
  const fragments = new FragmentWriter(plan, folder);
  for (let number = 0; 2 * number < order.length; number++) {
    encoder.addDocument(fragments.take(tables[order[2 * number]], order[2 * number + 1]));
    if (number % DOCUMENTS_PER_PAUSE === 0) await pause?.();
  }
  const directory = encoder.finish();
  const pages = openSealed(sealed.written());
  return writeTable(pages.read(0, pages.length), directory, folder);
}
