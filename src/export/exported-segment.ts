// Writes the live documents of an index as one segment in chunks. The same documents give the same chunks, whatever
// the index's history and the threads that built it, and nothing of a removed document comes along.
import type { Schema } from "../config/schema.js";
import { inPathOrder, mergeTerms } from "../storage/commit/join-segments.js";
import type { Manifest } from "../storage/format/export-layout.js";
import { openSealed, type Segment } from "../storage/read/segment.js";
import type { DocumentRecord } from "../storage/segment-contents.js";
import { ByteWriter } from "../storage/write/byte-writer.js";
import { TableEncoder } from "../storage/write/table-encoder.js";
import { Chunker, type ChunkFolder } from "./chunk-folder.js";

const DOCUMENTS_PER_PAUSE = 64;
/** A shorter text stays in the table, where one request brings several. */
const SHORTEST_FRAGMENT = 512;
const TEXT_LEVEL = 5;
const SMALLEST_CHUNK_BITS = 12;
const MOST_PRELOADED_BYTES = 48 << 10;

/** A search fetches the list of all chunks and about thirty of them. This size makes the two cost about the same. */
function chunkBitsFor(words: number): number {
  return Math.max(SMALLEST_CHUNK_BITS, Math.round(Math.log2(2 * words) / 2) + 1);
}

/** Moves a long text into a fragment, along with the properties, so that showing a hit takes one request. */
function withFragment(record: DocumentRecord, listed: ReadonlySet<string>, folder: ChunkFolder): DocumentRecord {
  const { text, properties } = record;
  if (text === undefined || text.length < SHORTEST_FRAGMENT) return { ...record, sequence: 0, fingerprint: undefined };
  const fragment = Buffer.concat([Buffer.from(`${JSON.stringify([...properties])}\n`), text]);
  return {
    ...record,
    sequence: 0,
    fingerprint: Number.parseInt(folder.add(fragment, TEXT_LEVEL), 16),
    properties: new Map([...properties].filter(([name]) => listed.has(name))),
    text: undefined,
  };
}

export async function exportSegments(
  segments: readonly Segment[],
  schema: Schema,
  words: number,
  folder: ChunkFolder,
  pause: () => Promise<void>,
): Promise<Pick<Manifest, "terms" | "table">> {
  const sealed = new ByteWriter();
  // Whole chunks are compressed, in a way that browsers can undo by themselves.
  const encoder = new TableEncoder({ ...schema, content: { ...schema.content, compressionLevel: 0 } }, sealed);
  const listed = new Set(schema.properties.map(({ name }) => name));
  const numbers = new Map(segments.map((segment) => [segment, new Int32Array(segment.documentCount).fill(-1)]));
  let count = 0;
  const tables = segments.flatMap((segment) => segment.tables.map((table) => ({ segment, table })));
  for (const { segment, document } of inPathOrder(tables)) {
    encoder.addDocument(withFragment(segment.record(document), listed, folder));
    (numbers.get(segment) as Int32Array)[document] = count++;
    if (count % DOCUMENTS_PER_PAUSE === 0) await pause();
  }
  const { sequences } = encoder.finish();
  const table = openSealed(sealed.written());
  const tableChunks = new Chunker(folder, SMALLEST_CHUNK_BITS);
  tableChunks.copy(table.read(0, table.length));

  const termChunks = new Chunker(folder, chunkBitsFor(words));
  const { levelOffsets, rootLength } = await mergeTerms(numbers, [count], termChunks, true, pause);
  const termsEnd = (levelOffsets.at(-1) ?? 0) + rootLength;
  const isSmall = (start: number, end: number): boolean => end - start <= MOST_PRELOADED_BYTES;
  return {
    // The table ends with its columns and paths, and the terms with the upper levels of their dictionary.
    table: tableChunks.finish(isSmall(sequences.offset, table.length) ? sequences.offset : table.length - 1),
    terms: termChunks.finish(levelOffsets.slice(1).find((start) => isSmall(start, termsEnd)) ?? termsEnd),
  };
}
