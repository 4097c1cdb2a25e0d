// Writes the live documents of an index as one segment in chunks. The same documents give the same chunks, whatever
// the index's history and the threads that built it, and nothing of a removed document comes along.
import type { Schema } from "../config/schema.js";
import { DEFAULT_FIELD, MODIFIED, PATH, SIZE } from "../model/names.js";
import { inPathOrder, joinTerms } from "../storage/commit/join-segments.js";
import type { Manifest } from "../storage/format/export-layout.js";
import type { ColumnLayout, TableDirectory } from "../storage/format/layout.js";
import { liveFieldTotals } from "../storage/read/field-totals.js";
import { openSealed, Segment } from "../storage/read/segment.js";
import type { DocumentRecord } from "../storage/segment-contents.js";
import { ByteWriter } from "../storage/write/byte-writer.js";
import { sealInPlace } from "../storage/write/seal.js";
import { TableEncoder } from "../storage/write/table-encoder.js";
import { type ChunkFolder, cutIntoChunks } from "./chunk-folder.js";
import { writeBlocks } from "./dictionary-blocks.js";

const DOCUMENTS_PER_PAUSE = 64;
/** In an index of short documents, a text below this size stays in the table, where one request brings several. */
const SHORTEST_FRAGMENT = 512;
const SHORT_DOCUMENT_WORDS = 100;
const TEXT_LEVEL = 5;
const SMALLEST_CHUNK_BYTES = 4096;
const MOST_PRELOADED_BYTES = 64 << 10;

/** A search fetches the list of all blocks, and a few dozen chunks. A size near the root of the whole balances the two. */
function chunkBytesFor(termBytes: number): number {
  // A power of two changes seldom, and with it every chunk would.
  return Math.max(SMALLEST_CHUNK_BYTES, 2 ** Math.round(Math.log2(termBytes) / 2 + 0.5));
}

/** The directory, the fragments' names, the times and the lengths that ranking needs, as long as they are small. */
function preloadedOf({ fields, fingerprints, numbers }: TableDirectory, tableBytes: number): [number, number][] {
  const rangeOf = ({ offset, count, width }: ColumnLayout): [number, number] => [offset, offset + count * width];
  const lengths = fields.map(([, field]) => field.lengths);
  const times = numbers.flatMap(([name, column]) => (name === MODIFIED ? column : []));
  const directoryStart = Math.max(0, ...fields.map(([, field]) => rangeOf(field.lengths)[1]));
  const ranges = [
    ...[fingerprints, ...times, ...lengths].map(rangeOf),
    [directoryStart, tableBytes] as [number, number],
  ];
  return ranges.filter(([start, end]) => start < end && end - start <= MOST_PRELOADED_BYTES);
}

/** Moves a long text into a fragment, along with the properties, so that showing a hit takes one request. */
function withFragment(
  record: DocumentRecord,
  listed: ReadonlySet<string>,
  shortest: number,
  folder: ChunkFolder,
): DocumentRecord {
  const { path, size, text, properties } = record;
  if (text === undefined || text.length < shortest) return { ...record, sequence: 0, fingerprint: undefined };
  // The time stays out, since many site builders write every page anew each night.
  const all = { ...Object.fromEntries(properties), [PATH]: path, [SIZE]: size };
  const fragment = Buffer.concat([Buffer.from(`${JSON.stringify(all)}\n`), text]);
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
  folder: ChunkFolder,
  pause: () => Promise<void>,
): Promise<Pick<Manifest, "directory" | "blocks" | "table">> {
  const sealed = new ByteWriter();
  // Whole chunks are compressed, in a way that browsers can undo by themselves.
  const encoder = new TableEncoder({ ...schema, content: { ...schema.content, compressionLevel: 0 } }, sealed);
  const listed = new Set(schema.properties.map(({ name }) => name));
  const numbers = new Map(segments.map((segment) => [segment, new Int32Array(segment.documentCount).fill(-1)]));
  const { words = 0, documents = 0 } = liveFieldTotals(segments).get(DEFAULT_FIELD) ?? {};
  const shortest = words < SHORT_DOCUMENT_WORDS * documents ? SHORTEST_FRAGMENT : 0;
  let count = 0;
  const tables = segments.flatMap((segment) => segment.tables.map((table) => ({ segment, table })));
  for (const { segment, document } of inPathOrder(tables)) {
    encoder.addDocument(withFragment(segment.record(document), listed, shortest, folder));
    (numbers.get(segment) as Int32Array)[document] = count++;
    if (count % DOCUMENTS_PER_PAUSE === 0) await pause();
  }
  const tableDirectory = encoder.finish();
  const tablePages = openSealed(sealed.written());
  const ranges = preloadedOf(tableDirectory, tablePages.length);
  const parts = ranges.map(([start, end]) => tablePages.read(start, end - start));
  const preloaded = { name: folder.add(Buffer.concat(parts), TEXT_LEVEL), ranges };
  const table = { ...cutIntoChunks(tablePages.read(0, tablePages.length), folder), preloaded };

  const terms = new ByteWriter();
  await joinTerms(numbers, [count], terms, true, pause);
  const whole = new Segment(openSealed(sealInPlace(terms)), [tablePages]);
  const blocks = await writeBlocks(whole.keys(), whole.pages, folder, chunkBytesFor(whole.pages.length), pause);
  return { directory: whole.directory, blocks, table };
}
