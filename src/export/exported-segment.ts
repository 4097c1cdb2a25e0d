// Writes the live documents of an index as one segment in chunks. The same documents give the same chunks, whatever
// the index's history and the threads that built it, and nothing of a removed document comes along.
import type { Schema } from "../config/schema.js";
import { DEFAULT_FIELD } from "../model/names.js";
import { inPathOrder, joinTerms } from "../storage/commit/join-segments.js";
import type { Manifest } from "../storage/format/export-layout.js";
import type { SegmentDirectory } from "../storage/format/layout.js";
import { liveFieldTotals } from "../storage/read/field-totals.js";
import { countLive, type Segment } from "../storage/read/segment.js";
import { UncheckedPages } from "../storage/read/unchecked-pages.js";
import { ByteWriter } from "../storage/write/byte-writer.js";
import type { ChunkFolder } from "./chunk-folder.js";
import { writeBlocks } from "./dictionary-blocks.js";
import { startDocumentsThread } from "./documents-thread.js";
import { writeDocuments } from "./exported-documents.js";

const DOCUMENTS_PER_PAUSE = 4096;
/** In an index of short documents, a text below this size stays in the table, where one request brings several. */
const SHORTEST_FRAGMENT = 512;
const SHORT_DOCUMENT_WORDS = 100;

class MemoryPages extends UncheckedPages {
  readonly #content: Uint8Array;

  constructor({ buffer, byteOffset, length }: Uint8Array) {
    super("(in memory)", length);
    // Code that meets both a Buffer and a plain array is slower.
    this.#content = new Uint8Array(buffer, byteOffset, length);
  }

  override read(offset: number, length: number): Uint8Array {
    return this.#content.subarray(offset, offset + length);
  }
}

/** `numbers` has the number that the export gives each document of a segment, or -1. */
async function writeTerms(
  numbers: ReadonlyMap<Segment, Int32Array>,
  folder: ChunkFolder,
  pause: () => Promise<void>,
): Promise<Pick<Manifest, "directory" | "blocks">> {
  const segments = [...numbers.keys()];
  // Memory that is never touched costs nothing, and growing would copy.
  const terms = new ByteWriter(Math.ceil(1.25 * segments.reduce((sum, { pages }) => sum + pages.length, 0)));
  await joinTerms(numbers, [countLive(segments)], terms, true, pause);
  const pages = new MemoryPages(terms.written());
  const directory = pages.readDirectory<SegmentDirectory>(() => true);
  return { directory, blocks: await writeBlocks(pages, directory.dictionary, folder, pause) };
}

export async function exportSegments(
  segments: readonly Segment[],
  schema: Schema,
  folder: ChunkFolder,
  signal: AbortSignal | undefined,
): Promise<Pick<Manifest, "directory" | "blocks" | "table">> {
  const pause = async (): Promise<void> => {
    await new Promise(setImmediate);
    signal?.throwIfAborted();
  };
  const owned = segments.flatMap((segment) => segment.tables.map((table) => ({ segment, table })));
  const tables = owned.map(({ table }) => table);
  const places = new Map(tables.map((table, place) => [table, place]));
  const numbers = new Map(segments.map((segment) => [segment, new Int32Array(segment.documentCount).fill(-1)]));
  const order = new Int32Array(2 * countLive(segments));
  let count = 0;
  for (const { segment, document } of inPathOrder(owned)) {
    const table = segment.tableOf(document);
    order[2 * count] = places.get(table) as number;
    order[2 * count + 1] = document - table.start;
    (numbers.get(segment) as Int32Array)[document] = count++;
    if (count % DOCUMENTS_PER_PAUSE === 0) await pause();
  }
  const { words = 0, documents = 0 } = liveFieldTotals(segments).get(DEFAULT_FIELD) ?? {};
  const plan = { schema, order, shortest: words < SHORT_DOCUMENT_WORDS * documents ? SHORTEST_FRAGMENT : 0 };
  const thread = startDocumentsThread(tables, plan, folder, signal);
  try {
    const terms = await writeTerms(numbers, folder, pause);
    const table = await (thread?.finish() ??
      writeDocuments(
        tables.map((each) => each.documents),
        plan,
        folder,
        pause,
      ));
    await pause();
    return { ...terms, table };
  } finally {
    await thread?.stop();
  }
}
