// Cuts the table of documents into chunks.
import { hash } from "node:crypto";
import { MODIFIED, PATH } from "../model/names.js";
import type { ChunkList } from "../storage/format/export-layout.js";
import type { ColumnLayout, TableDirectory } from "../storage/format/layout.js";
import type { ChunkFolder } from "./chunk-folder.js";

/** Fixed random numbers for the rolling hash of FastCDC. */
const GEAR = Int32Array.from({ length: 256 }, (_, byte) => hash("sha1", Uint8Array.of(byte), "buffer").readInt32LE());
const CHUNK_BITS = 12;
const MOST_PRELOADED_BYTES = 64 << 10;

/** The directory, the fragments' names, the times and the lengths that ranking needs, as long as they are small. */
function preloadedOf(
  { fields, fingerprints, numbers }: TableDirectory,
  tableBytes: number,
): ChunkList["preloaded"]["columns"] {
  const lengths = fields.flatMap(([name, field]) => (name === PATH ? [] : field.lengths));
  const times = numbers.flatMap(([name, column]) => (name === MODIFIED ? column : []));
  const endOf = ({ offset, count, width }: ColumnLayout): number => offset + count * width;
  const directoryStart = Math.max(0, ...fields.map(([, field]) => endOf(field.lengths)));
  return [fingerprints, ...times, ...lengths, { offset: directoryStart, count: tableBytes - directoryStart, width: 1 }]
    .filter(({ count, width }) => count > 0 && count * width <= MOST_PRELOADED_BYTES)
    .map(({ offset, count, width }) => [offset, count, width]);
}

/** The first byte of each cell, then the second of each, and so on. Like bytes together deflate better. */
function byPlanes(table: Uint8Array, [offset, count, width]: readonly number[]): Uint8Array {
  const planes = new Uint8Array(count * width);
  for (let plane = 0, at = 0; plane < width; plane++) {
    for (let cell = 0; cell < count; cell++) planes[at++] = table[offset + cell * width + plane];
  }
  return planes;
}

/** The cuts fall where the content says, so that an insertion changes only the chunks around it. */
export function writeTable(table: Uint8Array, directory: TableDirectory, folder: ChunkFolder): ChunkList {
  const lengths: number[] = [];
  let names = "";
  for (let start = 0; start < table.length; ) {
    const limit = Math.min(table.length, start + (2 << CHUNK_BITS));
    let end = Math.min(limit, start + (1 << (CHUNK_BITS - 1)));
    for (let rolling = -1; end < limit && rolling >>> (33 - CHUNK_BITS) !== 0; end++) {
      rolling = ((rolling << 1) + GEAR[table[end]]) | 0;
    }
    names += folder.add(table.subarray(start, end));
    lengths.push(end - start);
    start = end;
  }
  const columns = preloadedOf(directory, table.length);
  const name = folder.add(Buffer.concat(columns.map((column) => byPlanes(table, column))));
  return { names, lengths, preloaded: { name, columns } };
}
